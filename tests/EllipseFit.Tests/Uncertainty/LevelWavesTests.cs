using EllipseFit.Estimation;
using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Tests.Support;
using EllipseFit.Uncertainty;

namespace EllipseFit.Tests.Uncertainty;

public class LevelWavesTests
{
    private const int Side = 72;

    [Theory]
    [InlineData(2, true)]
    [InlineData(5, true)]
    [InlineData(9, false)]
    public void They_explain_about_what_the_test_of_a_texture_does(int periods, bool isInside)
    {
        Ellipse ellipse = new(35.3, 36.1, 24, 21, 30);
        double[] cover = Scenes.Light(Side, Side, 0, 0.9, [(ellipse, 1)]);
        double Wave(int i) => 150 * Math.Cos(periods * Math.Atan2(i / Side - ellipse.CenterY, i % Side - ellipse.CenterX)) * (isInside ? cover[i] : 1 - cover[i]);
        Observation observation = new(Scenes.Expose(Side, [.. cover.Select((share, i) => 1000 + 1000 * share + Wave(i))], periods), new FitOptions());

        using Arena.Scope scope = Arena.Current.Open();
        ObjectParameters[] truth = [new(Outline.From(ellipse), 0.9, new(2000), new(1000))];
        NoiseModel noise = new(observation.Setup, truth);
        FitParameters parameters = new(observation.Setup, noise, truth, PointSpread.PlainShape);
        PatchProblem problem = new(Arena.Current, observation, noise, parameters, [new(truth[0].Outline, 6, 6)], Surroundings.Empty);
        problem.Adapt();
        Review review = new(parameters, problem, noise, null, Scrutiny.Closest);
        BlockScore texture = Assert.Single(review.Test.Scores, score => score.Block.Interior == Interior.Textured);
        Assert.InRange(LevelWaves.Explained(problem, parameters.Frame) / (texture.ChiSquare * review.Misfit), 0.7, 1.5);
    }
}
