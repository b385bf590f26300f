using System.IO.Compression;
using System.Text.Json;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Plots;

namespace EllipseFit.Imaging.Reports;

/// <summary>
/// The pixels near one fit, packed for the page in under a byte each: the model from 0 at <paramref name="Grey"/>'s low end to 255 at its
/// high end, each row less the one above it, and then the residuals in whole steps, with −128 for a missing pixel. The page adds the two
/// for the pixels. Without a model there is no step, and the pixels take its place.
/// </summary>
/// <param name="Reach">The residual that gets the full colour.</param>
internal sealed record FitTile(PixelRegion Region, int Columns, int Rows, ColorScale Grey, double? Step, double Reach, byte[] Bytes)
{
    // A quarter of the noise is finer than the eye can tell.
    private const double StepsPerDeviation = 4;

    public static FitTile? Of(FitResult fit, int longestSide, CancellationToken cancellation)
    {
        if (fit.Origin.View.IsEmpty)
        {
            return null;
        }

        Backdrop seen = FitPlot.BackdropOf(fit);
        (double[] pixels, int columns) = Bitmap.Shrink(seen.Pixels, seen.Region.Width, longestSide, cancellation);
        double[]? model = fit.Estimate.Model?.Render(seen.Region) is { } whole && Array.TrueForAll(whole, double.IsFinite)
            ? Bitmap.Shrink(whole, seen.Region.Width, longestSide, cancellation).Values
            : null;
        double[] smooth = model ?? pixels, residuals = [.. pixels.Zip(smooth, (value, expected) => value - expected)];

        // Other objects in the corners are not in the model, and must not set the residual's colours.
        (double block, double margin) = ((double)seen.Region.Width / columns, 2 + 2 * double.MaxNumber(fit.Estimate.Blur.Value, 0));
        bool IsNear(int i) => !(fit.Estimate.Outline.SignedDistance(seen.Region.X - 0.5 + (i % columns + 0.5) * block, seen.Region.Y - 0.5 + (i / columns + 0.5) * block) > margin);
        double[] near = [.. residuals.Where((value, i) => double.IsFinite(value) && IsNear(i)).DefaultIfEmpty()];
        double finest = residuals.Where(double.IsFinite).Append(1e-300).Max(Math.Abs) / sbyte.MaxValue;
        double step = Math.Max(finest, Math.Sqrt(near.Average(value => value * value)) / StepsPerDeviation);
        ColorScale grey = ColorScale.Grey([.. pixels, .. smooth]);

        byte[] levels = Array.ConvertAll(smooth, value => double.IsFinite(value) ? grey.ColorOf(value).Red : (byte)0);
        using MemoryStream packed = new();
        using (ZLibStream zip = new(packed, CompressionLevel.Optimal))
        {
            zip.Write([.. levels.Select((level, i) => unchecked((byte)(level - (i < columns ? 0 : levels[i - columns]))))]);

            // The two parts have different statistics, and pack better apart.
            zip.Flush();
            zip.Write(Array.ConvertAll(residuals, value => unchecked((byte)(double.IsFinite(value) ? (int)Math.Round(value / step) : sbyte.MinValue))));
        }

        return new(seen.Region, columns, pixels.Length / columns, grey, model is null ? null : step, ColorScale.Diverging(near).High, packed.ToArray());
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject("tile");
        json.WriteArray("region", [Region.X, Region.Y, Region.Width, Region.Height], json.WriteNumberValue);
        json.WriteNumber("columns", Columns);
        json.WriteNumber("rows", Rows);
        json.WriteNumber("low", Grey.Low);
        json.WriteNumber("high", Grey.High);
        json.WriteIfKnown("step", Step);
        json.WriteIfKnown("reach", Reach);
        json.WriteBase64String("bytes", Bytes);
        json.WriteEndObject();
    }
}
