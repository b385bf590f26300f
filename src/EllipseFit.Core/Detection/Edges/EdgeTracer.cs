using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Gathers the edge points along a guess and fits them, for as long as that finds more.</summary>
internal sealed class EdgeTracer(EdgeMap map, Observation observation, bool hasGaps)
{
    // In the level's pixels: how far from the outline a point may lie, and how far it is looked for while the outline is a guess.
    private const float Tolerance = 0.8f, Reach = 2;

    // The cosine of the angle within which a point's normal agrees with the outline's: an eighth of all directions.
    private const float Agreement = 0.92f;

    // In the level's pixels. A thinner ellipse has no edge of its own on each side.
    private const double LeastSemiAxis = 2.5;

    private const double LeastCoverage = 0.2, LargestElongation = 12;
    private const int MostRounds = 6;

    private readonly PointCloud cloud = new();

    /// <summary>Null where too little of an edge lies along it.</summary>
    public Trace? Grow(Outline guess, int sign, bool isCircle)
    {
        Trace? best = null;
        for (int round = 0; round < MostRounds && IsPlausible(guess); round++)
        {
            // A wide look finds the rest of the edge, but also other edges, so a close look follows it.
            Trace wide = Look(guess, sign, Reach);
            if (wide.Coverage < LeastCoverage || wide.Seen <= 1.03 * best?.Seen * wide.Sightings.Length / best?.Sightings.Length)
            {
                break;
            }

            Trace? close = Settle(Refit(guess, isCircle), sign, isCircle);
            close = round == 0 && !(close?.Support > 0.9) && Settle(guess, sign, isCircle) is Trace plain && !(close?.Worth > plain.Worth) ? plain : close;
            if (close is null || close.Worth <= best?.Worth)
            {
                break;
            }

            (best, guess) = (close, close.Outline);
        }

        return best?.Coverage >= LeastCoverage ? best : null;
    }

    /// <summary>The edge along an outline as it is.</summary>
    public Trace Look(Outline outline, int sign) => Look(outline, sign, Tolerance);

    private bool IsPlausible(Outline outline) => outline.IsValid && outline.SemiMinorAxis > LeastSemiAxis
        && outline.SemiMajorAxis < Math.Min(LargestElongation * outline.SemiMinorAxis, map.Raster.Width + map.Raster.Height);

    private Outline Refit(Outline outline, bool isCircle) => (isCircle ? cloud.Circle() : cloud.Ellipse(outline)) ?? Outline.Undefined;

    private Trace? Settle(Outline outline, int sign, bool isCircle) =>
        IsPlausible(outline) && Look(outline, sign).Seen > Outline.Size && Refit(outline, isCircle) is var better && IsPlausible(better) ? Look(better, sign) : null;

    [MethodImpl(Lanes.Hot)]
    private Trace Look(Outline outline, int sign, float tolerance)
    {
        Sighting[] sightings = new Sighting[Math.Clamp((int)(2 * (outline.Sxx + outline.Syy)), 24, PointCloud.Capacity / 2)];
        (double turnSin, double turnCos) = Math.SinCos(Math.Tau / sightings.Length);
        (double cos, double sin, double misfit, double skew, Raster raster) = (1, 0, 0, 0, map.Raster);
        ReadOnlySpan<EdgePoint> points = CollectionsMarshal.AsSpan(map.Points);
        cloud.Clear();
        for (int i = 0; i < sightings.Length; i++, (cos, sin) = (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin))
        {
            (double x, double y) = outline.PointAt(cos, sin);
            if (x < 1 || y < 1 || x > raster.Width - 2 || y > raster.Height - 2 || (hasGaps && IsMasked(x, y)))
            {
                continue;
            }

            (double nx, double ny) = (outline.Syy * cos - outline.Sxy * sin, outline.Sxx * sin - outline.Sxy * cos);
            double scale = -sign / Math.Sqrt(nx * nx + ny * ny);
            (float px, float py, float ux, float uy) = ((float)x, (float)y, (float)(nx * scale), (float)(ny * scale));
            sightings[i] = Sighting.Missing;
            int index = -1;
            for (float step = 0; index < 0 && step < tolerance + 0.5f; step = step > 0 ? -step : 0.7f - step)
            {
                index = Match((int)(px + step * ux + 0.5f), (int)(py + step * uy + 0.5f), points);
            }

            // The normal can slip between two pixels of a slanting edge.
            for (int corner = 0; index < 0 && corner < 4; corner++)
            {
                index = Match((int)px + (corner & 1), (int)py + (corner >> 1), points);
            }

            if (index >= 0)
            {
                (float distance, float along) = (Across(points[index]), points[index].Along(ux, uy));
                (sightings[i], misfit, skew) = (Sighting.Seen, misfit + distance * distance, skew + Math.Max(1 - along * along, 0));
                cloud.Add(points[index]);
            }

            [MethodImpl(Lanes.Inline)]
            float Across(in EdgePoint point) => (point.X - px) * ux + (point.Y - py) * uy;

            [MethodImpl(Lanes.Inline)]
            int Match(int column, int row, ReadOnlySpan<EdgePoint> all) =>
                map.At(column, row) is >= 0 and int at && all[at].Along(ux, uy) > Agreement && Math.Abs(Across(all[at])) < tolerance && all[at].Ridge * sign >= 0 ? at : -1;
        }

        return new(outline, sign, sightings, Math.Sqrt(misfit / Math.Max(cloud.Count, 1)), Math.Sqrt(skew / Math.Max(cloud.Count, 1)));
    }

    /// <summary>At a mask's shore an edge may be only the filling's.</summary>
    private bool IsMasked(double column, double row)
    {
        (double x, double y) = map.Raster.ToFrame(column, row);
        int reach = map.Raster.Bin;
        return !(observation.Has(x - reach, y - reach) && observation.Has(x + reach, y + reach) && observation.Has(x - reach, y + reach) && observation.Has(x + reach, y - reach));
    }
}
