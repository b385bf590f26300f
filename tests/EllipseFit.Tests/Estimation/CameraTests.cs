using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Estimation;

public class CameraTests
{
    private static readonly Ellipse Truth = new(19.3, 20.4, 10, 6, 25);

    [Theory]
    [InlineData(230, 20)]
    [InlineData(20, 230)]
    public void A_disc_stored_in_sRGB_has_its_diameter_once_the_gamma_is_given(double foreground, double background)
    {
        ImageSimulator simulator = new(Scenes.Of(40, 40, new(19.3, 20.4, 10, 10, 0), 1, foreground, background) with { Camera = new() { Gain = 40, Gamma = "sRGB" } });
        EllipseImage[] images = [.. Enumerable.Range(0, 10).Select(frame => Trials.Bare(simulator.Create(1, frame)) with { Storage = new(0, 255, IsNonLinear: true) })];
        Assert.All(images.Select(image => EllipseFitter.Fit(image, new() { Camera = new() { Gamma = "sRGB" } })), fit =>
        {
            Assert.True(fit.IsUsable && !fit.Flags.HasFlag(FitFlags.NonLinear), Expect.Describe(fit));
            Expect.Close(20, fit.Diameter, 0.05);
        });

        Assert.True(EllipseFitter.Fit(images[0]).Flags.HasFlag(FitFlags.NonLinear));
        Assert.True(EllipseFitter.Fit(images[0], new() { Camera = new() { PixelSize = 2, Unit = "um" } }).Flags.HasFlag(FitFlags.NonLinear));
        Assert.False(EllipseFitter.Fit(Trials.Bare(images[0])).Flags.HasFlag(FitFlags.NonLinear));
    }

    [Theory]
    [InlineData(1, 3000)]
    [InlineData(16, 3000)]
    [InlineData(1, 6000)]
    [InlineData(16, 6000)]
    public void Twelve_bits_in_sixteen_are_recognised_with_their_saturation(int shift, double foreground)
    {
        ImageSimulator simulator = new(Scenes.Of(40, 40, Truth, 1, foreground, 300) with { Camera = new() { Gain = 2, Offset = 100, ReadNoise = 3, Saturation = 4095 } });
        Assert.All(Enumerable.Range(0, 20), frame =>
        {
            FitResult fit = EllipseFitter.Fit(new(40, 40, Array.ConvertAll(simulator.Create(2, frame).Pixels, grey => grey * shift)) { Storage = new(0, 65535) });
            Expect.Measures(Truth, fit);
            Expect.Close(foreground * shift, fit.Foreground, 4.5 * fit.ForegroundError);
            Assert.Equal(foreground > 4095, fit.Flags.HasFlag(FitFlags.Saturated));
        });
    }

    [Theory]
    [InlineData(0.46, null, null)]
    [InlineData(0.46, 100.0, null)]
    [InlineData(null, 100.0, 1.6)]
    public void A_camera_that_gives_some_fields_leaves_the_rest_to_be_estimated(double? gain, double? offset, double? readNoise)
    {
        Trials trials = Trials.Run(Scenes.DimScientific, 400, 3, isBare: true, new() { Camera = new() { Gain = gain, Offset = offset, ReadNoise = readNoise } });
        Assert.InRange(trials.Usable, 0.99, 1);
        Assert.All(trials.Efficiency, ratio => Assert.InRange(ratio, 0, 1.2));
        Assert.All(trials.Coverage, share => Assert.InRange(share, 0.9, 0.99));
    }

    [Fact]
    public void Pixels_that_are_not_square_convert_the_ellipse_and_its_covariance()
    {
        ImageSimulator simulator = new(Scenes.Of(40, 40, Truth, 1, 300, 30));
        FitResult[] fits = [.. Enumerable.Range(0, 400).Select(frame => EllipseFitter.Fit(simulator.Create(4, frame)).ConvertTo(new(0.2, 0.5, "um")))];
        Expect.Measures(Outline.From(Truth).Stretch(0.2, 0.5).ToEllipse(), fits[0]);

        double[][] columns = [.. Enumerable.Range(0, 5).Select(i => fits.Select(fit => Trials.Compare(fit, default)[i].Deviation).ToArray())];
        double[] errors = Numbers.ErrorsOf(fits[0]);
        Assert.All(fits[0].GetCovariance(), (row, i) => Assert.All(row, (stated, j) =>
            Expect.Close(columns[i].Covariance(columns[j]), stated, 3.5 * Math.Sqrt(2.0 / fits.Length) * errors[i] * errors[j])));
    }

    [Fact]
    public void A_circle_is_round_on_the_object_and_not_on_the_pixels()
    {
        EllipseImage image = new ImageSimulator(Scenes.Of(40, 40, new(19.3, 20.4, 10, 5, 0), 1, 300, 30)).Create(5);
        FitResult fit = EllipseFitter.Fit(image, new() { Shape = Shape.Parse("Circle"), PixelAspect = 0.5 }).ConvertTo(new(1, 2, "um"));
        Expect.Measures(new Ellipse(19.3, 40.8, 10, 10, 0), fit);
        Expect.Close(0, fit.Eccentricity, 0);
    }

    [Fact]
    public void The_error_of_the_pixel_size_enters_the_sizes()
    {
        FitResult fit = EllipseFitter.Fit(new ImageSimulator(Scenes.Of(40, 40, Truth, 1, 300, 30)).Create(6));
        Expect.Close(2 * double.Hypot(fit.DiameterError, 0.01 * fit.Diameter), fit.ConvertTo(new(2, 2, "um", 0.01)).DiameterError, 1e-9);
    }
}
