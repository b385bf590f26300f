using EllipseFit.Numerics;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation.Noise;

/// <summary>Chooses the working scale and the likelihood for one fit, and carries the noise that it learns from patch to patch.</summary>
internal sealed class NoiseModel
{
    // As a share of the contrast: below this the model's single precision would pass for signal.
    private const double LeastNoise = 1e-4;

    // In half contrasts from the middle level.
    private const double FarthestBlack = 10;

    private readonly FitSetup setup;
    private readonly double darkest;
    private readonly double brightest;
    private GaussianLikelihood? last;

    public NoiseModel(FitSetup setup, ReadOnlySpan<ObjectParameters> starts)
    {
        this.setup = setup;
        double background = setup.Background ?? starts[0].Background.Value;
        (double low, double high) = (background, background);
        foreach (ObjectParameters start in starts)
        {
            double foreground = setup.Foreground ?? start.Foreground.Value;
            (low, high) = (Math.Min(low, foreground), Math.Max(high, foreground));
        }

        Scale = setup.Sensor is Sensor sensor ? new(sensor.Offset, 1 / sensor.Gain) : new(background, high - low);
        (darkest, brightest) = (Scale.From(low), Scale.From(high));
        ClipsHigh = setup.Saturation is not null || setup.Limits is { PilesHigh: true, IsNoisy: true };
    }

    public WorkingScale Scale { get; }

    /// <summary>The start's contrast, in working units.</summary>
    public double Contrast => brightest - darkest;

    /// <summary>Whether an unknown camera's highest value is taken as a limit.</summary>
    public bool ClipsHigh { get; set; }

    /// <summary>Whether an unknown camera's lowest value is taken as a limit.</summary>
    public bool ClipsLow { get; set; }

    public bool IsEstimated => setup.Sensor is null;

    /// <summary>What has been learnt of an unknown camera's noise.</summary>
    public NoiseLine? Line => IsEstimated ? last?.Line : null;

    public Clipping Clipping => setup.Sensor is Sensor sensor
        ? ClippingOf(sensor.Lowest, sensor.Saturation)
        : ClippingOf(
            ClipsLow ? setup.Limits.Lowest : double.NegativeInfinity,
            ClipsHigh ? setup.Saturation ?? setup.Limits.Highest : double.PositiveInfinity);

    /// <summary>
    /// The working level of no light, as the camera or else the noise shows it: where the variance would fall to nothing.
    /// It does not depend on the grey scale. Where the noise is even it lies far off, and shading then acts as stray light.
    /// </summary>
    public double BlackByNoise
    {
        get
        {
            if (setup.Offset is not null || Line is not NoiseLine line)
            {
                return Scale.From(setup.Offset ?? 0);
            }

            double distance = (line.AtLow + line.AtHigh) / (line.AtHigh - line.AtLow);
            return (line.Low + line.High - Math.Clamp(distance, -FarthestBlack, FarthestBlack) * (line.High - line.Low)) / 2;
        }
    }

    /// <summary>The same once shading is to be fitted, when a grey value of 0 is the better guess unless the noise plainly says otherwise.</summary>
    public double BlackForShading
    {
        get
        {
            (double zero, double byNoise) = (Scale.From(0), BlackByNoise);
            bool isZeroPlausible = darkest - zero > -0.05 * Contrast && darkest - zero < 5 * FarthestBlack * Contrast;
            bool isContradicted = last is { Misfit: 0 } && setup.Scale.IsLinear && Math.Abs(2 * byNoise - darkest - brightest) < 0.5 * FarthestBlack * Contrast
                && byNoise - zero > 0.5 * (darkest - zero) + 0.02 * Contrast;
            return setup.Offset is null && isZeroPlausible && !isContradicted ? zero : byNoise;
        }
    }

    /// <summary>Of one pixel at a level, both in linear grey values.</summary>
    public double VarianceAt(double level) =>
        Scale.Unit * Scale.Unit * (Line?.At(Scale.From(level)) ?? Math.Max(Scale.From(level), 0) + Math.Pow(setup.Sensor!.ReadNoise, 2));

    public PixelLikelihood Create(Arena arena, Patch patch)
    {
        if (setup.Sensor is not Sensor sensor)
        {
            double step = Math.Min(setup.StepAt(Scale.ToLinear(darkest)), setup.StepAt(Scale.ToLinear(brightest))) / Scale.Unit;
            VarianceEstimator estimator = new(arena, patch, Math.Max(step * step / 12, LeastNoise * LeastNoise), 1 / (setup.Gain * Scale.Unit), Clipping);
            return last = new GaussianLikelihood(arena, patch, last?.Line ?? NoiseLine.Constant(1e-3), estimator, Clipping);
        }

        (double low, double high) = (Math.Max(darkest, 0), Math.Max(brightest, 1));
        (double lowBin, double highBin) = (BinAt(sensor, low), BinAt(sensor, high));
        double read = sensor.ReadNoise * sensor.ReadNoise;
        bool isSmooth = (sensor.Step == 0 && read > 0) || high > 1e5
            || ((low >= 25 || read >= 1) && low + read >= 2 * lowBin * lowBin && high + read >= 2 * highBin * highBin);
        if (!isSmooth)
        {
            return new CountingLikelihood(arena, patch, sensor, low, high);
        }

        // Shifted Poisson: read noise and rounding add to the variance, and a bin of whole counts is centred half a count low.
        bool isWhole = read == 0 && sensor.Scale.IsLinear && lowBin > 0 && double.IsInteger(lowBin);
        double Variance(double mean, double bin) => Math.Max(mean + read + (bin * bin - (isWhole ? 1 : 0)) / 12, Math.Pow(LeastNoise * high, 2));
        double edge = sensor.ToCount(sensor.Record(low) - sensor.Step / 2);
        NoiseLine line = new(0, 4 * high, Variance(0, lowBin), Variance(4 * high, highBin));
        return new GaussianLikelihood(arena, patch, line, null, Clipping, isWhole ? Math.Ceiling(edge - 1e-9) - edge - 0.5 : 0);
    }

    private double BinAt(Sensor sensor, double count) => sensor.Gain * setup.StepAt(Scale.ToLinear(count));

    /// <summary>A clipped value stands for everything past the middle of the step before it.</summary>
    private Clipping ClippingOf(double lowest, double highest)
    {
        double Working(double stored) => double.IsFinite(stored) ? Scale.From(setup.Scale.ToLinear(stored)) : stored;
        (double low, double high) = (Working(lowest + setup.Step / 2), Working(highest - setup.Step / 2));
        double rounding = 1e-6 * Math.Max(Math.Abs(darkest), Math.Abs(brightest));
        return new(low + rounding, low, high - rounding, high);
    }
}
