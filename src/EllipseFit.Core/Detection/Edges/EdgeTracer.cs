using System.Numerics;
using System.Runtime.CompilerServices;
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
    private const int MostRounds = 6, FewestPlaces = 24, MostPlaces = PointCloud.Capacity / 2;

    // By the number of places, made when first needed.
    private static readonly Floats[]?[] Turns = new Floats[MostPlaces + 1][];

    private readonly PointCloud cloud = new();

    // Along the normal. A close look takes the first three.
    private static ReadOnlySpan<float> Offsets => [0, 0.7f, -0.7f, 1.4f, -1.4f, 2.1f, -2.1f];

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

    /// <summary>At each place, takes the first point that agrees with the outline: along the normal from near to far, and then in the pixels around.</summary>
    [MethodImpl(Lanes.Hot)]
    [SkipLocalsInit]
    private unsafe Trace Look(Outline outline, int sign, float tolerance)
    {
        Sighting[] sightings = new Sighting[Math.Clamp((int)(2 * (outline.Sxx + outline.Syy)), FewestPlaces, MostPlaces)];
        (Floats[] turn, int steps, int row) = (Turns[sightings.Length] ??= Turn(sightings.Length), tolerance < Reach ? 3 : 7, map.CellOf(0, 1));
        (float xx, float xy, float yy, float lastX, float lastY) = ((float)outline.Sxx, (float)outline.Sxy, (float)outline.Syy, map.Raster.Width - 1, map.Raster.Height - 1);
        (float misfit, float skew, EdgeMap own) = (0, 0, map);
        ReadOnlySpan<EdgePoint> points = own.Points;
        Floats* place = stackalloc Floats[4];
        Vector<int>* cells = stackalloc Vector<int>[Offsets.Length + 4];
        cloud.Clear();
        for (int first = 0, v = 0; first < sightings.Length; first += Lanes.Width, v += 2)
        {
            (Floats cos, Floats sin) = (turn[v], turn[v + 1]);
            (Floats x, Floats y, Floats nx, Floats ny) = (Lanes.All(outline.X) + (cos * xx + sin * xy), Lanes.All(outline.Y) + (cos * xy + sin * yy), cos * yy - sin * xy, sin * xx - cos * xy);
            uint inView = Lanes.Bits(Vector.GreaterThanOrEqual(Lanes.Min(Lanes.Min(x, y), Lanes.Min(new Floats(lastX) - x, new Floats(lastY) - y)), Floats.One)
                & Vector.LessThan(Lanes.Index, new Floats(sightings.Length - first)));
            Floats scale = new Floats(-sign) / Vector.SquareRoot(nx * nx + ny * ny);
            (nx, ny) = (nx * scale, ny * scale);
            place[0] = x;
            place[1] = y;
            place[2] = nx;
            place[3] = ny;
            for (int k = 0; k < steps; k++)
            {
                cells[k] = Lanes.ToWhole(Lanes.Clamp(y + ny * Offsets[k] + new Floats(0.5f), 0, lastY)) * row + Lanes.ToWhole(Lanes.Clamp(x + nx * Offsets[k] + new Floats(0.5f), 0, lastX));
            }

            // The normal can slip between two pixels of a slanting edge.
            Vector<int> corner = Lanes.ToWhole(y) * row + Lanes.ToWhole(x);
            cells[steps] = corner;
            cells[steps + 1] = corner + Vector<int>.One;
            cells[steps + 2] = corner + new Vector<int>(row);
            cells[steps + 3] = corner + new Vector<int>(row + 1);
            for (; inView != 0; inView &= inView - 1)
            {
                int lane = BitOperations.TrailingZeroCount(inView);
                float* at = (float*)place + lane;
                if (hasGaps && IsMasked(at[0], at[Lanes.Width]))
                {
                    continue;
                }

                // The cells are all read first, since a branch on each cannot be predicted.
                int* cell = (int*)cells + lane;
                uint filled = own.Has(cell[0]) | own.Has(cell[Lanes.Width]) << 1 | own.Has(cell[2 * Lanes.Width]) << 2 | own.Has(cell[3 * Lanes.Width]) << 3
                    | own.Has(cell[4 * Lanes.Width]) << 4 | own.Has(cell[5 * Lanes.Width]) << 5 | own.Has(cell[6 * Lanes.Width]) << 6;
                filled |= steps == 3 ? 0 : own.Has(cell[7 * Lanes.Width]) << 7 | own.Has(cell[8 * Lanes.Width]) << 8 | own.Has(cell[9 * Lanes.Width]) << 9 | own.Has(cell[10 * Lanes.Width]) << 10;
                sightings[first + lane] = Sighting.Missing;
                for (; filled != 0; filled &= filled - 1)
                {
                    ref readonly EdgePoint point = ref points[own.IndexOf(cell[BitOperations.TrailingZeroCount(filled) * Lanes.Width])];
                    (float ux, float uy) = (at[2 * Lanes.Width], at[3 * Lanes.Width]);
                    (float along, float distance) = (point.Along(ux, uy), (point.X - at[0]) * ux + (point.Y - at[Lanes.Width]) * uy);
                    if (along > Agreement & Math.Abs(distance) < tolerance & point.Ridge * sign >= 0)
                    {
                        (sightings[first + lane], misfit, skew) = (Sighting.Seen, misfit + distance * distance, skew + Math.Abs(1 - along * along));
                        cloud.Add(point);
                        break;
                    }
                }
            }
        }

        return new(outline, sign, sightings, Math.Sqrt(misfit / Math.Max(cloud.Count, 1)), Math.Sqrt(skew / Math.Max(cloud.Count, 1)));
    }

    /// <summary>Vectors of cosines and of sines in turn, at even steps round a circle.</summary>
    private static Floats[] Turn(int places) =>
    [
        .. Enumerable.Range(0, (places + Lanes.Width - 1) / Lanes.Width * 2).Select(v =>
            new Floats([.. Enumerable.Range(v / 2 * Lanes.Width, Lanes.Width).Select(i => (float)(v % 2 == 0 ? Math.Cos(Math.Tau * i / places) : Math.Sin(Math.Tau * i / places)))])),
    ];

    /// <summary>At a mask's shore an edge may be only the filling's.</summary>
    private bool IsMasked(double column, double row)
    {
        (double x, double y) = map.Raster.ToFrame(column, row);
        int reach = map.Raster.Bin;
        return !(observation.Has(x - reach, y - reach) && observation.Has(x + reach, y + reach) && observation.Has(x - reach, y + reach) && observation.Has(x + reach, y - reach));
    }
}
