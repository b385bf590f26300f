namespace EllipseFit.Detection.Masks;

/// <summary>Where a contour turns inwards, as it does where two objects meet.</summary>
internal static class Notches
{
    /// <summary>In pixels: the grid alone puts a crack of a convex outline up to about this far behind a chord.</summary>
    public const double GridDepth = 0.9;

    // In cracks to either side. A longer chord would span several objects of a crowd.
    private const int LongestChord = 20;

    // Of notches that are this many cracks apart or fewer, only the deepest counts.
    private const int Apart = 3;

    // The cracks nearest to a notch may belong to either side.
    private const int Trimmed = 2;

    // A shorter arc has no curvature to speak of.
    private const int ShortestArc = 6;

    /// <summary>How far the deepest crack lies behind a chord, in pixels.</summary>
    public static double Deepest(Crack[] contour) => Enumerable.Range(0, contour.Length).Max(i => DepthAt(contour, i, contour.Length / 4));

    /// <summary>The stretches between notches and unseen cracks. A round hole is an object of its own, and gives none.</summary>
    public static IEnumerable<Crack[]> Arcs(Crack[] contour, bool isHole)
    {
        int count = contour.Length;
        double[] depths = [.. Enumerable.Range(0, count).Select(i => DepthAt(contour, i, Math.Min(LongestChord, count / 6)))];
        bool IsNotch(int i) => depths[i] > GridDepth && Enumerable.Range(1, Apart).All(step => depths[i] > depths[(i + step) % count] && depths[i] >= depths[(i - step + count) % count]);
        int[] cuts = [.. Enumerable.Range(0, count).Where(i => !contour[i].IsSeen || IsNotch(i))];
        for (int cut = 0; cut < cuts.Length; cut++)
        {
            int first = cuts[cut] + 1 + Trimmed, length = (cut + 1 < cuts.Length ? cuts[cut + 1] : cuts[0] + count) - Trimmed - first;
            Crack[] arc = [.. Enumerable.Range(first, Math.Max(0, length)).Select(i => contour[i % count])];

            // The side of a gap between objects bulges into it, and that of a round hole does not.
            if (length >= ShortestArc && !(isHole && Depth(arc[0], arc[^1], arc[length / 2]) > GridDepth / 2))
            {
                yield return arc;
            }
        }
    }

    /// <summary>How far a point lies on the inner side of a chord.</summary>
    public static double Depth(Crack from, Crack to, Crack point) =>
        (to.X - from.X, to.Y - from.Y) is var (dx, dy) ? (dx * (point.Y - from.Y) - dy * (point.X - from.X)) / Math.Sqrt(dx * dx + dy * dy) : 0;

    private static double DepthAt(Crack[] contour, int index, int longest)
    {
        double depth = 0;
        for (int reach = 2; reach <= longest; reach += (reach + 1) / 2)
        {
            depth = Math.Max(depth, Depth(contour[(index - reach + contour.Length) % contour.Length], contour[(index + reach) % contour.Length], contour[index]));
        }

        return depth;
    }
}
