using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Sensing;

/// <summary>Finds a noisy picture within noise-free strips along its sides, such as padding or a microscope's data bar. They are no part of it.</summary>
internal static class Padding
{
    // A smaller patch of noise is more likely an object on a clipped ground: in pixels, and as a share of the frame's side.
    private const int LeastSide = 24;
    private const double LeastShare = 0.25;

    // Noise of half a grey value already makes this share of neighbouring pixels differ.
    private const double LeastNoise = 0.4;

    // As shares of the changes in a line of the picture: a strip's first line, its lettering on average, and the picture's last line.
    private const double Blank = 0.1, Lettered = 0.4, Noisy = 0.6;

    // This share of the picture's lines must be noisy, and of its last line must differ from the strip.
    private const double Nearly = 0.85;

    // So many pairs of pixels along a side show whether it is worth a closer look.
    private const int Probes = 8;

    // Some microscopes leave a few rows of the picture below their bar, so a row that is this part of the height up is probed too.
    private const int BarDepth = 32;

    /// <summary>The part of an area that is the picture; all of it where there are no such strips.</summary>
    public static PixelRegion Trim(EllipseImage image, PixelRegion area)
    {
        (PixelBuffer pixels, int width) = (image.Values, image.Width);
        int first = area.Y * width + area.X;
        if (Math.Min(area.Width, area.Height) < LeastSide || image.Formation is not null
            || !(IsQuiet(pixels, first, 1, area.Width) || IsQuiet(pixels, first + (area.Height - 1) * width, 1, area.Width)
                || IsQuiet(pixels, first + (area.Height - 1 - area.Height / BarDepth) * width, 1, area.Width)
                || IsQuiet(pixels, first, width, area.Height) || IsQuiet(pixels, first + area.Width - 1, width, area.Height))
            || !HasUprightSide(image, area))
        {
            return area;
        }

        // Bars run across the whole frame, so the columns are judged on the rows that are left.
        (int top, int height) = Span(Changes(pixels, first, width, area, isByRow: true));
        (int left, int across) = Span(Changes(pixels, first + top * width, width, area with { Height = height }, isByRow: false));
        PixelRegion picture = new(area.X + left, area.Y + top, across, height);
        return picture != area && IsPicture(image, picture, area) ? picture : area;
    }

    private static bool IsQuiet(PixelBuffer pixels, int first, int step, int count)
    {
        int changes = 0;
        for (int probe = 0, at = first, stride = (count - 2) / Probes * step; probe < Probes && changes <= Probes / 4; probe++, at += stride)
        {
            changes += pixels[at] == pixels[at + step] ? 0 : 1;
        }

        return changes <= Probes / 4;
    }

    /// <summary>Whether the noise starts or ends alike in two of a few rows. That spares an object on a dark ground the full search.</summary>
    private static bool HasUprightSide(EllipseImage image, PixelRegion area)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Span<double> scratch = Arena.Current.RentSpan<double>(area.Width);
        (int Left, int Right) before = (-1, -1);
        for (int probe = 0; probe < Probes; probe++)
        {
            ReadOnlySpan<double> row = image.Values.Run((area.Y + (2 * probe + 1) * area.Height / (2 * Probes)) * image.Width + area.X, scratch);

            // Noise that reaches the side may still repeat its first value a few times.
            (int left, int right) = (row.IndexOfAnyExcept(row[0]), row.LastIndexOfAnyExcept(row[^1]));
            (left, right) = left < 0 ? (-1, -1) : (Math.Max(left, Probes), Math.Min(right, row.Length - 1 - Probes));
            if (left >= 0 && (left == before.Left || right == before.Right))
            {
                return true;
            }

            before = (left, right);
        }

