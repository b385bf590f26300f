using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Measuring;

public class MeasureSettingsTests
{
    private static readonly EllipseImage Bare = new(1, 1, [0]);
    private static readonly EllipseImage Calibrated = Bare with { Calibration = new PixelScale(2, 2, "um") };

    [Fact]
    public void The_given_size_overrules_the_file_and_the_camera()
    {
        Assert.Equal(new PixelScale(4, 4, "um", 0.25), (WithCamera(3000) with { PixelSize = 4, PixelSizeError = 1 }).ScaleFor(Calibrated, out string? warning));
        Assert.Null(warning);
    }

    [Theory]
    [InlineData(2019, false)]
    [InlineData(2021, true)]
    [InlineData(1979, true)]
    public void The_file_overrules_the_camera_with_a_warning_past_one_percent(double nanometres, bool warns)
    {
        Assert.Equal(2, WithCamera(nanometres).ScaleFor(Calibrated, out string? warning)!.PixelWidth);
        Assert.Equal(warns, warning is not null);
    }

    [Fact]
    public void The_camera_comes_last_with_its_error() => Assert.Equal(new PixelScale(2, 2, "um", 0.01), WithCamera(2000).ScaleFor(Bare, out _));

    [Fact]
    public void A_file_that_agrees_with_the_camera_shares_its_error() => Assert.Equal(0.01, WithCamera(2000).ScaleFor(Calibrated, out _)!.RelativeError);

    [Fact]
    public void A_unit_needs_a_size_and_a_size_a_unit()
    {
        Assert.Throws<NoPixelSizeException>(() => new MeasureSettings { Unit = "mm" }.ScaleFor(Bare, out _));
        Assert.Throws<ArgumentException>(new MeasureSettings { PixelSize = 1 }.Validate);
    }

    [Fact]
    public void Oblong_pixels_reach_the_fit_unless_a_size_overrules_them()
    {
        EllipseImage oblong = Bare with { Calibration = new PixelScale(3, 2, "um") };
        MeasureSettings overruled = new() { Unit = "um", PixelSize = 1 };
        overruled.ScaleFor(oblong, out string? warning);
        Assert.Equal(1.5, new MeasureSettings().OptionsFor(oblong).PixelAspect);
        Assert.Equal(1, overruled.OptionsFor(oblong).PixelAspect);
        Assert.Contains("not square", warning);
    }

    private static MeasureSettings WithCamera(double nanometres) =>
        new() { Unit = "um", Options = new() { Camera = new() { PixelSize = nanometres, PixelSizeError = nanometres / 100, Unit = "nm" } } };
}
