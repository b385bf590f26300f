using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Spots;

/// <summary>The entry to the search for spots, which have no edge for the other searches to find.</summary>
internal static class SpotFinder
{
    /// <summary>Every spot of a wanted size, by y and then x; null if the interior is not a spot's.</summary>
    public static List<Solution>? All(Observation observation, SizeRange sizes, CancellationToken cancellation) =>
        observation.Setup.Interior.HasEdge ? null
        : Search(observation, observation.Area, cancellation) is SpotRows rows
            ? [.. rows.Sources.Where(source => sizes.Holds(source.Spot.Outline)).Select(source => rows.Of(source, isAlone: false)).OrderBy(row => (row.Estimate.Outline.Y, row.Estimate.Outline.X))]
            : [];

    /// <summary>The spot that stands out most, or the one on a start, or none; null if the interior is not a spot's.</summary>
    public static Solution[]? One(Observation observation, SizeRange sizes, Ellipse? initial, CancellationToken cancellation)
    {
        if (observation.Setup.Interior.HasEdge)
        {
            return null;
        }

        Outline? start = initial is Ellipse ellipse ? observation.Area.Admit(Outline.From(ellipse)) : null;
        SpotRows? rows = Search(observation, start?.Bounds(3 * start.Value.SemiMajorAxis + 24).Intersect(observation.Area) ?? observation.Area, cancellation);
        IEnumerable<Source> wanted = rows?.Sources.Where(source => sizes.Holds(source.Spot.Outline)) ?? [];
        Source? chosen = start is Outline near
            ? wanted.Where(source => IsOn(near, source.Spot.Outline)).MinBy(source => source.Spot.Outline.DistanceTo(near))
            : wanted.MaxBy(source => source.Spot.Strength);
        return chosen is null ? [] : [rows!.Of(chosen, isAlone: start is null)];
    }

    private static bool IsOn(Outline start, Outline spot) =>
        Math.Abs(Math.Log(spot.Radius / start.Radius)) < Math.Log(5) && Math.Min(start.SignedDistance(spot.X, spot.Y), spot.SignedDistance(start.X, start.Y)) < 2;

    private static SpotRows? Search(Observation observation, PixelRegion area, CancellationToken cancellation)
    {
        if (observation.Setup.IsBlank)
        {
            return null;
        }

        SpotSearch search = new(observation, area, cancellation);
        search.Run();
        return new(search, cancellation);
    }
}
