using MathNet.Numerics.Statistics;

namespace EllipseFit.Imaging.Plots;

/// <summary>Colours for a range of values: grey for pixels, and blue through white to red for residuals.</summary>
internal sealed record ColorScale(double Low, double High, bool IsDiverging = false)
{
    /// <summary>A few hot or dead pixels do not set the range.</summary>
    public static ColorScale Grey(double[] values)
    {
        double[] sample = Sample(values);
        (double low, double high) = (sample.Quantile(0.0005), sample.Quantile(0.9995));
        (low, high) = high > low
            ? (low, high)
            : (values.Where(double.IsFinite).DefaultIfEmpty().Min(), values.Where(double.IsFinite).DefaultIfEmpty().Max());
        return new(low, high > low ? high : low + Math.Max(1, Math.Abs(low)));
    }

    public static ColorScale Diverging(double[] values)
    {
        double reach = Array.ConvertAll(Sample(values), Math.Abs).Quantile(0.999);
        return reach > 0 ? new(-reach, reach, IsDiverging: true) : new(-1, 1, IsDiverging: true);
    }

    public Rgb ColorOf(double value)
    {
        double share = Math.Clamp((value - Low) / (High - Low), 0, 1);
        return double.IsNaN(share) ? Palette.Missing
            : !IsDiverging ? Palette.Black.Mix(Palette.White, share)
            : share < 0.5 ? Palette.Blue.Mix(Palette.White, 2 * share)
            : Palette.White.Mix(Palette.Vermilion, 2 * share - 1);
    }

    /// <summary>Evenly spread; the odd stride keeps it off any one column.</summary>
    private static double[] Sample(double[] values)
    {
        int stride = values.Length / 200_000 | 1;
        return [.. Enumerable.Range(0, values.Length / stride).Select(i => values[i * stride]).Where(double.IsFinite)];
    }
}
