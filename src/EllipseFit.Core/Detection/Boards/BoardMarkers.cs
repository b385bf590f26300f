using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>Reads the larger or hollow dots with which a board marks its way up.</summary>
internal sealed class BoardMarkers(Outline[] dots, Func<int, DotTraits> traits)
{
    // Of a dot's radius: a hole is at least this large, and at most this far from its centre.
    private const double SmallestHole = 0.15, OffCenter = 0.2;

    // Markers whose radii differ by less than this share are alike. A hole counts as a dot half as large again.
    private const double SameSize = 0.15, HollowSize = 0.4;

    private readonly Lazy<DotTree> tree = new(() => new(dots));

    /// <summary>The ellipses of the other polarity in the middle of a dot.</summary>
    public int[] HolesOf(int dot) =>
        Array.FindAll(
            tree.Value.Nearest(dots[dot], OffCenter, SmallestHole * dots[dot].Radius, dots[dot].Radius, stackalloc int[4]).ToArray(),
            hole => traits(hole).HasCenter && traits(hole).IsBright != traits(dot).IsBright);

    /// <summary>
    /// Of the turns that map a board onto itself, the one that has its largest marker at (0, 0). Failing that, its markers lie
    /// as far left and then as high as they can, so that every view agrees. Failing that, it starts nearest the image's corner.
    /// </summary>
    /// <param name="turns">Each lists the same dots, in the order of the places.</param>
    public Node[] Choose(Node[][] turns, (int Row, int Column)[] places, Func<Node, Misfit> misfitOf)
    {
        Node[] members = turns[0];
        HashSet<int> hollow = [.. members.Select(node => node.Dot).Where(dot => traits(dot).IsRing || HolesOf(dot).Length > 0)];
        Dictionary<int, double> sizes = members.ToDictionary(node => node.Dot, node =>
            misfitOf(node) is { IsMarker: true } misfit ? misfit.Size : 4 * hollow.Count <= members.Length && hollow.Contains(node.Dot) ? HollowSize : 0);

        double largest = turns.Max(turn => sizes[turn[0].Dot]);
        Node[][] best = Array.FindAll(turns, turn => sizes[turn[0].Dot] > largest - SameSize);
        foreach (int place in Enumerable.Range(0, places.Length).OrderBy(place => places[place].Column))
        {
            best = Array.FindAll(best, turn => sizes[turn[place].Dot] > 0) is { Length: > 0 } marked ? marked : best;
        }

        return best.MinBy(turn => double.Hypot(dots[turn[0].Dot].X + 0.5, dots[turn[0].Dot].Y + 0.5))!;
    }
}
