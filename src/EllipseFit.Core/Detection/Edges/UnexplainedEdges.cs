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

    private const byte OnEdge = 1, InBright = 2;

    [MethodImpl(Lanes.Hot)]
    public static bool AreIn(Pyramid pyramid, List<Blob> blobs)
    {
        if (blobs.Exists(blob => blob.Outline.Radius > 4 && !(blob.IsClean && blob.Edge.Width < WidestSingle)))
        {
            return true;
        }

        using Arena.Scope scope = Arena.Current.Open();
        (Raster raster, PixelRegion area) = (pyramid.Levels[0], pyramid.Area);
        Span<byte> isKnown = Arena.Current.RentSpan<byte>((raster.Height / RowStep + 1) * raster.Stride);
        isKnown.Clear();
        float faintest = blobs.Count == 0 ? 0 : float.MaxValue;
        foreach (Blob blob in blobs)
        {
            faintest = Math.Min(faintest, (float)(blob.Edge.Contrast / (Math.Sqrt(Math.Tau) * blob.Edge.Width)));
            Paint(isKnown, raster, blob.Outline.Translate(-area.X, -area.Y), Flank * blob.Edge.Width + 1 + blob.Wall / 2, blob.Sign > 0);
        }

        double count = 0, kept = 1 - 1 / Math.Max(FewestRows, (double)Window / raster.Width);
        for (int y = 0; y < raster.Height && count < LeastPixels; y += RowStep)
        {
            count *= kept;
            for (int x = 0; x + Lanes.Width <= raster.Width; x += Lanes.Width)
            {
                float least = Math.Max(OfFaintest * faintest, OfNoise * EdgeMap.LeastSlope(pyramid, raster, x, y));
                Floats squared = EdgeMap.SquaredSlope(raster.Row(y) + x, raster.Stride);
                Vector<int> isSteep = Vector.GreaterThan(squared, new Floats(least * least));
                for (int lane = 0; isSteep != default && lane < Lanes.Width; lane++)
                {
                    byte place = isKnown[y / RowStep * raster.Stride + x + lane];
                    count += place != OnEdge && squared[lane] > least * least * (place == InBright ? BrightNoise * BrightNoise : 1)
                        && (area.Count < Window || GoesOn(raster.Row(y) + x + lane, raster.Stride)) ? 1 : 0;
                }
            }
        }

        return count >= LeastPixels;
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
        PixelRegion bounds = outer.Bounds(0).Intersect(new(0, 0, width, raster.Height));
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
