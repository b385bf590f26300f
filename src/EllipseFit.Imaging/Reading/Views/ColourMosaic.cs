using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Views;

/// <summary>
/// A raw frame from behind a colour filter of 2×2 pixels. Weights of 1, 2, 1 along each axis give every pixel the same share
/// of each colour and move no edge, whichever colour lies where.
/// </summary>
internal static class ColourMosaic
{
    // Fewer are hot pixels.
    private const int FewestClipped = 9;

    public static EllipseImage Blend(EllipseImage image)
    {
        if (image.Width < 2 || image.Height < 2)
        {
            return image;
        }

        (double[] raw, int width) = (image.ToFit().Values.AsDoubles(), image.Width);
        double[] blend = Smooth(raw, width);
        SampleStorage storage = image.ToFit().Storage with { Step = null };
        double top = raw.Max();
        bool isClipped = top >= storage.Highest || top is 255 or 1023 or 4095 or 16383 or 65472 or 65520 or 65532;
        return image with
        {
            Fitted = !isClipped ? new(blend, storage)
                : BlendUnclipped(raw, width, top) is double[] rest ? new(rest, storage)
                : new(blend, Censor(raw, width, top, blend, storage)),
        };
    }

    /// <summary>
    /// Whether a grey frame is a Bayer mosaic that does not say so: nearly everywhere the two greens of a cell agree, and
    /// red or blue departs from them in one direction. Noise, edges and a sensor's stripes do none of that.
    /// </summary>
    public static bool IsEvident(EllipseImage image)
    {
        const int side = 12, leastSize = 32;
        if (image.Width < leastSize || image.Height < leastSize)
        {
            return false;
        }

        // Each difference is of a cell's pixel, between its like on either side, and so is blind to a slope.
        Span<double> differences = stackalloc double[4 * side * side], around = stackalloc double[9];
        for (int cell = 0; cell < side * side; cell++)
        {
            int x = 2 + (image.Width - 6) / 2 * (cell % side) / (side - 1) * 2;
            int y = 2 + (image.Height - 6) / 2 * (cell / side) / (side - 1) * 2;
            ReadOnlySpan<double> above = image.Values.Run((y - 1) * image.Width + x - 1, around[..3]);
            ReadOnlySpan<double> row = image.Values.Run(y * image.Width + x - 1, around[3..6]);
            ReadOnlySpan<double> below = image.Values.Run((y + 1) * image.Width + x - 1, around[6..]);
            (double corners, double across, double down) = ((above[0] + above[2] + below[0] + below[2]) / 4, (row[0] + row[2]) / 2, (above[1] + below[1]) / 2);
            differences[cell] = row[1] - corners;
            differences[side * side + cell] = across - down;
            differences[2 * side * side + cell] = row[1] - across;
            differences[3 * side * side + cell] = corners - across;
        }

        // Nearly every frame has no steady colour, and is spared the medians.
        double colour = 0;
        for (int kind = 2; kind < 4; kind++)
        {
            Span<double> values = differences.Slice(kind * side * side, side * side);
            colour = IsSteady(values) ? Math.Max(colour, SizeOfMedian(values)) : colour;
        }

        return colour > 0 && Math.Min(SizeOfMedian(differences[..(side * side)]), SizeOfMedian(differences.Slice(side * side, side * side))) < 0.1 * colour;
    }

    /// <summary>Whether all but a twentieth have one sign.</summary>
    private static bool IsSteady(ReadOnlySpan<double> values)
    {
        (int positive, int negative) = (0, 0);
        foreach (double value in values)
        {
            (positive, negative) = (positive + (value > 0 ? 1 : 0), negative + (value < 0 ? 1 : 0));
        }

        return Math.Max(positive, negative) >= values.Length - values.Length / 20;
    }

    private static double SizeOfMedian(Span<double> values)
    {
        values.Sort();
        return Math.Abs(values[values.Length / 2]);
    }

    /// <summary>The blend of the colours that do not clip; null if there are none, or if they do not show what clips.</summary>
    private static double[]? BlendUnclipped(double[] raw, int width, double top)
    {
        int PlaceInCell(int index) => index % width % 2 + index / width % 2 * 2;
        int[] clipped = [.. Enumerable.Range(0, raw.Length).Where(i => raw[i] == top)];
        bool[] isKept = [.. Enumerable.Range(0, 4).Select(place => clipped.Count(i => PlaceInCell(i) == place) < FewestClipped)];
        int kept = isKept.Count(keeps => keeps);
        if (kept is 0 or 4)
        {
            return null;
        }

        // Smoothing twice blurs a pixel of one colour as much as one between two.
        double[] blend = Smooth(Smooth([.. raw.Select((value, i) => isKept[PlaceInCell(i)] ? value * 4 / kept : 0)], width), width);
        double[] values = Array.FindAll(blend, double.IsFinite);
        return values.Length > 0 && clipped.Average(i => blend[i]) - values.Min() > 0.15 * (top - values.Min()) ? blend : null;
    }

    /// <summary>A blend with a clipped pixel in it is too low. All such are above one level, at which the whole frame is then clipped.</summary>
    private static SampleStorage Censor(double[] raw, int width, double top, double[] blend, SampleStorage storage)
    {
        // A lone hot pixel has a quarter of the weight at most, and must not set the level.
        double[] clipped = Smooth(Array.ConvertAll(raw, value => value == top ? 1.0 : 0), width);
        double[] inside = [.. Enumerable.Range(0, blend.Length).Where(i => clipped[i] >= 0.25 && double.IsFinite(blend[i])).Select(i => blend[i]).Order()];
        if (inside.Length < FewestClipped)
        {
            return storage;
        }

        double level = inside[inside.Length / 50];
        for (int i = 0; i < blend.Length; i++)
        {
            blend[i] = blend[i] >= level ? level : clipped[i] > 0 ? double.NaN : blend[i];
        }

        return storage with { Highest = level };
    }

    /// <summary>The border is mirrored about its last pixel, which keeps the colours in step.</summary>
    private static double[] Smooth(double[] pixels, int width)
    {
        int height = pixels.Length / width;
        double[] smooth = GC.AllocateUninitializedArray<double>(pixels.Length);
        double[] column = new double[width];
        for (int y = 0; y < height; y++)
        {
            (int above, int below) = (Math.Abs(y - 1) * width, (y + 1 < height ? y + 1 : y - 1) * width);
            for (int x = 0; x < width; x++)
            {
                column[x] = pixels[above + x] + 2 * pixels[y * width + x] + pixels[below + x];
            }

            for (int x = 0; x < width; x++)
            {
                smooth[y * width + x] = (column[Math.Abs(x - 1)] + 2 * column[x] + column[x + 1 < width ? x + 1 : x - 1]) / 16;
            }
        }

        return smooth;
    }
}
