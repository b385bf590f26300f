using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection;

/// <summary>Which ellipses of a frame reach into each other's pixels, and which are close enough to need one joint fit.</summary>
internal sealed class Neighborhood
{
    // A joint fit's cost grows with the square of its members; in a larger clump each part takes the others' light as known.
    private const int LargestGroup = 6;

    // Null for an ellipse that stands alone: a large field has so many that their lists would burden the garbage collector.
    private readonly List<int>?[] neighbors;

    public Neighborhood(IReadOnlyList<ObjectParameters> guesses, PixelRegion area, NeighborRules rules)
    {
        neighbors = new List<int>[guesses.Count];
        OutlineIndex index = new(area);
        List<int> near = [];
        List<(double Gap, int First, int Second)> contacts = [];
        for (int i = 0; i < guesses.Count; i++)
        {
            PixelRegion reach = guesses[i].Outline.Bounds(3 * guesses[i].EdgeWidth + 2);
            foreach (int j in index.Near(reach, near))
            {
                double gap = guesses[i].Outline.GapTo(guesses[j].Outline);
                double widths = guesses[i].EdgeWidth + guesses[j].EdgeWidth;
                if (gap < 3 * widths + 2)
                {
                    (neighbors[i] ??= []).Add(j);
                    (neighbors[j] ??= []).Add(i);
                }

                if (gap < widths && rules.AreAlike(guesses[i], guesses[j]))
                {
                    contacts.Add((gap / widths, j, i));
                }
            }

            index.Add(reach);
        }

        Groups = Join(guesses.Count, contacts);
    }

    public int[][] Groups { get; }

    public IReadOnlyList<int> Of(int item) => neighbors[item] ?? (IReadOnlyList<int>)[];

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
