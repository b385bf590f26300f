using EllipseFit.Sensing;
using EllipseFit.Sensing.PhotonTransfer;
using static EllipseFit.Tests.Sensing.PhotonTransfer.SyntheticSensor;

namespace EllipseFit.Tests.Sensing.PhotonTransfer;

public class PhotonTransferTests
{
    internal static readonly Dictionary<string, SyntheticSensor> Sound = new()
    {
        ["sCMOS"] = new(),
        ["20 photoelectrons on 2"] = new() { Scene = (x, y, _) => Disc(x, y, 2, 20) },
        ["sharp edges on black"] = new() { Scene = (x, y, _) => Disc(x, y, 0, 300, 1e-4) },
        ["ramp"] = new() { Scene = (x, _, _) => 20_000 * x },
        ["fine texture"] = new() { Scene = (x, y, _) => 500 + 490 * Math.Sin(1e5 * x * (y + 1)) },
        ["flawed"] = new() { IsFlawed = true },
        ["flawed and dim"] = new() { IsFlawed = true, Scene = (x, y, _) => Disc(x, y, 2, 20) },
        ["saturated"] = new() { Saturation = 4095, Scene = (x, _, _) => 3000 * x },
        ["full well"] = new(2) { IsFlawed = true, FullWell = 8000, Scene = (x, _, _) => 10_000 * x },
        ["12 bits in 16"] = new(0.25, 1600, 6) { Step = 16 },
        ["floats"] = new(300, 0, 3) { Step = 0 },
        ["few frames"] = new() { Frames = 3, DarkFrames = 3, Size = 128 },
    };

    internal static readonly Dictionary<string, (SyntheticSensor Sensor, CameraProblemKind Kind)> Spoilt = new()
    {
        ["drift"] = (new() { Scene = (x, y, t) => Disc(x + t * 2e-4, y, 10, 1000) }, CameraProblemKind.Moved),
        ["shake"] = (new() { Scene = (x, y, t) => Disc(x + 0.002 * Math.Sin(t * t), y, 10, 1000) }, CameraProblemKind.Moved),
        ["dim shake"] = (new() { Scene = (x, y, t) => Disc(x + 0.015 * Math.Sin(t * t), y, 2, 20) }, CameraProblemKind.Moved),
        ["one jump of a sharp edge"] = (new() { Scene = (x, y, t) => Disc(x, y + (t > 40 ? 0.02 : 0), 10, 1000, 1e-4) }, CameraProblemKind.Moved),
        ["passer-by"] = (new() { Scene = (x, y, t) => Disc(x + t / 50.0 - 0.5, y, 10, 1000) }, CameraProblemKind.Moved),
        ["tone curve"] = (new(10, 0, 5) { Curve = grey => 20 + 23 * Math.Sqrt(Math.Abs(grey)), Scene = (x, _, _) => 1000 * x }, CameraProblemKind.NonLinear),
        ["flat without dark frames"] = (new() { DarkFrames = 0, Scene = (_, _, _) => 5 }, CameraProblemKind.NarrowRange),
        ["flat and flawed"] = (new() { DarkFrames = 0, IsFlawed = true, Scene = (_, _, _) => 50_000 }, CameraProblemKind.NarrowRange),
        ["no light"] = (new() { Scene = (_, _, _) => 0 }, CameraProblemKind.NarrowRange),
        ["nearly all saturated"] = (new() { Saturation = 1023, Scene = (_, _, _) => 440 }, CameraProblemKind.NarrowRange),
        ["flicker in three frames"] = (new() { Frames = 3, Scene = (x, y, t) => Disc(x, y, 10, 1000) * (1 + 0.1 * t) }, CameraProblemKind.Flickered),
    };

    public static TheoryData<string> SoundNames { get; } = [.. Sound.Keys];

    public static TheoryData<string> SpoiltNames { get; } = [.. Spoilt.Keys];

    [Theory]
    [MemberData(nameof(SoundNames))]
    public void Sound_frames_give_the_camera_and_no_warning(string name)
    {
        SyntheticSensor sensor = Sound[name];
        (Camera camera, IReadOnlyList<CameraProblem> problems) = sensor.Measure(1);
        Assert.Empty(problems);
        Assert.Equal(sensor.Gain, camera.Gain!.Value, 0.03 * sensor.Gain);
        Assert.Equal(sensor.ReadNoise, camera.ReadNoise!.Value, 0.05 * sensor.ReadNoise);
        Assert.Equal(sensor.Offset, camera.Offset!.Value, 0.1 * Math.Max(1, sensor.Step));
        Assert.Equal(sensor.Step, camera.Step);
        Assert.Equal(sensor.Saturation, camera.Validate().Saturation ?? double.PositiveInfinity);
    }

    [Theory]
    [MemberData(nameof(SoundNames))]
    public void Without_dark_frames_only_the_gain_is_given(string name)
    {
        SyntheticSensor sensor = Sound[name] with { DarkFrames = 0 };
        (Camera camera, IReadOnlyList<CameraProblem> problems) = sensor.Measure(2);
        Assert.Empty(problems);
        Assert.Equal(sensor.Gain, camera.Gain!.Value, 4 * camera.GainError!.Value);
        Assert.Equal((null, null), (camera.Offset, camera.ReadNoise));
    }

    [Theory]
    [MemberData(nameof(SpoiltNames))]
    public void Spoilt_frames_give_the_reason_and_no_gain(string name)
    {
        (Camera camera, IReadOnlyList<CameraProblem> problems) = Spoilt[name].Sensor.Measure(3);
        Assert.Contains(Spoilt[name].Kind, problems.Select(problem => problem.Kind));
        Assert.Equal((null, null), (camera.Gain, camera.ReadNoise));
    }

