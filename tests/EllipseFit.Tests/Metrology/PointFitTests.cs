using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Optics;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Metrology;

public class PointFitTests
{
    private static readonly Shape Circle = Shape.Parse("Circle");
    private static readonly ProbeTrials Half = new(new(100, 80, 60, 35, 20), 80, 0.5, 0.5);

    [Fact]
    public void Half_an_ellipse_is_fitted_better_than_directly() => Assert.InRange(
        Half.RmsError(Enumerable.Range(0, 400).Select(seed => Half.Fit(seed).GetPixelEllipse()))
        / Half.RmsError(Enumerable.Range(0, 400).Select(seed => DirectPointFit.Fit(Half.Draw(seed)).ToEllipse())), 0.5, 0.87);

    [Theory]
    [InlineData(35, 80, 0.5, 0.5)]
    [InlineData(35, 8, 1, 0.2)]
    [InlineData(60, 5, 1, 0.1)]
    [InlineData(60, 30, 0.2, 0.1)]
    [InlineData(60, 600, 1, 5)]
    public void The_errors_cover_the_truth(double minor, int count, double share, double noise)
    {
        // Of 300 trials, 95% are covered give or take 1.3%.
        ProbeTrials trials = new(new(-20, 3e4, 60, minor, minor < 60 ? -70 : 0), count, share, noise);
        FitResult[] fits = [.. Enumerable.Range(0, 300).Select(trials.Fit)];
        Assert.InRange(fits.Count(fit => fit.IsUsable), 290, 300);
        Assert.InRange(trials.Coverage(fits), 0.91, 0.99);
    }

    [Fact]
    public void Exact_points_give_their_ellipse() => Properties.Ellipses.Always(truth =>
    {
        FitResult fit = new ProbeTrials(truth, 9, 0.7, 0).Fit(0);
        Assert.True(fit.IsUsable && fit.Estimate.Outline.DistanceTo(Outline.From(truth)) < 1e-6, Expect.Describe(fit));
    });

    [Fact]
    public void The_slopes_are_those_of_the_distance() => Properties.Outlines.Always(outline =>
    {
        (double X, double Y) point = OutlineNormal.At(outline, outline.X).Along(0.7);
        double[] values = new double[Outline.Size];
        outline.CopyTo(values);
        double Moved(int index, double step) => OrthogonalFit.DistanceOf(Outline.From([.. values.Select((value, i) => i == index ? value + step : value)]), point);
        Expect.Close([.. Enumerable.Range(0, Outline.Size).Select(i => (Moved(i, -1e-6) - Moved(i, 1e-6)) / 2e-6)], OutlineNormal.Nearest(outline, point.X, point.Y).Slopes(), 1e-5);
    });

    [Fact]
    public void A_robust_fit_leaves_out_a_third_of_strays_and_counts_them_as_form() => Assert.All(Enumerable.Range(0, 6), seed =>
    {
        (ProbeTrials whole, Random random) = (Half with { Share = 1 }, new(seed));
        FitResult fit = PointFitter.Fit(new([.. whole.Draw(seed), .. Enumerable.Range(0, 40).Select(_ => (200 * random.NextDouble(), 160 * random.NextDouble()))]), Shape.Default, isRobust: true);
        Expect.Measures(whole.Truth, fit);
        Assert.True(fit.Flags.HasFlag(FitFlags.Occluded) && fit.FormDeviation > 50);
    });

    [Fact]
    public void A_robust_fit_finds_the_one_hole_that_is_out_of_place()
    {
        (double X, double Y)[] holes = new ProbeTrials(new(0, 0, 40, 40, 0), 8, 1, 0.01).Draw(1);
        holes[3] = (1.02 * holes[3].X, 1.02 * holes[3].Y);
        FitResult fit = PointFitter.Fit(new(holes), Circle, isRobust: true);
        Expect.Close(80, fit.Diameter, 0.03);
        Expect.Close(0.8, fit.FormDeviation!.Value, 0.05);
    }

    [Fact]
    public void A_given_error_holds_until_the_points_contradict_it()
    {
        double ErrorWith(double? given) => PointFitter.Fit(new(Half.Draw(1)) { Error = given }, Shape.Default).CenterXError;
        Expect.Close(2 * ErrorWith(0.5), ErrorWith(1), 1e-9);
        Assert.Equal(ErrorWith(null), ErrorWith(0.05));
    }

    [Fact]
    public void Other_figures_and_short_arcs_are_not_usable()
    {
        (double X, double Y)[] square = [.. Enumerable.Range(0, 80).Select(i => Math.SinCos(Math.Tau * i / 80)).Select(t => Math.Max(Math.Abs(t.Sin), Math.Abs(t.Cos)) is var side ? (t.Cos / side, t.Sin / side) : default)];
        Random random = new(1);
        Assert.Equal("Irregular", PointFitter.Fit(new(square), Circle).Reason);
        Assert.All([false, true], isRobust => Assert.False(PointFitter.Fit(new([.. square.Select(_ => (random.NextDouble(), random.NextDouble()))]), Shape.Default, isRobust).HasSize));
        Assert.All(Enumerable.Range(0, 20), seed => Assert.False((Half with { Share = 0.12 }).Fit(seed).IsUsable));
    }

    [Fact]
    public void Scatter_about_a_line_is_not_usable() => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        Random random = new(seed);
        (double X, double Y)[] line = [.. Enumerable.Range(0, 12 + seed).Select(i => (i + 0.5 * random.NextDouble(), 2.0 * i))];
        Assert.False(PointFitter.Fit(new(line), seed % 2 == 0 ? Circle : Shape.Default).IsUsable);
    });

    [Fact]
    public void Too_few_points_and_points_on_a_line_are_refused()
    {
        (double X, double Y)[] three = [(0, 0), (2, 0), (1, 1)];
        Assert.False(Assert.Throws<PointsException>(() => PointFitter.Fit(new([.. three, .. three]), Circle)).AreOnLine);
        Assert.True(Assert.Throws<PointsException>(() => PointFitter.Fit(new([.. Enumerable.Range(0, 9).Select(i => (0.1 * i, 7 - 0.3 * i))]), Shape.Default)).AreOnLine);
        Assert.True(PointFitter.Fit(new(three) { Error = 0.01 }, Circle) is { IsUsable: true, Diameter: > 1.999 and < 2.001, FormDeviation: null });
    }
}
