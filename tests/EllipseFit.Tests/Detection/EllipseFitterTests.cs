using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Optics;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

[Trait(Traits.Category, Traits.Vectors)]
public class EllipseFitterTests
{
    private static readonly Ellipse Bright = new(20.3, 19.6, 11, 7, 30), Dark = new(55.4, 21.2, 7, 5, -50);
    private static readonly EllipseImage Lone = Scenes.Expose(43, Pictures.Light(43, 40, (Bright, 300)), 1);
    private static readonly EllipseImage Pair = Scenes.Expose(75, Pictures.Light(75, 40, (Bright, 300), (Dark, -70)), 2);

    [Theory]
    [InlineData(1e-30, 0)]
    [InlineData(1e30, 0)]
    [InlineData(1 / 255.0, -3)]
    [InlineData(1, 1e7)]
    [InlineData(-1, 0)]
    public void The_grey_scale_changes_only_the_levels(double scale, double offset)
    {
        (FitResult plain, FitResult changed) = (EllipseFitter.Fit(Lone), EllipseFitter.Fit(Lone.Map((_, _, grey) => scale * grey + offset)));
        AssertSame(Numbers.Of(plain.GetPixelEllipse()), Numbers.ErrorsOf(plain), changed);
        Expect.Close(plain.Foreground, (changed.Foreground - offset) / scale, 0.05 * plain.ForegroundError);
    }

    [Fact]
    public void Flipping_and_transposing_move_the_ellipse_along()
    {
        FitResult fit = EllipseFitter.Fit(Lone);
        (double[] v, double[] e) = (Numbers.Of(fit.GetPixelEllipse()), Numbers.ErrorsOf(fit));
        AssertSame([42 - v[0], v[1], v[2], v[3], -v[4]], e, EllipseFitter.Fit(Pictures.Of(43, 40, (x, y) => Lone.At(42 - x, y))));
        AssertSame([v[0], 39 - v[1], v[2], v[3], -v[4]], e, EllipseFitter.Fit(Pictures.Of(43, 40, (x, y) => Lone.At(x, 39 - y))));
        AssertSame([v[1], v[0], v[2], v[3], 90 - v[4]], [e[1], e[0], .. e[2..]], EllipseFitter.Fit(Pictures.Of(40, 43, (x, y) => Lone.At(y, x))));
    }

    [Fact]
    public void The_most_prominent_ellipse_is_taken_unless_an_option_points_to_another()
    {
        Expect.Measures(Bright, EllipseFitter.Fit(Pair));
        FitOptions[] pointers =
        [
            new() { Polarity = Polarity.Dark },
            new() { Region = new(40, -5, 100, 100) },
            new() { InitialEllipse = new(54, 22, 6, 6, 0) },
            new() { Mask = Pair.Map((x, _, _) => x > 40 ? 255 : 0) },
            new() { ExcludeMask = Pair.Map((x, _, _) => x > 40 ? 0 : 1) },
        ];
        Assert.All(pointers, options => Expect.Measures(Dark, EllipseFitter.Fit(Pair, options)));
    }

    [Fact]
    public void Pixels_that_are_NaN_or_masked_are_left_out()
    {
        static bool IsBad(int x, int y) => (x is > 25 and < 33 && y is > 20 and < 27) || (7 * x + 3 * y) % 23 == 0;
        FitResult fit = EllipseFitter.Fit(Lone.Map((x, y, grey) => IsBad(x, y) ? double.NaN : grey));
        FitOptions masked = new() { ExcludeMask = Lone.Map((x, y, _) => IsBad(x, y) ? 1 : 0) };
        Expect.Measures(Bright, fit);
        Assert.Equal(Numbers.AllOf(fit), Numbers.AllOf(EllipseFitter.Fit(Lone.Map((x, y, grey) => IsBad(x, y) ? 5000 : grey), masked)));
    }

    [Fact]
    public void Levels_and_blur_that_are_given_are_held()
    {
        FitResult fit = EllipseFitter.Fit(Lone, new() { Foreground = 400, Background = 100, Blur = 0.8 });
        Expect.Measures(Bright, fit);
        Expect.Close([400, 100, 0.8, 0, 0, 0], [fit.Foreground, fit.Background, fit.Blur, fit.ForegroundError, fit.BackgroundError, fit.BlurError], 1e-9);
    }

    [Fact]
    public void A_region_that_cuts_the_ellipse_is_flagged()
    {
        FitResult fit = EllipseFitter.Fit(Lone, new() { Region = new(0, 0, 26, 40) });
        Expect.Measures(Bright, fit);
        Assert.Equal((FitFlags.CutByBorder, FitFlags.None), (fit.Flags, EllipseFitter.Fit(Lone).Flags));
    }

    [Fact]
    public void Options_that_do_not_suit_the_image_are_refused()
    {
        FitOptions[] unsuited =
        [
            new() { Region = new(43, 0, 5, 5) }, new() { Mask = Pair }, new() { InitialEllipse = new(500, 0, 3, 3, 0) },
            new() { InitialEllipse = new(20, 20, 3, 0, 0) }, new() { Foreground = 5, Background = 5 }, new() { Blur = double.NaN }, new() { Camera = new() { Gain = 0 } },
        ];
        Assert.All(unsuited, options => Assert.Throws<ArgumentException>(() => EllipseFitter.Fit(Lone, options)));
    }

    [Fact]
    public void A_dome_gives_its_size_and_its_fraction()
    {
        Scene scene = Scenes.Of(40, 40, new(19.4, 20.3, 9, 9, 0), 0.8, 2000, 100) with { Interior = Interior.Parse("Dome"), DomeFraction = 0.6 };
        FitResult fit = EllipseFitter.Fit(Trials.Bare(new ImageSimulator(scene).Create(3)), new() { Shape = Shape.Parse("Circle"), Interior = scene.Interior });
        Expect.Measures(scene.Ellipse, fit);
        Expect.Close(0.6, fit.DomeFraction!.Value, 4.5 * fit.DomeFractionError!.Value);
    }

    [Fact]
    public void A_new_shape_with_seven_parameters_needs_only_its_own_file()
    {
        (EggShape egg, Outline outline) = (new(), Outline.From(Bright));
        Figure figure = new(egg, outline.X, outline.Y, [outline.Sxx, outline.Sxy, outline.Syy, 0.08, -0.05], 0.8, Interior.Flat, 0);
        EllipseImage image = Scenes.Expose(43, Array.ConvertAll(ReferenceKernel.Render(figure, Lone.Bounds), cover => 100 + 900 * cover), 4);
        FitResult fit = EllipseFitter.Fit(image, new() { Shape = egg });
        Expect.Measures(Bright, fit);
        Assert.InRange(fit.ReducedChiSquare, 0.8, 1.2);
        Expect.Measures([Bright], EllipseFinder.Find(image, new() { Shape = egg }));
        Assert.True(EllipseFitter.Fit(image).Flags.HasFlag(FitFlags.PoorFit));
    }

    /// <summary>To a twentieth of an error, since the solver stops within a fiftieth.</summary>
    private static void AssertSame(double[] values, double[] errors, FitResult fit)
    {
        Expect.Close(new double[5], [.. Numbers.Of(fit.GetPixelEllipse()).Select((value, i) => (value - values[i]) / errors[i])], 0.05);
        Expect.Close([1, 1, 1, 1, 1], [.. Numbers.ErrorsOf(fit).Zip(errors, (ours, theirs) => ours / theirs)], 0.02);
    }
}
