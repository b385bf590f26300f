using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Detection.Boards;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

[Trait(Traits.Category, Traits.Vectors)]
public class EllipseFinderTests
{
    /// <summary>Three rows of four, bright and dark in turn and growing in size.</summary>
    private static readonly Ellipse[] Field =
        [.. Enumerable.Range(0, 12).Select(i => new Ellipse(22.3 + 40 * (i % 4), 20.6 + 40 * (i / 4) + 0.5 * i, 4 + 0.7 * i, 3 + 0.4 * i, 37 * i))];

    private static readonly double[] FieldLight = Scenes.Light(168, 130, 500, 0.8, Field.Select((ellipse, i) => (ellipse, i % 2 == 0 ? 500.0 : -350)));
    private static readonly EllipseImage FieldImage = Scenes.Expose(168, FieldLight, 1);

    [Fact]
    public void Bright_and_dark_ellipses_are_found_and_numbered_from_the_top()
    {
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(FieldImage);
        Expect.Measures(Field, fits);
        Assert.All(Field, truth => Expect.Near(truth, Expect.Nearest(truth, fits), 0.25));
        Assert.Equal(Enumerable.Range(0, 12), Field.Select(truth => Expect.Nearest(truth, fits).Id));
    }

    [Fact]
    public void Options_select_among_them()
    {
        Expect.Measures([.. Field.Where((_, i) => i % 2 == 0)], EllipseFinder.Find(FieldImage, new() { Polarity = Polarity.Bright }));
        Expect.Measures([.. Field.Where((_, i) => i % 2 == 1)], EllipseFinder.Find(FieldImage, new() { Polarity = Polarity.Dark }));
        Expect.Measures(Field[4..8], EllipseFinder.Find(FieldImage, new() { Region = new(0, 43, 168, 40) }));
        Expect.Measures(Field[..4], EllipseFinder.Find(FieldImage, new() { Mask = FieldImage.Map((_, y, _) => y < 43 ? 1 : 0) }));
        Expect.Measures(Field[4..], EllipseFinder.Find(FieldImage, new() { ExcludeMask = FieldImage.Map((_, y, _) => y < 43 ? 1 : 0) }));
        Expect.Measures(Field[3..7], EllipseFinder.Find(FieldImage, null, new() { MinimumDiameter = 9.6, MaximumDiameter = 13.8 }));
    }

    [Fact]
    public void Uneven_light_is_allowed_for() =>
        Expect.Measures(Field, EllipseFinder.Find(Scenes.Expose(168, [.. FieldLight.Select((light, i) => light * (0.5 + i % 168 / 100.0 + i / 168 / 200.0))], 2)));

    [Theory]
    [InlineData(0.0001)]
    [InlineData(0.0002)]
    [InlineData(0.0005)]
    public void Shading_too_weak_to_see_leaves_the_centre_within_its_errors(double slope)
    {
        Ellipse truth = new(34.3, 33.8, 17, 12.5, 30);
        double[] light = [.. Scenes.Light(68, 68, 200, 1, [(truth, 700)]).Select((value, i) => value * (1 + slope * (i % 68 - 34)))];
        Scorecard score = new(Enumerable.Range(0, 100).Select(seed => Scorecard.Match(EllipseFinder.Find(Scenes.Expose(68, light, seed)), truth)));

        // The steepest would move the centre by 1.7 of its errors. A hundred trials scatter the coverage by 2.2%.
        Assert.True(score is { Usable: 1, Padding: < 1.35 } && score.CoverageOf(0) >= 0.88, score.ToString());
    }

    [Fact]
    public void A_washer_gives_both_its_edges()
    {
        (Ellipse outer, Ellipse hole) = (new(40.3, 39.6, 28, 24, 20), new(41.1, 39.2, 13, 11, 20));
        Expect.Measures([outer, hole], EllipseFinder.Find(Scenes.Expose(80, Pictures.Light(80, 80, (outer, 500), (hole, -500)), 3)));
    }

    [Fact]
    public void Dots_three_pixels_across_are_measured()
    {
        Ellipse[] dots = [.. Enumerable.Range(0, 25).Select(i => new Ellipse(8 + 12.13 * (i % 5), 8 + 12.21 * (i / 5), 1.5, 1.5, 0))];
        Expect.Measures(dots, EllipseFinder.Find(Scenes.Expose(66, Scenes.Light(66, 66, 100, 0.5, dots.Select(dot => (dot, 3000.0))), 4)));
    }

    [Theory]
    [InlineData(300)]
    [InlineData(-70)]
    public void An_ellipse_that_fills_the_frame_is_measured(double contrast)
    {
        Ellipse truth = new(79.4, 59.7, 77, 57, 3);
        EllipseImage image = Scenes.Expose(160, Pictures.Light(160, 120, (truth, contrast)), 5);
        Expect.Measures([truth], EllipseFinder.Find(image));
        Expect.Measures(truth, EllipseFitter.Fit(image));
    }

    [Fact]
    public void A_clump_is_split()
    {
        Ellipse[] beads = [new(20.2, 20.4, 8, 8, 0), new(36.3, 21.1, 8, 8, 0), new(27.7, 34.7, 8, 8, 0)];
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(Scenes.Expose(58, Pictures.Light(58, 56, [.. beads.Select(bead => (bead, 500.0))]), 6));
        Expect.Measures(beads, fits);
        Assert.All(fits, fit => Assert.True(fit.Flags.HasFlag(FitFlags.Overlapping)));
    }

    [Fact]
    public void A_board_under_perspective_is_measured_and_ordered_alike_on_any_number_of_threads()
    {
        SyntheticBoard board = new(new(7, 5)) { Tilt = 0.8, Spin = 0.3, Roll = -0.2, Radius = 0.3 };
        Ellipse[] dots = [.. board.Dots().Select(dot => dot.Translate(-1550, -1620).Stretch(0.3, 0.3).ToEllipse())];
        EllipseImage image = Scenes.Expose(280, Scenes.Light(280, 230, 900, 0.7, dots.Select(dot => (dot, -750.0))), 7);
        IReadOnlyList<FitResult> Find(int threads) => EllipseFinder.Find(image, null, new() { Board = board.Layout, Threads = threads });

        IReadOnlyList<FitResult> fits = Find(1);
        Assert.Equal(dots.Select((_, i) => ((int?)(i / 7), (int?)(i % 7))), fits.Select(fit => (fit.GridRow, fit.GridColumn)));
        Assert.All(dots, (dot, i) => Expect.Measures(dot, fits[i]));
        Assert.All([2, 7], threads => Assert.Equal(fits.SelectMany(Numbers.AllOf), Find(threads).SelectMany(Numbers.AllOf)));
    }
}
