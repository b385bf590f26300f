using EllipseFit.Detection.Search;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Spots;

/// <summary>The sources of a field, whose light is always taken out of its residual, and who lies near whom.</summary>
internal sealed class SpotCatalog(SpotField field)
{
    private const int LargestGroup = 5;

    // Spots whose contours are nearer than this, where 1 is touching, pull at each other's fits.
    private const double Coupled = 1.15;

    // A spot that is this many times wider than another is only its sky.
    private const double SkyRatio = 5;

    // The fits of spots whose widths differ by more than this hardly depend on each other.
    private const double CoupledRatio = 2.5;

    private readonly List<Source> entries = [];
    private readonly List<int> near = [];
    private OutlineIndex index = new(field.Area);

    public List<Source> Sources { get; } = [];

    public static bool AreAlikeInSize(Spot a, Spot b, double ratio = SkyRatio) =>
        a.Outline.Determinant < ratio * ratio * b.Outline.Determinant && b.Outline.Determinant < ratio * ratio * a.Outline.Determinant;

    public void Add(Source source)
    {
        field.Explain(source.Spot);
        Sources.Add(source);
        Enter(source);
    }

    public void Remove(Source source)
    {
        field.Restore(source.Spot);
        source.IsGone = true;
    }

    /// <summary>Lists a source again, where it may have moved to.</summary>
    public void Enter(Source source)
    {
        entries.Add(source);
        index.Add(SpotWindow.Around(source.Spot.Outline).Bounds(1));
    }

    /// <summary>Forgets the sources that are gone, and puts the brightest first.</summary>
    public void Tidy()
    {
        Source[] kept = [.. Sources.Where(source => !source.IsGone).OrderByDescending(source => Math.Abs(source.Spot.Peak))];
        Sources.Clear();
        Sources.AddRange(kept);
        entries.Clear();
        index = new(field.Area);
        Sources.ForEach(Enter);
    }

    /// <summary>The sources whose windows reach an outline.</summary>
    public List<Source> Near(Outline outline)
    {
        List<Source> found = [];
        foreach (int item in index.Near(outline.Bounds(1), near))
        {
            if (!entries[item].IsGone && !found.Contains(entries[item]))
            {
                found.Add(entries[item]);
            }
        }

        return found;
    }

    /// <summary>Those that would be fitted together with a spot, the closest first.</summary>
    public IEnumerable<Source> Company(Spot spot) =>
        Near(spot.Outline).Where(other => other.Spot != spot && AreAlikeInSize(spot, other.Spot, CoupledRatio) && spot.Separation(other.Spot) < Coupled)
            .OrderBy(other => spot.Separation(other.Spot)).Take(LargestGroup - 1);

    /// <summary>Parts the sources into groups for joint fits, the brightest first. Where a crowd is too large, its loosest links are cut.</summary>
    public List<Source[]> Groups()
    {
        Tidy();
        Dictionary<Source, List<Source>> groups = Sources.ToDictionary(source => source, source => new List<Source> { source });
        foreach ((Source a, Source b) in Sources.SelectMany(source => Company(source.Spot).Select(other => (source, other))).OrderBy(pair => pair.source.Spot.Separation(pair.other.Spot)).ToArray())
        {
            if ((groups[a], groups[b]) is var (into, from) && into != from && into.Count + from.Count <= LargestGroup)
            {
                into.AddRange(from);
                from.ForEach(member => groups[member] = into);
            }
        }

        return [.. Sources.Select(source => groups[source]).Distinct().Select(group => group.ToArray())];
    }
}
