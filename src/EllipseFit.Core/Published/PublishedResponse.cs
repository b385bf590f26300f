using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;

namespace EllipseFit.Published;

/// <summary>
/// The paper's pixel response on a black background: Groves' area for each pixel turned to the ellipse's axes, then a
/// discrete Gaussian sum that is renormalised at the border. It reuses its buffers, so it serves one thread.
/// </summary>
internal sealed class PublishedResponse(PixelRegion region, CancellationToken cancellation)
{
    // Past this many standard deviations a weight is below 1e-17.
    private const double Reach = 9;

    private readonly double[] response = new double[region.Count];
    private readonly double[] acrossRows = new double[region.Count];
    private readonly Kernel horizontal = new(region.Width);
    private readonly Kernel vertical = new(region.Height);

    /// <summary>Row by row, valid until the next call. The ellipse and the blur are in pixels, and the blur may be 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Evaluate(Ellipse ellipse, double blur)
    {
        int width = region.Width;
        PixelRegion lit = ellipse.IsValid ? Outline.From(ellipse).Bounds(1).Intersect(region) : default;
        (double sin, double cos) = Math.SinCos(ellipse.AngleRadians);
        horizontal.Prepare(blur);
        vertical.Prepare(blur);
        Array.Clear(response);
        for (int y = lit.Y; y < lit.Bottom; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> line = acrossRows.AsSpan((y - region.Y) * width, width);
            line.Clear();
            for (int x = lit.X; x < lit.Right; x++)
            {
                (double dx, double dy) = (x - ellipse.CenterX, y - ellipse.CenterY);
                double area = GrovesArea.Intersect(ellipse.SemiMajorAxis, ellipse.SemiMinorAxis, dx * cos + dy * sin, dy * cos - dx * sin, 1, 1);
                if (area > 0)
                {
                    (int first, int count) = horizontal.Around(x - region.X);
                    AddScaled(line.Slice(first, count), horizontal.Weights(first - (x - region.X), count), area);
                }
            }

            for (int x = 0; x < width; x++)
            {
                line[x] *= horizontal.InverseSums[x];
            }

            (int top, int rows) = vertical.Around(y - region.Y);
            ReadOnlySpan<double> weights = vertical.Weights(top - (y - region.Y), rows);
            for (int i = 0; i < rows; i++)
            {
                AddScaled(response.AsSpan((top + i) * width, width), line, weights[i] * vertical.InverseSums[top + i]);
            }
        }

        return response;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        int i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(target[i..]) + new Vector<double>(source[i..]) * factor).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    /// <summary>The Gaussian along one side. Both the paper's double sum and its constant Z are products of two of these.</summary>
    private sealed class Kernel(int length)
    {
        private readonly double[] weights = new double[2 * length - 1];
        private double blur = double.NaN;
        private int radius;

        public double[] InverseSums { get; } = new double[length];

        public void Prepare(double newBlur)
        {
            if (newBlur == blur)
            {
                return;
            }

            (blur, radius) = (newBlur, newBlur > 0 ? (int)Math.Min(length - 1, Reach * newBlur) : 0);
            weights[length - 1] = 1;
            for (int i = 1; i <= radius; i++)
            {
                weights[length - 1 - i] = weights[length - 1 + i] = Math.Exp(-i * (double)i / (2 * blur * blur));
            }

            for (int i = 0; i < length; i++)
            {
                (int first, int count) = Around(i);
                double sum = 0;
                foreach (double weight in Weights(first - i, count))
                {
                    sum += weight;
                }

                InverseSums[i] = 1 / sum;
            }
        }

        public (int First, int Count) Around(int index)
        {
            int first = Math.Max(0, index - radius);
            return (first, Math.Min(length - 1, index + radius) + 1 - first);
        }

        public ReadOnlySpan<double> Weights(int firstOffset, int count) => weights.AsSpan(length - 1 + firstOffset, count);
    }
}