    [Theory]
    [InlineData(2, 20)]
    [InlineData(10, 1000)]
    public void The_errors_cover_the_truth(double outside, double inside)
    {
        SyntheticSensor sensor = new() { Size = 24, Frames = 16, DarkFrames = 8, Scene = (x, y, _) => Disc(x, y, outside, inside) };
        Camera[] cameras = [.. Enumerable.Range(0, 300).Select(seed => sensor.Measure(seed).Camera)];

        // 95% of 300 is 285, with a standard deviation of 3.8.
        Assert.InRange(cameras.Count(camera => Math.Abs(camera.Gain!.Value - sensor.Gain) < 1.96 * camera.GainError), 273, 297);
        Assert.InRange(cameras.Count(camera => Math.Abs(camera.Offset!.Value - sensor.Offset) < 1.96 * camera.OffsetError), 273, 297);
        Assert.InRange(cameras.Count(camera => Math.Abs(camera.ReadNoise!.Value - sensor.ReadNoise) < 1.96 * camera.ReadNoiseError), 273, 297);
    }

    [Theory]
    [InlineData(0.005)]
    [InlineData(0.1)]
    public void Flicker_is_reported_and_taken_out(double depth)
    {
        (Camera camera, IReadOnlyList<CameraProblem> problems) =
            new SyntheticSensor { Scene = (x, y, t) => Disc(x, y, 10, 1000) * (1 + depth * Math.Sin(t * t)) }.Measure(4);
        Assert.Equal(CameraProblemKind.Flickered, Assert.Single(problems).Kind);
        Assert.Equal(0.46, camera.Gain!.Value, 4 * camera.GainError!.Value);
    }

    [Fact]
    public void A_flat_field_with_dark_frames_gives_the_gain_with_a_warning()
    {
        (Camera camera, IReadOnlyList<CameraProblem> problems) = new SyntheticSensor { Scene = (_, _, _) => 500 }.Measure(5);
        Assert.Equal(CameraProblemKind.NarrowRange, Assert.Single(problems).Kind);
        Assert.Equal(0.46, camera.Gain!.Value, 4 * camera.GainError!.Value);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-30)]
    public void Clipped_dark_frames_give_no_offset_and_do_not_spoil_the_gain(double offset)
    {
        (Camera camera, IReadOnlyList<CameraProblem> problems) = new SyntheticSensor(Offset: offset) { Scene = (x, _, _) => 300 * x }.Measure(6);
        Assert.Equal(CameraProblemKind.ClippedDark, Assert.Single(problems).Kind);
        Assert.Equal(0.46, camera.Gain!.Value, 4 * camera.GainError!.Value);
        Assert.Equal((null, null), (camera.Offset, camera.ReadNoise));
    }

    [Theory]
    [InlineData(1, 0, 0, 50)]
    [InlineData(40, 10.2, 8, 50)]
    [InlineData(0.46, 100, 6, 1)]
    public void Dark_frames_that_show_no_variance_still_give_the_offset(double gain, double offset, double readNoise, int darkFrames)
    {
        (Camera camera, IReadOnlyList<CameraProblem> problems) =
            new SyntheticSensor(gain, offset, readNoise) { DarkFrames = darkFrames, Scene = (x, _, _) => 200 * gain * x }.Measure(7);
        Assert.Empty(problems);
        Assert.Equal(gain, camera.Gain!.Value, 4 * camera.GainError!.Value);
        Assert.Equal(offset, camera.Offset!.Value, 4 * camera.OffsetError!.Value);
        Assert.Equal(readNoise, camera.ReadNoise!.Value, 4 * camera.ReadNoiseError!.Value);
    }

    [Fact]
    public void Copies_of_a_frame_are_left_out_and_NaN_pixels_do_no_harm()
    {
        ImageSimulator simulator = new(new Scene { Width = 64, Height = 64, Ellipse = new(32, 32, 25, 20, 0), Foreground = 900, Background = 50 });
        PhotonTransferMeter meter = new();
        for (int frame = 0; frame < 30; frame++)
        {
            EllipseImage image = simulator.Create(1, frame % 10);
            image.Pixels[frame % 10 * 99] = double.NaN;
            meter.AddFrame(image);
        }

        (Camera camera, IReadOnlyList<CameraProblem> problems) = meter.Measure();
        Assert.Equal(CameraProblemKind.RepeatedFrames, Assert.Single(problems).Kind);
        Assert.Equal(1, camera.Gain!.Value, 4 * camera.GainError!.Value);
    }

    [Theory]
    [InlineData(1, 1.0)]
    [InlineData(8, 1.0)]
    [InlineData(8, 1e300)]
    [InlineData(8, double.NaN)]
    public void Degenerate_frames_give_a_valid_camera_without_a_gain(int size, double value)
    {
        PhotonTransferMeter meter = new();
        for (int frame = 0; frame < 5; frame++)
        {
            meter.AddFrame(new(size, size, [frame, .. Enumerable.Repeat(value * (frame + 1), size * size - 1)]));
            meter.AddDarkFrame(new(size, size, [.. Enumerable.Repeat(value, size * size)]));
        }

        CameraMeasurement measurement = meter.Measure();
        Assert.Null(measurement.Camera.Validate().Gain);
        Assert.NotEmpty(measurement.Problems);
    }

    [Fact]
    public void Too_few_frames_and_frames_of_another_size_are_refused()
    {
        PhotonTransferMeter meter = new();
        meter.AddFrame(new(2, 1, [1, 2]));
        Assert.Contains("only one", Assert.Throws<ArgumentException>(() => meter.Measure()).Message);
        Assert.Contains("1×2", Assert.Throws<ArgumentException>(() => meter.AddDarkFrame(new(1, 2, [1, 2]))).Message);
    }
}
