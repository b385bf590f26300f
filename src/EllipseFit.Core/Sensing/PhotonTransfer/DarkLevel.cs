using MathNet.Numerics.Statistics;

namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>The offset and the noise of the dark frames, in grey values, without the hot pixels.</summary>
internal sealed class DarkLevel
{
    // An sCMOS sensor's noisiest sound pixels have several times the typical variance, and belong in its RMS read noise.
    private const double NoisyPixelTolerance = 10;
    private const double HotPixelSigmas = 6;

    // Clipping this share of a normal distribution takes 1% off its variance.
    private const double HarmlessClipping = 0.005;

    public DarkLevel(PixelSeries series, ValueCensus census, double step)
    {
        Series = series;
        int[] finite = [.. Enumerable.Range(0, series.Length).Where(i => double.IsFinite(series.Mean(i)))];
        double median = finite.Select(series.Mean).Median();
        double reach = HotPixelSigmas * Math.Max(step, SampleVariance.RobustSigma(finite.Select(i => series.Mean(i) - median)));
        double limit = HasVariance ? SampleVariance.OutlierLimit(finite.Select(series.Variance), series.DegreesOfFreedom, step, NoisyPixelTolerance) : 0;
        IsSound = new bool[series.Length];
        RunningStatistics means = new();
        RunningStatistics variances = new();
        foreach (int i in finite.Where(i => Math.Abs(series.Mean(i) - median) <= reach && (!HasVariance || series.Variance(i) <= limit)))
        {
            IsSound[i] = true;
            means.Push(series.Mean(i));
            variances.Push(HasVariance ? series.Variance(i) : 0);
        }

        (Offset, Variance) = (means.Mean, variances.Mean);
        VarianceError = variances.StandardDeviation / Math.Sqrt(variances.Count);
        IsConstant = means.Minimum == means.Maximum && Variance == 0;
        IsClipped = census.ShareAtFloor > HarmlessClipping;
        IsResolved = !IsConstant && (HasVariance ? Variance : means.Variance) >= SampleVariance.Resolved * step * step;

        // The offset may wander from frame to frame, and noise that is too small to dither the rounding hides where it lies.
        double wander = HasVariance ? series.FrameVariance / series.Count : 0;
        OffsetError = Math.Sqrt(Math.Max(means.Variance / means.Count, wander) + (IsResolved ? 0 : step * step / 12));
    }

    public PixelSeries Series { get; }

    public bool[] IsSound { get; }

    public double Offset { get; }

    public double OffsetError { get; }

    public double Variance { get; }

    public double VarianceError { get; }

    public bool IsConstant { get; }

    public bool IsClipped { get; }

    public bool IsResolved { get; }

    /// <summary>The dark frames give a true point of the line of variance against mean.</summary>
    public bool IsAnchor => HasVariance && IsResolved && !IsClipped;

    private bool HasVariance => Series.Count > 1;
}
