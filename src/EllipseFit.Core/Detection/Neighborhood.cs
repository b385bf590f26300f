using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection;

/// <summary>Which ellipses of a frame reach into each other's pixels, and which are close enough to need one joint fit.</summary>
internal sealed class Neighborhood
{
    // A joint fit's cost grows with the square of its members; in a larger clump each part takes the others' light as known.
    private const int LargestGroup = 6;

    private readonly List<int>[] neighbors;

    public Neighborhood(IReadOnlyList<Guess> guesses, PixelRegion area, Func<Guess, Guess, bool>? mayJoin = null)
    {
        neighbors = new List<int>[guesses.Count];
        OutlineIndex index = new(area);
        List<int> near = [];
        List<(double Gap, int First, int Second)> contacts = [];
        for (int i = 0; i < guesses.Count; i++)
        {
            neighbors[i] = [];
            PixelRegion reach = guesses[i].Outline.Bounds(3 * guesses[i].EdgeWidth + 2);
            foreach (int j in index.Near(reach, near))
            {
                double gap = guesses[i].Outline.GapTo(guesses[j].Outline);
                double widths = guesses[i].EdgeWidth + guesses[j].EdgeWidth;
                if (gap < 3 * widths + 2)
                {
                    neighbors[i].Add(j);
                    neighbors[j].Add(i);
                }

                if (gap < 0.75 * widths && AreAlike(guesses[i], guesses[j]) && mayJoin?.Invoke(guesses[i], guesses[j]) != false)
                {
                    contacts.Add((gap / widths, j, i));
                }
            }

            index.Add(reach);
        }

        Groups = Join(guesses.Count, contacts);
    }

    public int[][] Groups { get; }

    /// <summary>Whether one lies wholly inside the other, as a hole in a washer does.</summary>
    public static bool Encloses(Outline outer, Outline inner) => outer.Area > inner.Area && outer.ShareOf(inner, 1) == 1;

    public IReadOnlyList<int> Of(int item) => neighbors[item];

    /// <summary>A joint fit shares its blur and background.</summary>
    private static bool AreAlike(Guess first, Guess second) =>
        first.Contrast / second.Contrast is > 0.15 and < 7 && first.EdgeWidth / second.EdgeWidth is > 0.33 and < 3
        && first.Outline.Area / second.Outline.Area is > 0.05 and < 20 && !Encloses(first.Outline, second.Outline) && !Encloses(second.Outline, first.Outline);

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
