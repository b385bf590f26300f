using EllipseFit.Sensing;
using EllipseFit.Sensing.PhotonTransfer;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Sensing.PhotonTransfer;

/// <summary>A sensor with the flaws of real ones, which the product's simulator does not have.</summary>
internal sealed record SyntheticSensor(double Gain = 0.46, double Offset = 100, double ReadNoise = 1.6)
{
    public int Size { get; init; } = 64;

    public int Frames { get; init; } = 50;

    public int DarkFrames { get; init; } = 50;

    public double Step { get; init; } = 1;

    public double Saturation { get; init; } = double.PositiveInfinity;

    public double FullWell { get; init; } = double.PositiveInfinity;

    /// <summary>Pixels differ in offset, response and read noise, and a few are hot, stuck or hit by cosmic rays.</summary>
    public bool IsFlawed { get; init; }

    public Func<double, double> Curve { get; init; } = grey => grey;

    /// <summary>Photoelectrons at (x, y), as fractions of the frame, in a frame.</summary>
    public Func<double, double, int, double> Scene { get; init; } = (x, y, _) => Disc(x, y, 10, 1000);

    public static double Disc(double x, double y, double outside, double inside, double softness = 0.02) =>
        outside + (inside - outside) / (1 + Math.Exp((double.Hypot(x - 0.5, y - 0.5) - 0.3) / softness));

    public CameraMeasurement Measure(int seed)
    {
        Random random = new(seed);
        double[] Pattern(Func<double> draw, double plain) => [.. Enumerable.Range(0, Size * Size).Select(_ => IsFlawed ? draw() : plain)];
        double[] offsets = Pattern(() => Normal.Sample(random, 0, 2), 0);
        double[] responses = Pattern(() => Normal.Sample(random, 1, 0.02), 1);
        double[] noises = Pattern(() => LogNormal.Sample(random, -0.0625, 0.25), 1);
        double[] heat = Pattern(() => random.Next(200) == 0 ? 500 * random.NextDouble() : 0, 0);
        double[] well = Pattern(() => Normal.Sample(random, 1, 0.02), 1);

        EllipseImage Expose(Func<double, double, double> scene) => new(Size, Size, [.. Enumerable.Range(0, Size * Size).Select(i =>
        {
            double mean = scene((i % Size + 0.5) / Size, (i / Size + 0.5) / Size) * responses[i] + heat[i];
            double count = mean <= 0 ? 0 : mean < 30 ? Poisson.Sample(random, mean) : Normal.Sample(random, mean, Math.Sqrt(mean));
            count = Math.Min(count + (IsFlawed && random.Next(20_000) == 0 ? 3000 : 0), FullWell * well[i]) + ReadNoise * noises[i] * Normal.Sample(random, 0, 1);
            double grey = IsFlawed && i % 997 == 5 ? 700 : Curve(Offset + offsets[i] + count / Gain);
            return Step == 0 ? grey : Math.Clamp(Step * Math.Round(grey / Step), 0, Saturation);
        })]);

        PhotonTransferMeter meter = new();
        for (int frame = 0; frame < Frames; frame++)
        {
            meter.AddFrame(Expose((x, y) => Scene(x, y, frame)));
        }

        for (int frame = 0; frame < DarkFrames; frame++)
        {
            meter.AddDarkFrame(Expose((_, _) => 0));
        }

        return meter.Measure();
    }
}
