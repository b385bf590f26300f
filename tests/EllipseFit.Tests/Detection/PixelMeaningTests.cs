using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>Pixels that are not simply the light of an object: padding, clipping and what was left out.</summary>
public class PixelMeaningTests
{
    private static readonly Ellipse Oval = new(30.3, 31.6, 14, 10, 25);
    private static readonly EllipseImage Picture = Scenes.Expose(64, Array.ConvertAll(Studio.Draw(64, 64, Studio.Gaussian(1), Oval), share => 200 + 900 * share), 1);

    [Theory]
    [InlineData(12, 12, 12, 12)]
    [InlineData(0, 0, 70, 0)]
    [InlineData(0, 3, 0, 30)]
    public void Padding_is_outside_the_image(int left, int top, int right, int bottom)
    {
        EllipseImage padded = Pictures.Of(left + 64 + right, top + 64 + bottom, (x, y) => Picture.Bounds.Contains(x - left, y - top) ? Picture.At(x - left, y - top) : 0);
        Assert.Equal(new(left, top, 64, 64), Padding.Trim(padded, padded.Bounds));
        Expect.Measures(Oval with { CenterX = Oval.CenterX + left, CenterY = Oval.CenterY + top }, Assert.Single(EllipseFinder.Find(padded)));
    }

    [Fact]
    public void The_lettering_of_a_data_bar_is_no_object()
    {
        EllipseImage barred = Pictures.Of(64, 90, (x, y) => y < 64 ? Picture.At(x, y) : 2000 * Math.Clamp(2 - Math.Abs(double.Hypot(x % 32 - 16, y - 77) - 5), 0, 1));
        Expect.Measures(Oval, Assert.Single(EllipseFinder.Find(barred)));
    }

    [Fact]
    public void A_clipped_ground_and_a_dead_row_are_no_padding()
    {
        EllipseImage large = Scenes.Expose(64, Array.ConvertAll(Studio.Draw(64, 64, Studio.Gaussian(1), new Ellipse(31, 32, 26, 24, 0)), share => 900 * share), 2);
        Assert.All([large, Picture.Map((_, y, value) => y == 50 ? 0 : value)], image => Assert.Equal(image.Bounds, Padding.Trim(image, image.Bounds)));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    [InlineData(200)]
    public void A_saturated_star_has_a_centre_and_no_size(double times)
    {
        double[] light = Studio.Draw(48, 48, Studio.Gaussian(0.3), Studio.Spot(new(0, 0, 3.4, 3.4, 0)), 23.4, 24.7);
        FitResult fit = EllipseFitter.Fit(Scenes.Expose(48, Array.ConvertAll(light, share => 150 + times * 4000 * share), 3).Map((_, _, value) => Math.Min(value, 4095)));
        Assert.Equal((true, false, "Unresolved"), (fit.HasCenter, fit.HasSize, fit.Reason));
        Expect.Close([23.4, 24.7], [fit.CenterX, fit.CenterY], 0.05);
    }

    [Fact]
    public void An_edge_that_is_left_out_is_flagged_but_one_past_the_border_is_not()
    {
        EllipseImage glint = Pictures.Of(64, 64, (x, y) => double.Hypot(x - 42, y - 38) < 4 ? 1 : 0);
        FitResult[] covered = [EllipseFitter.Fit(Picture, new() { ExcludeMask = glint }), EllipseFitter.Fit(Picture.Map((x, y, value) => value + 3000 * glint.At(x, y)), new() { Robust = true })];
        Assert.All(covered, fit => Assert.Equal(FitFlags.Occluded, fit.Flags & ~FitFlags.Overlapping));
        Assert.Equal(FitFlags.None, EllipseFitter.Fit(Picture).Flags);
        Assert.Equal(FitFlags.CutByBorder, EllipseFitter.Fit(Picture, new() { Region = new(0, 0, 40, 64) }).Flags);
    }

    [SharedTheory]
    [InlineData("hard_mask")]
    [InlineData("one_bit_mask")]
    [InlineData("overlapping_masks")]
    [InlineData("touching_labels")]
    [InlineData("alpha_edge")]
    [InlineData("alpha_only")]
    [InlineData("colour_only")]
    [InlineData("saturated_star")]
    public void The_hard_cases_are_measured(string kind)
    {
        HardScore[] scores = Array.ConvertAll(HardCase.Of(kind), file => file.Run());
        Assert.Empty(scores.SelectMany(score => score.Wrong));
        Assert.InRange(scores.Sum(score => score.Measured) / (double)scores.Sum(score => score.Case.Truths.Length), 0.85, 1);
    }
}
