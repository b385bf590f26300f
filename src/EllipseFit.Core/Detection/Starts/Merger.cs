using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Noise can give one ellipse a waist. Blobs that touch become one start wherever one ellipse leaves nothing but noise.</summary>
internal static class Merger
{
    /// <summary>The starts for some blobs. The first blob's start, or the one that took it in, comes first.</summary>
    public static List<ObjectParameters> ToStarts(Observation observation, List<Blob> blobs, Workers workers)
    {
        ObjectParameters?[] starts = workers.Map<Blob, ObjectParameters?>(blobs, blob => blob.ToParameters(observation.Setup));
        int[] faint = [.. Enumerable.Range(0, blobs.Count).Where(i => blobs[i].IsFaint(observation.Setup))];
        Neighborhood neighborhood = new([.. faint.Select(i => starts[i]!)], observation.Area, new NeighborRules(isRobust: false), workers);
        foreach (int[] group in neighborhood.Groups.Where(group => group.Length > 1))
        {
            int[] members = [.. group.Select(i => faint[i]).Order()];
            if (!TryMerge(members) && members.Length > 2)
            {
                foreach (int first in members)
                {
                    _ = members.Any(second => second > first && TryMerge([first, second]));
                }
            }
        }

        return [.. starts.OfType<ObjectParameters>()];

        bool TryMerge(int[] members)
        {
            if (members.Any(member => starts[member] is null) || Join([.. members.Select(member => starts[member]!)]) is not ObjectParameters joined)
            {
                return false;
            }

            ObjectParameters[] others = [.. starts.Where((start, i) => start is not null && !members.Contains(i) && IsNear(start, joined))!];
            Solution solution = GroupFit.Run(observation, [joined], new Surroundings(others, [], IsCluttered: true), workers.Cancellation)[0];
            if (solution is not { ResidualsAreNoise: true, HasOutliers: false, Estimate.IsEllipse: true })
            {
                return false;
            }

            Array.ForEach(members, member => starts[member] = null);
            starts[members[0]] = solution.Answer;
            return true;
        }
    }

    private static bool IsNear(ObjectParameters other, ObjectParameters own) => other.Outline.GapTo(own.Outline) < 3 * (own.EdgeWidth + other.EdgeWidth) + 2;

    /// <summary>The ellipse with the parts' joint moments, or null where they fill too little of it to be one.</summary>
    private static ObjectParameters? Join(ObjectParameters[] parts)
    {
        double area = parts.Sum(part => part.Outline.Area);
        double Mean(Func<Outline, double> value) => parts.Sum(part => part.Outline.Area * value(part.Outline)) / area;
        (double x, double y) = (Mean(o => o.X), Mean(o => o.Y));
        Outline outline = new Moments(
            area,
            x,
            y,
            Mean(o => o.HalfWidth * o.HalfWidth / 4 + (o.X - x) * (o.X - x)),
            Mean(o => o.Sxy * (o.Sxx + o.Syy) / 4 + (o.X - x) * (o.Y - y)),
            Mean(o => o.HalfHeight * o.HalfHeight / 4 + (o.Y - y) * (o.Y - y))).ToOutline(0);
        ObjectParameters largest = parts.MaxBy(part => part.Outline.Area)!;
        return outline.IsValid && area > 0.4 * outline.Area ? largest with { Outline = outline, Size = null, Blur = Math.Max(largest.Blur, 0.3 * outline.SemiMinorAxis) } : null;
    }
}
