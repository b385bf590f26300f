using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>
/// Cells whose walls touch, as in a foam, look like packed discs. Only a cell at the rim shows that its wall has the
/// ground on both sides, and the cells that it touches, and theirs in turn, are then walled alike.
/// </summary>
internal static class SharedWalls
{
    // Of the outline: a wall must run this far in one piece, which the space between packed discs never does.
    private const double LeastFree = 0.4;

    // As a share of the contrast: levels that differ by less are the same.
    private const double SameLevel = 0.25;

    /// <summary>The blobs, with each such cell as a ring.</summary>
    public static ProposalIndex Around(ProposalIndex blobs, List<Blob> contours, PixelRegion area)
    {
        Dictionary<Blob, Blob> rings = new(ReferenceEqualityComparer.Instance);
        foreach (Blob wall in contours.Where(contour => contour is { Wall: > 0, Contour.IsExact: true } && LongestRun(contour.Contour) > LeastFree))
        {
            if (Array.FindAll(blobs.Near(wall), blob => blob.IsClean && blob.Outline.DistanceTo(wall.Outline) < wall.Wall) is [Blob first] && IsCell(first, wall) && !rings.ContainsKey(first))
            {
                double offset = wall.Outline.Radius - first.Outline.Radius;
                Blob Ring(Blob cell) => wall with { Edge = wall.Edge with { Outline = cell.Outline.Grow(offset), Support = cell.Edge.Support }, Contour = null };
                for (Queue<Blob> cells = new([first]); cells.TryDequeue(out Blob? cell);)
                {
                    foreach (Blob other in blobs.Near(Ring(cell)).Where(other => IsCell(other, wall) && Math.Abs(cell.Outline.GapTo(other.Outline) - 4 * offset) < wall.Wall))
                    {
                        if (rings.TryAdd(other, Ring(other)))
                        {
                            cells.Enqueue(other);
                        }
                    }
                }
            }
        }

        // The spaces between cells are no objects.
        bool IsSpace(Blob blob) => !rings.ContainsKey(blob)
            && blobs.Near(blob).Count(cell => rings.TryGetValue(cell, out Blob? ring) && blob.Outline.Area < ring.Outline.Area && ring.Outline.GapTo(blob.Outline) < 2 * ring.Wall) >= 2;
        return rings.Count == 0 ? blobs : new(area, blobs.All.Where(blob => !IsSpace(blob)).Select(blob => rings.GetValueOrDefault(blob, blob)));
    }

    private static bool IsCell(Blob blob, Blob wall) =>
        blob is { IsClean: true, Wall: 0 } && blob.Sign != wall.Sign && Math.Abs(blob.Edge.Inside - wall.Edge.Outside) < SameLevel * wall.Edge.Contrast;

    /// <summary>The share of an outline that lies between two gaps, at most.</summary>
    private static double LongestRun(Contour contour) => contour.Gaps.Count == 0 ? 1 : contour.Gaps
        .Select((gap, i) => (contour.Gaps[(i + 1) % contour.Gaps.Count].First - gap.First - gap.Count + 2.0 * contour.Places) % contour.Places).Max() / contour.Places;
}
