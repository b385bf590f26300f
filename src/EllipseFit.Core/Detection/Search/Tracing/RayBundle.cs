using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>One vector of rays along an outline's normals, each with the steepest fall that it meets. Levels are multiplied by the sign.</summary>
internal struct RayBundle
{
    /// <summary>Samples on each ray, so that the range either side is 7.5 spacings.</summary>
    public const int Samples = 16;

    /// <summary>Where the fall is steepest.</summary>
    public Floats X, Y;

    /// <summary>The levels where the fall starts and ends, the lowest level past it, and its slope per sample.</summary>
    public Floats Inside, Outside, Lowest, Slope;

    /// <summary>Set for the rays whose edge lies inside the frame.</summary>
    public Vector<int> Seen;

    /// <param name="sign">+1 where the inside is brighter.</param>
    [MethodImpl(Lanes.Hot)]
    [SkipLocalsInit]
    public unsafe void Cast(in Raster raster, in Outline rough, in Floats cos, in Floats sin, int sign, float spacing)
    {
        (float xx, float xy, float yy) = ((float)rough.Sxx, (float)rough.Sxy, (float)rough.Syy);
        (Floats stepX, Floats stepY) = (cos * yy - sin * xy, sin * xx - cos * xy);
        Floats scale = Floats.One / Vector.SquareRoot(stepX * stepX + stepY * stepY);
        (stepX, stepY) = (stepX * scale * spacing, stepY * scale * spacing);

        // Inwards a ray stops at the middle, and spends the rest of its samples outside.
        Floats inwards = Lanes.Min(scale * ((xx * yy - xy * xy) / spacing) + new Floats(0.5f), new Floats((Samples - 1) / 2f));
        Floats x = Lanes.All(rough.X) + cos * xx + sin * xy - inwards * stepX;
        Floats y = Lanes.All(rough.Y) + cos * xy + sin * yy - inwards * stepY;
        Floats* values = stackalloc Floats[Samples + 2];
        values++;
        raster.SampleAlong(x, y, stepX, stepY, sign, values, Samples);
        (values[-1], values[Samples]) = (values[0], values[Samples - 1]);
        Floats at = Steepest(values, inwards, out Floats position);
        FindEnds(values, at);
        (X, Y) = (Lanes.MulAdd(position, stepX, x), Lanes.MulAdd(position, stepY, y));
        position = Lanes.Max(position, inwards) + new Floats(0.7f);
        (x, y, PixelRegion area) = (Lanes.MulAdd(position, stepX, x), Lanes.MulAdd(position, stepY, y), raster.Area);
        Seen = Vector.GreaterThan(x, new Floats(area.X - 0.5f)) & Vector.LessThan(x, new Floats(area.Right - 0.5f))
            & Vector.GreaterThan(y, new Floats(area.Y - 0.5f)) & Vector.LessThan(y, new Floats(area.Bottom - 0.5f));
    }

    /// <summary>The sample at the best peak of the slope, nearer ones preferred; 0 where nothing falls.</summary>
    [MethodImpl(Lanes.Inline)]
    private unsafe Floats Steepest(Floats* values, Floats expected, out Floats position)
    {
        Floats best = default, at = default, peak = default, lean = default, bend = Floats.One;
        (Floats before, Floats slope, Floats place) = (values[-1] - values[1], values[0] - values[2], Floats.One);
        for (nint k = 1; k < Samples - 1; k++, place += Floats.One)
        {
            Floats after = values[k] - values[k + 2];
            Floats away = (place - expected) * 0.16f;
            Floats score = slope / Lanes.MulAdd(away, away, Floats.One);
            Vector<int> isBest = Vector.GreaterThan(score, best) & Vector.GreaterThanOrEqual(slope, Lanes.Max(before, after));
            (best, at, peak) = (Vector.ConditionalSelect(isBest, score, best), Vector.ConditionalSelect(isBest, place, at), Vector.ConditionalSelect(isBest, slope, peak));
            (lean, bend) = (Vector.ConditionalSelect(isBest, after - before, lean), Vector.ConditionalSelect(isBest, slope + slope - before - after, bend));
            (before, slope) = (slope, after);
        }

        Slope = peak * 0.5f;
        position = Vector.ConditionalSelect(Vector.GreaterThan(at, Floats.Zero), at + lean / Lanes.MulAdd(bend, new Floats(2), new Floats(1e-20f)), expected);
        return at;
    }

    /// <summary>Follows the fall both ways from its steepest sample until it levels off.</summary>
    [MethodImpl(Lanes.Inline)]
    private unsafe void FindEnds(Floats* values, Floats at)
    {
        Floats gentle = Slope * 0.06f;
        (Floats top, Floats bottom, Floats lowest) = (values[0], values[Samples - 1], values[Samples - 1]);
        Floats place = Floats.One;
        for (nint k = 1, back = Samples - 2; k < Samples - 1; k++, back--, place += Floats.One)
        {
            Vector<int> isPast = Vector.GreaterThan(new Floats(Samples - 1) - place, at);
            top = Vector.ConditionalSelect(Vector.LessThan(place, at) & Vector.LessThanOrEqual(values[k - 1] - values[k], gentle), values[k], top);
            bottom = Vector.ConditionalSelect(isPast & Vector.LessThanOrEqual(values[back] - values[back + 1], gentle), values[back], bottom);
            lowest = Lanes.Min(Vector.ConditionalSelect(isPast, values[back], lowest), lowest);
        }

        (Inside, Outside, Lowest) = (top, Vector.ConditionalSelect(Vector.GreaterThan(at, Floats.Zero), bottom, top), lowest);
    }
}
