using System.Runtime.InteropServices;
using EllipseFit.Imaging.Writing;

namespace EllipseFit.Imaging.Plots;

/// <summary>A colour picture, row by row.</summary>
internal sealed record Bitmap(int Width, int Height, Rgb[] Pixels)
{
    /// <summary>Colours grey values. Where a side is longer than the limit, square blocks of them are averaged first.</summary>
    public static Bitmap Of(double[] values, int width, ColorScale scale, int longestSide, CancellationToken cancellation)
    {
        (double[] means, int columns) = Shrink(values, width, longestSide, cancellation);
        return new(columns, means.Length / columns, Array.ConvertAll(means, scale.ColorOf));
    }

    /// <summary>The means of square blocks, as small as the limit on a side allows.</summary>
    public static (double[] Values, int Width) Shrink(double[] values, int width, int longestSide, CancellationToken cancellation)
    {
        int height = values.Length / width;
        int block = (Math.Max(width, height) - 1) / longestSide + 1;
        if (block == 1)
        {
            return (values, width);
        }

        (int columns, int rows) = ((width - 1) / block + 1, (height - 1) / block + 1);
        double[] means = new double[columns * rows];
        for (int i = 0; i < means.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();

            // The blocks are spread evenly, so that a side that is no multiple of theirs stays in register.
            (int row, int column) = Math.DivRem(i, columns);
            (int left, int right) = (Start(column, columns, width), Start(column + 1, columns, width));
            (int top, int bottom) = (Start(row, rows, height), Start(row + 1, rows, height));
            double sum = 0;
            for (int y = top; y < bottom; y++)
            {
                for (int x = left; x < right; x++)
                {
                    sum += values[y * width + x];
                }
            }

            means[i] = sum / ((right - left) * (bottom - top));
        }

        return (means, columns);
    }

    /// <summary>Each new pixel takes the colour of the old one under its centre.</summary>
    public Bitmap Resize(int width, int height)
    {
        Rgb Under(int i) => Pixels[(int)((i / width + 0.5) * Height / height) * Width + (int)((i % width + 0.5) * Width / width)];
        return (width, height) == (Width, Height) ? this : new(width, height, [.. Enumerable.Range(0, width * height).Select(Under)]);
    }

    public void WritePng(Stream stream) => PngWriter.WriteRgb(stream, Width, Height, MemoryMarshal.AsBytes(Pixels.AsSpan()));

    private static int Start(int index, int count, int length) => (int)(((long)index * length + count / 2) / count);
}
