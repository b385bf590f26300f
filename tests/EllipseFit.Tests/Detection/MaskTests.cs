using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using EllipseFit.Uncertainty;

namespace EllipseFit.Tests.Detection;

public class MaskTests
{
    private static readonly Ellipse Oval = new(40.3, 38.6, 25.2, 16.4, 28);

    [Theory]
    [InlineData(4, 3, 40)]
    [InlineData(30, 20, 0)]
    [InlineData(24, 3, 65)]
    public void The_errors_of_a_mask_are_those_of_the_grid(double major, double minor, double angle)
    {
        Random random = new(1);
        double[][] scores = [.. Enumerable.Range(0, 200).Select(_ =>
        {
            double scale = 0.9 + 0.2 * random.NextDouble();
            Ellipse truth = new(35 + random.NextDouble(), 35 + random.NextDouble(), major * scale, minor * scale, angle);
            return Trials.Compare(EllipseFitter.Fit(Mask(72, truth)), truth)[..4].Select(pair => pair.Deviation / pair.Error).ToArray();
        })];
        Assert.All(Enumerable.Range(0, 4), column => Assert.InRange(Math.Sqrt(scores.Average(row => row[column] * row[column])), 0.75, 1.25));
    }

    [Fact]
    public void A_threshold_of_a_noisy_picture_has_errors_that_allow_for_its_ragged_edge()
    {
        double[] light = Array.ConvertAll(Studio.Draw(80, 80, Studio.Gaussian(2), Oval), share => 1000 + 600 * share);
        double[] scores = [.. Enumerable.Range(0, 60).Select(seed => EllipseFitter.Fit(Scenes.Expose(80, light, seed).Map((_, _, value) => value > 1300 ? 1 : 0)))
            .SelectMany(fit => Trials.Compare(fit, Oval)[..2]).Select(pair => pair.Deviation / pair.Error)];
        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.5, 1.25);
    }

    [Fact]
    public void A_mask_has_its_levels_and_no_blur_and_its_model_draws_it_again()
    {
        FitResult fit = EllipseFitter.Fit(Mask(80, Oval).Map((_, _, value) => 255 - value));
        Expect.Measures(Oval, fit);
        Assert.Equal((0, 255, 0, FitFlags.None), (fit.Foreground, fit.Background, fit.Blur, fit.Flags));
        Assert.InRange(fit.GetResidualImage().Sum(row => row.Count(value => value != 0)), 0, 12);
        Assert.InRange(Bootstrap.CriticalValue(fit.Estimate, fit.Estimate.Model!, new() { Resamples = 100 }, default), 4, 20);
    }

    [Fact]
    public void Overlapping_masks_are_parted()
    {
        Ellipse[] truths = [new(35.2, 40.7, 22, 16, 70), new(64.8, 44.1, 20, 17, -20), new(48.4, 70.3, 23, 15, 10)];
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(Mask(100, truths));
        Expect.Measures(truths, fits);
        Assert.All(fits, fit => Assert.True(fit.Flags.HasFlag(FitFlags.Overlapping | FitFlags.Occluded) && fit.VisibleFraction < 0.9));
    }

    [Fact]
    public void Packed_masks_are_parted_and_their_gaps_are_no_objects()
    {
        Ellipse[] truths = [.. Enumerable.Range(0, 25).Select(i => new Ellipse(20.3 + 19.8 * (i % 5 + i / 5 % 2 / 2.0), 20.1 + 17.15 * (i / 5), 10, 10, 0))];
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(Mask(130, truths));
        Assert.Equal(truths.Length, fits.Count);
        Assert.All(truths, truth => Expect.Near(truth, Expect.Nearest(truth, fits), 0.4));
    }

    [Fact]
    public void Each_label_is_an_object_even_under_another()
    {
        Ellipse[] truths = [new(30.2, 40.7, 20, 16, 70), new(55.8, 44.1, 20, 17, -20), new(58.1, 43.4, 6, 5, 0)];
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(Pictures.Of(90, 90, (x, y) => 1 + Array.FindLastIndex(truths, truth => Covers(truth, x, y))));
        Expect.Measures(truths, fits);
        FitResult[] rows = [.. truths.Select(truth => Expect.Nearest(truth, fits))];
        Assert.Equal([(1, true, null), (2, false, null), (3, false, rows[1].Id)], rows.Select(row => (row.Foreground, row.Flags.HasFlag(FitFlags.Occluded), row.ParentId)));
    }

    [Fact]
    public void The_options_choose_among_the_edges_of_a_ring()
    {
        Ellipse bore = new(42.2, 39.4, 8, 8, 0);
        EllipseImage ring = Mask(80, Oval).Map((x, y, value) => Covers(bore, x, y) ? 0 : value);
        Expect.Measures([Oval, bore], EllipseFinder.Find(ring));
        Expect.Measures(Oval, EllipseFitter.Fit(ring));
        FitOptions[] choices = [new() { Polarity = Polarity.Dark }, new() { MaximumDiameter = 20, Shape = Shape.Parse("Circle") }, new() { InitialEllipse = new(40, 40, 10, 10, 0) }];
        Assert.All(choices, options => Expect.Measures(bore, EllipseFitter.Fit(ring, options)));
        Assert.Equal(FitFlags.NoContrast, EllipseFitter.Fit(ring, new() { MinimumDiameter = 50 }).Flags);
        Assert.Equal("GivenValue", EllipseFitter.Fit(ring, new() { Blur = 2 }).Reason);
        Assert.Throws<ArgumentException>(() => EllipseFitter.Fit(ring, new() { InitialEllipse = new(300, 40, 10, 10, 0) }));
    }

    [Fact]
    public void A_mask_that_is_cut_is_measured_on_what_is_left()
    {
        FitResult fit = EllipseFitter.Fit(Mask(80, Oval), new() { Region = new(0, 0, 52, 80) });
        Expect.Measures(Oval, fit);
        Assert.Equal(FitFlags.CutByBorder, fit.Flags);
    }

    [Fact]
    public void A_bitten_mask_is_usable_only_if_robust()
    {
        EllipseImage bitten = Mask(80, Oval).Map((x, y, value) => double.Hypot(x - 36, y - 56) < 11 ? 0 : value);
        Assert.DoesNotContain(EllipseFinder.Find(bitten), fit => fit.IsUsable);
        FitResult fit = EllipseFitter.Fit(bitten, new() { Robust = true });
        Expect.Measures(Oval, fit);
        Assert.Equal(FitFlags.Occluded, fit.Flags);
    }

    [Theory]
    [InlineData(3, 6)]
    [InlineData(4, 6)]
    [InlineData(4, 25)]
    [InlineData(6, 10)]
    [InlineData(6, 30)]
    public void A_polygon_is_never_usable(int sides, double radius) => Assert.All(Enumerable.Range(0, 12), turn =>
    {
        EllipseImage polygon = Pictures.Of(80, 80, (x, y) => Enumerable.Range(0, sides).Select(side => Math.SinCos(0.13 * turn + Math.Tau * side / sides))
            .All(normal => (x - 40.2) * normal.Cos + (y - 39.7) * normal.Sin < radius) ? 1 : 0);
        Assert.False(Assert.Single(EllipseFinder.Find(polygon, new() { Robust = turn % 2 == 0 })).IsUsable);
    });

    [Fact]
    public void A_drawing_with_soft_edges_is_no_mask()
    {
        double[] cover = Studio.Draw(80, 80, Studio.Gaussian(0.6), Oval);
        Expect.Close(0.6, EllipseFitter.Fit(new(80, 80, Array.ConvertAll(cover, share => Math.Round(255 * share)))).Blur, 0.05);
    }

    private static bool Covers(Ellipse ellipse, double x, double y)
    {
        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(ellipse.AngleDegrees));
        (x, y) = (x - ellipse.CenterX, y - ellipse.CenterY);
        return double.Hypot((x * cos + y * sin) / ellipse.SemiMajorAxis, (y * cos - x * sin) / ellipse.SemiMinorAxis) <= 1;
    }

    private static EllipseImage Mask(int side, params Ellipse[] ellipses) => Pictures.Of(side, side, (x, y) => ellipses.Any(ellipse => Covers(ellipse, x, y)) ? 255 : 0);
}
