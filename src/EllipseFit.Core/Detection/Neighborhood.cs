using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Which ellipses of a frame reach into each other's pixels, and which are close enough to need one joint fit.</summary>
internal sealed class Neighborhood
{
    // A joint fit's cost grows with the square of its members; in a larger clump each part takes the others' light as known.
    private const int LargestGroup = 6;

    private readonly int[][] neighbors;

    public unsafe Neighborhood(ObjectParameters[] guesses, PixelRegion area, NeighborRules rules, Workers workers)
    {
        // Side by side, since each is read again for every neighbour.
        using Arena.Scope scope = Arena.Current.Open();
        (Outline Outline, double Width)* things = Arena.Current.Rent<(Outline, double)>(guesses.Length);
        (OutlineIndex index, List<(double Gap, int First, int Second)> contacts) = (new(area), []);
        PixelRegion Reach(int own) => things[own].Outline.Bounds(3 * things[own].Width + 2);
        for (int own = 0; own < guesses.Length; own++)
        {
            things[own] = (guesses[own].Outline, guesses[own].EdgeWidth);
            index.Add(Reach(own));
        }

        neighbors = workers.Map(guesses.Length, own =>
        {
            Span<int> near = index.Near(Reach(own));
            int count = 0;
            foreach (int other in near)
            {
                (int first, int second) = (Math.Min(own, other), Math.Max(own, other));
                (double gap, double widths) = (own == other ? double.NaN : things[second].Outline.GapTo(things[first].Outline), things[own].Width + things[other].Width);
                near[count] = other;
                count += gap < 3 * widths + 2 ? 1 : 0;
                if (gap < widths && own == second && rules.AreAlike(guesses[own], guesses[other]))
                {
                    lock (contacts)
                    {
                        contacts.Add((gap / widths, first, second));
                    }
                }
            }

            return near[..count].ToArray();
        });
        Groups = Join(guesses.Length, contacts);
    }

    public int[][] Groups { get; }

    public int[] Of(int item) => neighbors[item];

    private static int[][] Join(int count, List<(double Gap, int First, int Second)> contacts)
    {
        int[][] groupOf = new int[count][];
        for (int i = 0; i < count; i++)
        {
            groupOf[i] = [i];
        }

        contacts.Sort();
        foreach ((_, int first, int second) in contacts)
        {
            if (groupOf[first] != groupOf[second] && groupOf[first].Length + groupOf[second].Length <= LargestGroup)
            {
                int[] joined = [.. groupOf[first], .. groupOf[second]];
                Array.ForEach(joined, member => groupOf[member] = joined);
            }
        }

        return [.. groupOf.Where((group, item) => group[0] == item)];
    }
}
