using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Estimation.Noise;

public class LikelihoodTests
{
    private static readonly double[] Means = [.. Enumerable.Range(0, 21).Select(i => 1.5 + 3 * i)];

    [Theory]
    [Trait(Traits.Category, Traits.Vectors)]
    [InlineData(1, 0, 1000)]
    [InlineData(1, 0, 40)]
    [InlineData(2.7, 0, 16)]
    [InlineData(8, 0, 1000)]
    [InlineData(20, 0, 2)]
    [InlineData(0.46, 0.7, 100)]
    public void The_counting_likelihood_and_its_score_are_the_exact_ones(double gain, double readNoise, double saturation)
    {
        Sensor sensor = Sensor.From(new() { Gain = gain, ReadNoise = readNoise, Saturation = saturation });
        Random random = RandomSource.For(1, 0);
        double[] greys = Array.ConvertAll(Means, mean => sensor.Record(sensor.Expose(mean, random)));
        LogProbability[] Exact(double[] means) => [.. greys.Select(sensor.Interval).Zip(means, (bin, mean) => CountProbability.Of(mean, bin.Low, bin.High, readNoise))];
        using PatchBench bench = new(new(7, 3, greys), new(), new(0, 1 / gain));
        CountingLikelihood likelihood = new(Arena.Current, bench.Patch, sensor, Means[0], Means[^1]);

        double[] others = Array.ConvertAll(Means, mean => 1.2 * mean);
        Expect.Close(
            Exact(Means).Sum(chance => chance.Value) - Exact(others).Sum(chance => chance.Value),
            likelihood.Evaluate(bench.Write(others)) - likelihood.Evaluate(bench.Write(Means)),
            1e-3);
        Expect.Close([.. Exact(Means).Select(chance => chance.Slope)], bench.Read(likelihood.Score), 1e-5);
        AssertScoreIsSlope(bench, likelihood);
    }

    [Fact]
    [Trait(Traits.Category, Traits.Vectors)]
    public void The_gaussian_score_agrees_with_finite_differences_where_pixels_are_clipped_too()
    {
        using PatchBench bench = new(new(7, 3, [.. Means.Select((mean, i) => Math.Clamp(mean + 14 * Math.Sin(2 * i), 10, 50))]), new(), new(0, 1));
        GaussianLikelihood likelihood = new(Arena.Current, bench.Patch, NoiseLine.Constant(25), null, new Clipping(10, 10.5, 50, 49.5));
        AssertScoreIsSlope(bench, likelihood);
        Assert.True(likelihood.HasSaturated);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(20)]
    public void Steps_far_finer_than_the_read_noise_keep_their_information(double mean)
    {
        Sensor sensor = Sensor.From(new() { Gain = 0.01, Offset = 1000, ReadNoise = 0.5 });
        double exact = Enumerable.Range(0, 8000).Select(grey => sensor.Interval(grey)).Select(bin => CountProbability.Of(mean, bin.Low, bin.High, sensor.ReadNoise))
            .Sum(chance => Math.Exp(chance.Value) * chance.Slope * chance.Slope);
        Expect.Close(exact, FisherTable.Information(sensor, mean), 1e-3 * exact);
    }

    /// <summary>One scoring step of the exact likelihood from our answer shows how far away its own maximum lies.</summary>
    [Theory]
    [InlineData(1, 0, 30, 300)]
    [InlineData(3, 0, 30, 300)]
    [InlineData(2, 6, 10, 400)]
    [InlineData(0.46, 1.6, 2, 20)]
    public void The_shifted_Poisson_approximation_moves_neither_estimates_nor_errors(double gain, double readNoise, double dark, double bright)
    {
        Camera camera = new() { Gain = gain, Offset = 100, ReadNoise = readNoise };
        Scene scene = Scenes.Of(28, 24, new(13.3, 12.1, 7, 4, 30), 1, 100 + bright / gain, 100 + dark / gain) with { Camera = camera };
        ImageSimulator simulator = new(scene);
        double[] bounds = CramerRao.Bounds(scene);
        (FitResult Fit, double[] Step)[] trials = [.. Enumerable.Range(0, 12).Select(frame => simulator.Create(3, frame))
            .Select(image => (image, fit: EllipseFitter.Fit(image, new() { Blur = 1 }))).Select(pair => (pair.fit, ExactStep(pair.image, pair.fit, dark, bright)))];

        // A move of a quarter of an error adds 3% to it.
        Assert.InRange(trials.SelectMany(trial => trial.Step).RootMeanSquare(), 0, 0.25);
        Assert.All(bounds[..2], (bound, i) => Expect.Close(1, trials.Select(trial => Numbers.ErrorsOf(trial.Fit)[i]).Median() / bound, 0.03));
    }

    /// <summary>In errors of each of the outline's numbers.</summary>
    private static double[] ExactStep(EllipseImage image, FitResult fit, double dark, double bright)
    {
        Sensor sensor = Sensor.From(image.Camera!);
        double[][] planes = ReferenceKernel.RenderWithDerivatives(Figure.Of(fit.Estimate.Outline, 1), image.Bounds);
        double[] scores = [.. image.Pixels.Select(sensor.Interval)
            .Zip(planes[0], (bin, cover) => (bright - dark) * CountProbability.Of(dark + (bright - dark) * cover, bin.Low, bin.High, sensor.ReadNoise).Slope)];
        Matrix<double> covariance = Matrix<double>.Build.DenseOfRowMajor(Outline.Size, Outline.Size, fit.Estimate.Covariance);
        Vector<double> step = covariance * Vector<double>.Build.Dense([.. planes[3..].Select(plane => FlatMatrix.Dot(plane, scores))]);
        return [.. step.PointwiseDivide(covariance.Diagonal().PointwiseSqrt())];
    }

    private static void AssertScoreIsSlope(PatchBench bench, PixelLikelihood likelihood)
    {
        double[] slopes = [.. Means.Select((mean, i) => Numbers.Slope(at => [-likelihood.Evaluate(bench.Write(at))], Means, i, 0.02 * Math.Sqrt(mean))[0])];
        likelihood.Evaluate(bench.Write(Means));
        Expect.Close(slopes, bench.Read(likelihood.Score), 1e-3);
    }
}
