using System.Text.Json.Nodes;
using EllipseFit.Batch.Settings;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Batch;

public class SettingsJsonTests
{
    private static readonly FitOptions Options = new()
    {
        Region = new(1, 2, 3, 4),
        Polarity = Polarity.Dark,
        InitialEllipse = new(0.1, 0.2, 4, 3, -1.0 / 3),
        Foreground = 0,
        Blur = 0.7,
        FitLevels = true,
        Camera = new() { Gain = 0.46, Gamma = "sRGB" },
        Shape = Shape.Parse("Circle"),
        Interior = Interior.Parse("Dome"),
        Robust = true,
    };

    private static readonly BatchSettings Settings = new()
    {
        Measure = new() { Options = Options, Unit = "um", PixelSize = 0.108 },
        Frame = [5, 2, 5],
        Channel = 0,
        Find = true,
        Grid = [7, 5],
    };

    [Fact]
    public void Defaults_are_left_out_but_for_the_interior() =>
        Assert.Equal($$"""{"Interior":"{{Interior.Default.Name}}"}""", SettingsJson.Write(new BatchSettings()).ToJsonString());

    [Fact]
    public void A_new_batch_tells_every_interior_from_every_other()
    {
        JsonObject[] all = [.. Interior.Names.Select(name => SettingsJson.Write(new() { Measure = new() { Options = new() { Interior = Interior.Parse(name) } } }))];
        Assert.All(all, then => Assert.Equal([then], all.Where(now => SettingsJson.Difference(then, now) is null)));
    }

    [Fact]
    public void Settings_without_an_interior_were_flat() => Assert.Equal("Flat", SettingsJson.Read([]).Measure.Options.Interior.Name);

    [Fact]
    public void The_text_of_version_1_stays_as_it_is() => Assert.Equal(
        """{"Region":{"X":1,"Y":2,"Width":3,"Height":4},"Polarity":"Dark","InitialEllipse":{"CenterX":0.1,"CenterY":0.2,"SemiMajorAxis":4,"SemiMinorAxis":3,"AngleDegrees":-0.3333333333333333},"Foreground":0,"Blur":0.7,"FitLevels":true,"Camera":{"Gain":0.46,"Gamma":"sRGB"},"Shape":"Circle","Interior":"Dome","Robust":true,"Unit":"um","PixelSize":0.108,"Frame":[2,5],"Channel":0,"Find":true,"Grid":[7,5]}""",
        SettingsJson.Write(Settings).ToJsonString());

    [Fact]
    public void Settings_come_back_equal() => Assert.Equal(Settings.Measure, RoundTrip(Settings.Measure));

    [Fact]
    public void A_gamma_of_1_that_was_given_differs_from_none()
    {
        Assert.Null(RoundTrip(new() { Options = new() { Camera = new() { Gain = 2 } } }).Options.Camera!.Curve);
        Assert.Equal(ToneCurve.Linear, RoundTrip(new() { Options = new() { Camera = new() { Gamma = 1, GainError = 0.1 } } }).Options.Camera!.Curve);
    }

    [Fact]
    public void A_mask_keeps_which_pixels_are_set()
    {
        EllipseImage mask = RoundTrip(new() { Options = new() { Mask = new(3, 2, [0, 0, 255, -0.5, double.NaN, 0]) } }).Options.Mask!;
        Assert.Equal((3, 2), (mask.Width, mask.Height));
        Assert.Equal([0, 0, 1, 1, double.NaN, 0], mask.Pixels);
    }

    private static MeasureSettings RoundTrip(MeasureSettings measure) =>
        SettingsJson.Read(JsonNode.Parse(SettingsJson.Write(new() { Measure = measure }).ToJsonString())!.AsObject()).Measure;
}
