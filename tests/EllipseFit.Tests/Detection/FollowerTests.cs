using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

public class FollowerTests
{
    private static readonly Ellipse Rival = new(70.4, 22.3, 16, 14, 0);
    private static readonly double[] RivalCover = Studio.Draw(96, 80, Studio.Gaussian(1), Rival);

    [Fact]
    public void It_keeps_to_its_object_and_finds_it_again_after_a_loss_or_a_jump()
    {
        Ellipse?[] path = [At(15, 20), At(18, 23), At(22, 25), null, At(24, 28), At(40, 62), At(43, 61)];
        EllipseFollower follower = new();
        Assert.All(Enumerable.Range(0, path.Length), frame =>
        {
            FitResult fit = follower.Next(Frame(path[frame], frame), new() { InitialEllipse = At(14, 19) }, 1, default);
            Assert.Equal((frame, 0, path[frame] is not null), (fit.Frame, fit.Id, fit.HasCenter));
            if (path[frame] is Ellipse truth)
            {
                Expect.Measures(truth, fit);
            }
        });
    }

    [Fact]
    public void Single_images_continue_each_other_and_a_new_stack_starts_afresh()
    {
        EllipseFollower follower = new();
        FitResult Next(string source, int frame, FitOptions options) => follower.Next(Frame(At(15, 20), frame) with { Source = source }, options, 1, default);
        Next("first", 0, new() { InitialEllipse = At(14, 19) });
        Expect.Measures(At(15, 20), Next("second", 0, new()));
        Expect.Measures(At(15, 20), Next("second", 1, new()));
        Expect.Measures(Rival, Next("third", 0, new()));
    }

    private static Ellipse At(double x, double y) => new(x + 0.3, y + 0.6, 7, 5, 30);

    private static EllipseImage Frame(Ellipse? followed, int frame)
    {
        double[] cover = followed is Ellipse ellipse ? Studio.Draw(96, 80, Studio.Gaussian(1), ellipse) : new double[RivalCover.Length];
        return Scenes.Expose(96, [.. cover.Zip(RivalCover, (own, rival) => 100 + 400 * own + 900 * rival)], frame) with { Source = "stack", Frame = frame };
    }
}
