using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>A quick look at whether a frame has edges that its blobs do not account for, so that a plain field of dots pays for no more.</summary>
internal static unsafe class UnexplainedEdges
{
    // In edge widths: beyond this an edge's slope is a hundredth of its peak.
    private const double Flank = 3;

    // Of the faintest blob's slope, and of the least slope that an edge map takes: what counts as another edge.
    private const float OfFaintest = 0.04f, OfNoise = 1.7f;

    // In pixels: a wider edge may be two.
    private const double WidestSingle = 2.5;

    // Every so many rows are read, in which the smallest ellipse that edges can find has this many steep pixels.
    private const int RowStep = 3, LeastPixels = 12;

    // Noise gives a few steep pixels in any frame with more than this many. There they must lie along an edge, and their count fades.
    private const int Window = 200_000, FewestRows = 40;

    // Inside a bright object photon noise is up to about this many times its cell's mean.
    private const float BrightNoise = 2;

    // Of those rows, how many one thread takes at a time.
    private const int BandRows = 32;

    private const byte OnEdge = 1, InBright = 2;

    public static bool AreIn(Pyramid pyramid, List<Blob> blobs, Workers workers)
    {
        if (blobs.Exists(blob => blob.Outline.Radius > 4 && !(blob.IsClean && blob.Edge.Width < WidestSingle)))
        {
            return true;
        }

        (Raster raster, PixelRegion area) = (pyramid.Levels[0], pyramid.Area);
        (int[] counts, double kept) = (new int[(raster.Height + RowStep - 1) / RowStep], 1 - 1 / Math.Max(FewestRows, (double)Window / raster.Width));
        float faintest = blobs.Count == 0 ? 0 : (float)blobs.Min(blob => blob.Edge.Contrast / (Math.Sqrt(Math.Tau) * blob.Edge.Width));
        List<Blob>[] bands = [.. counts.Chunk(BandRows).Select(_ => new List<Blob>())];
        foreach (Blob blob in blobs)
        {
            PixelRegion bounds = blob.Outline.Grow(MarginOf(blob)).Bounds(0).Intersect(area);
            for (int band = (bounds.Y - area.Y) / (RowStep * BandRows); !bounds.IsEmpty && band * RowStep * BandRows < bounds.Bottom - area.Y; band++)
            {
                bands[band].Add(blob);
            }
        }

        // One band that has enough by itself settles it, whatever the others have.
        bool isSettled = false;
        workers.ForBands(counts.Length, BandRows, (first, end) =>
        {
            if (!Volatile.Read(ref isSettled))
            {
                Count(pyramid, bands[first / BandRows], OfFaintest * faintest, first, counts.AsSpan(first..end));
                if (AreEnough(counts.AsSpan(first..end), kept))
                {
                    Volatile.Write(ref isSettled, true);
                }
            }
        });
        return AreEnough(counts, kept);
    }

    private static double MarginOf(Blob blob) => Flank * blob.Edge.Width + 1 + blob.Wall / 2;

    /// <param name="kept">The share of the count that lasts from one row to the next.</param>
    private static bool AreEnough(ReadOnlySpan<int> counts, double kept)
    {
        double count = 0;
        for (int row = 0; row < counts.Length && count < LeastPixels; row++)
        {
            count = count * kept + counts[row];
        }

        return count >= LeastPixels;
    }

    /// <summary>The steep pixels that no blob explains, in each of some of the rows that are read.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Count(Pyramid pyramid, List<Blob> blobs, float floor, int first, Span<int> counts)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (Raster raster, PixelRegion area) = (pyramid.Levels[0], pyramid.Area);
        Span<byte> isKnown = Arena.Current.RentSpan<byte>(counts.Length * raster.Stride);
        isKnown.Clear();
        foreach (Blob blob in blobs)
        {
            Paint(isKnown, raster, blob.Outline.Translate(-area.X, -area.Y - first * RowStep), MarginOf(blob), blob.Sign > 0);
        }

        for (int row = 0, y = first * RowStep; row < counts.Length; row++, y += RowStep)
        {
            for (int x = 0; x + Lanes.Width <= raster.Width; x += Lanes.Width)
            {
                float least = Math.Max(floor, OfNoise * EdgeMap.LeastSlope(pyramid, raster, x, y));
                Floats squared = EdgeMap.SquaredSlope(raster.Row(y) + x, raster.Stride);
                uint steep = Lanes.Bits(Vector.GreaterThan(squared, new Floats(least * least))), steeper = Lanes.Bits(Vector.GreaterThan(squared, new Floats(least * least * (BrightNoise * BrightNoise))));
                for (; steep != 0; steep &= steep - 1)
                {
                    int lane = BitOperations.TrailingZeroCount(steep);
                    byte place = isKnown[row * raster.Stride + x + lane];
                    counts[row] += place != OnEdge && (place != InBright || (steeper >> lane & 1) != 0) && (area.Count < Window || GoesOn(raster.Row(y) + x + lane, raster.Stride)) ? 1 : 0;
                }
            }
        }
    }

    /// <summary>An edge is still half as steep two pixels along it, on both sides, and a peak of the noise is not.</summary>
    private static bool GoesOn(float* at, int stride)
    {
        (float dx, float dy) = (at[1] - at[-1], at[stride] - at[-stride]);
        float squared = dx * dx + dy * dy, scale = 2 / MathF.Sqrt(squared);
        int along = (int)MathF.Round(dx * scale) * stride - (int)MathF.Round(dy * scale);
        bool IsSteep(float* other) => (other[1] - other[-1]) * dx + (other[stride] - other[-stride]) * dy > 0.5f * squared;
        return IsSteep(at + along) && IsSteep(at - along);
    }

    private static void Paint(Span<byte> isKnown, in Raster raster, Outline outline, double margin, bool isBright)
    {
        (Outline outer, Outline hole, int width) = (outline.Grow(margin), outline.Grow(-margin), raster.Width);
        PixelRegion bounds = outer.Bounds(0).Intersect(new(0, 0, width, isKnown.Length / raster.Stride * RowStep));
        int Column(double x) => (int)Math.Clamp(Math.Ceiling(x), 0, width);
        for (int row = (bounds.Y + RowStep - 1) / RowStep; row * RowStep < bounds.Bottom; row++)
        {
            (double left, double right) = outer.Chord(row * RowStep);
            (double holeLeft, double holeRight) = hole.IsValid ? hole.Chord(row * RowStep) : (left, left);
            Span<byte> pixels = isKnown[(row * raster.Stride)..];
            (int from, int to) = (Column(Math.Clamp(holeLeft, left, right)), Column(Math.Clamp(holeRight, left, right)));
            pixels[Column(left)..from].Fill(OnEdge);
            pixels[to..Column(right)].Fill(OnEdge);
            if (isBright)
            {
                pixels[from..to].Replace((byte)0, InBright);
            }
        }
    }
}