        return false;
    }

    /// <summary>For each row or column, how many of its pixels differ from the one before.</summary>
    [MethodImpl(Lanes.Hot)]
    private static int[] Changes(PixelBuffer pixels, int first, int stride, PixelRegion size, bool isByRow)
    {
        (int skipped, int back) = isByRow ? (1, 1) : (0, stride);
        int[] changes = new int[isByRow ? size.Height : size.Width + Lanes.Width];
        for (int y = 1 - skipped; y < size.Height; y++)
        {
            // A comparison gives −1 where it holds.
            Vector<int> inRow = default;
            for (int x = skipped, at = first + y * stride + x; x < size.Width; x += Lanes.Width, at += Lanes.Width)
            {
                Vector<int> differs = Differ(pixels, at, at - back) & Vector.LessThan(Lanes.Index, new Floats(size.Width - x));
                inRow -= differs;
                if (!isByRow)
                {
                    (new Vector<int>(changes, x) - differs).CopyTo(changes, x);
                }
            }

            if (isByRow)
            {
                changes[y] = Vector.Sum(inRow);
            }
        }

        return isByRow ? changes : changes[..size.Width];
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector<int> Differ(PixelBuffer pixels, int one, int other)
    {
        if (pixels.Type != PixelType.Double)
        {
            return Vector.GreaterThan(Vector.Abs(pixels.Load(one) - pixels.Load(other)), Floats.Zero);
        }

        pixels.Load(one, out Vector<double> low, out Vector<double> high);
        pixels.Load(other, out Vector<double> otherLow, out Vector<double> otherHigh);
        return Vector.Narrow(Vector.GreaterThan(Vector.Abs(low - otherLow), Vector<double>.Zero), Vector.GreaterThan(Vector.Abs(high - otherHigh), Vector<double>.Zero));
    }

    /// <summary>The lines between the strips. A strip starts where noise gives way to a blank line at once, and stays quiet to the end.</summary>
    private static (int First, int Count) Span(int[] changes)
    {
        double typical = changes.Order().ElementAt((int)((1 - LeastShare / 2) * changes.Length));
        int StripLength(Func<int, int> fromEnd)
        {
            for (int line = 0, sum = 0; line + Math.Max(LeastSide, LeastShare * changes.Length) < changes.Length; line++)
            {
                sum += fromEnd(line);
                if (fromEnd(line) <= Blank * typical && sum <= Lettered * typical * (line + 1)
                    && fromEnd(line + 1) > Noisy * typical && Enumerable.Range(line + 1, LeastSide).All(inner => fromEnd(inner) > Noisy * typical))
                {
                    return line + 1;
                }
            }

            return 0;
        }

        (int before, int after) = (StripLength(line => changes[line]), StripLength(line => changes[^(line + 1)]));
        return before + after + LeastSide > changes.Length ? (0, changes.Length) : (before, changes.Length - before - after);
    }

    /// <summary>Whether a box is noisy throughout, and ends in a straight edge wherever a strip begins, as no object on a clipped ground does.</summary>
    private static bool IsPicture(EllipseImage image, PixelRegion box, PixelRegion area)
    {
        bool Ends(int x, int y, int count, int along, int outwards) =>
            Enumerable.Range(0, count).Select(i => y * image.Width + x + i * along).Count(at => image.Values[at] != image.Values[at + outwards]) >= Nearly * count;
        int stride = image.Width;
        return box.Width >= LeastShare * area.Width && box.Height >= LeastShare * area.Height
            && Changes(image.Values, box.Y * stride + box.X, stride, box, isByRow: true).Count(changes => changes >= LeastNoise * box.Width) >= Nearly * box.Height
            && (box.Y == area.Y || Ends(box.X, box.Y, box.Width, 1, -stride)) && (box.Bottom == area.Bottom || Ends(box.X, box.Bottom - 1, box.Width, 1, stride))
            && (box.X == area.X || Ends(box.X, box.Y, box.Height, stride, -1)) && (box.Right == area.Right || Ends(box.Right - 1, box.Y, box.Height, stride, 1));
    }
}
