using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Detection.Search;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>
/// Draws a rough outline onto the nearest edge of its polarity. It asks only where that edge is and which way it runs, so
/// a crease between two things serves as well as a step down to the background.
/// </summary>
internal sealed unsafe class RimTracer(Pyramid pyramid, CalmSlopes calm)
{
    public const int Rays = 32;

    // Samples on each side of the outline, and how many of their spacings make a radius.
    private const int Steps = 6, StepsInRadius = 14, Samples = 2 * Steps + 3;

    private const int MostPasses = 5;

    // The stiffness of an outline whose shape is not known.
    private const double Supple = 0.02;

    // Between these supports, a second look at another smoothing can change the verdict.
    private const double Hopeless = 0.35, Clean = 0.85;

    // A rim whose rays agree less at the first pass, or at a later one, hardly ever ends as a plausible one.
    private const double FirstPromise = 0.3, LaterPromise = 0.4;

    // An edge gets the coarser look if it is less prominent than this, and this much wider than the smoothing, which it can then afford.
    private const double Noisy = 28, Soft = 1.3;

    // In pixels: the coarser look would blur a smaller thing away, and the finer one would be the same as the first.
    private const double LeastCoarseRadius = 5, LeastFineRadius = 12;

    // In pixels: closer samples only repeat each other.
    private const double FinestSpacing = 0.5;

    // As a share of the radius: an edge this far off counts half. A hexagon stays within it, and a square does not.
    private const double Tolerance = 0.1;

    private static readonly Floats[] Cosines = Turn(MathF.Cos), Sines = Turn(MathF.Sin);

    private static int Vectors => Rays / Lanes.Width;

    /// <summary>Null where there is no such edge.</summary>
    /// <param name="leastSlope">Gives up at once where the median slope along the rough outline is no higher.</param>
    /// <param name="mayGiveUp">Whether only a plausible rim is of any use.</param>
    public Rim? Trace(Outline rough, int sign, double leastSlope = 0, bool mayGiveUp = false) =>
        Trace(rough, sign, Supple, leastSlope, 1, mayGiveUp) is Rim first ? LookAgain(first, Supple) ?? first : null;

    /// <summary>A rim that passes a test. A coarser look may have closed its creases, so it does not overrule the first.</summary>
    /// <param name="stiffness">The weight of the rough outline's shape, as a share of the edge's.</param>
    public Rim? Trace(Outline rough, int sign, double stiffness, double leastSlope, Predicate<Rim> test)
    {
        if (Trace(rough, sign, stiffness, leastSlope, 1, mayGiveUp: false) is not Rim first)
        {
            return null;
        }

        Rim best = LookAgain(first, stiffness) ?? first;
        return test(best) ? best : best.Smoothing > first.Smoothing && test(first) ? first : null;
    }

    /// <summary>Null unless another smoothing shows more of the edge.</summary>
    private Rim? LookAgain(Rim first, double stiffness)
    {
        if (first.Support is not (> Hopeless and < Clean))
        {
            return null;
        }

        // Noise hides an edge's direction from a fine look, and a coarse look closes a narrow crease.
        double radius = first.Outline.Radius, zoom = first.Prominence < Noisy && first.Width > Soft * Math.Sqrt(first.Smoothing) ? 2 : 0.5;
        return radius > (zoom > 1 ? LeastCoarseRadius : LeastFineRadius) && Trace(first.Outline, first.Sign, stiffness, 0, zoom, mayGiveUp: false) is Rim second && second.Support > first.Support ? second : null;
    }

    /// <param name="zoom">The smoothing, over the usual one for a thing of its size.</param>
    [MethodImpl(Lanes.Warm)]
    [SkipLocalsInit]
    private Rim? Trace(Outline rough, int sign, double stiffness, double leastSlope, double zoom, bool mayGiveUp)
    {
        Floats* memory = stackalloc Floats[Fan.Rows * Vectors];
        Fan fan = new(memory);
        Outline outline = rough;
        for (int pass = 0; ; pass++)
        {
            double spacing = Math.Max(Math.Min(zoom, 1.3) * outline.Radius / StepsInRadius, FinestSpacing);
            Raster raster = pyramid.For(Math.Max(zoom * Math.Max(outline.Radius / StepsInRadius, 1), 1));
            int visible = 0;
            for (int i = 0; i < Vectors; i++)
            {
                Cast(fan, raster, outline, i, sign, (float)spacing, pass == 0 ? 0.2f : 0.35f);
                visible -= Vector.Sum(fan.Seen[i]);
            }

            float slope = visible < Rays / 3 ? 0 : Quantile(fan, fan.Slope, visible, 0.5);
            if (!(slope > (pass == 0 ? leastSlope : 0)) || Fit(fan, outline, rough, stiffness, slope, pass == 0 ? 2.5 : 1.2) is not Outline next || next.DistanceTo(rough) > rough.SemiMajorAxis || next.SemiMinorAxis < 2 || (mayGiveUp && Agreeing(fan) < (pass == 0 ? FirstPromise : LaterPromise) * visible))
            {
                return null;
            }

            bool isSettled = next.DistanceTo(outline) < 0.4 * spacing;
            outline = next;
            if (isSettled || pass == MostPasses - 1)
            {
                return Describe(fan, raster, outline, sign, spacing, slope, visible);
            }
        }
    }

    private static Floats[] Turn(Func<float, float> part) =>
        MemoryMarshal.Cast<float, Floats>(Enumerable.Range(0, Rays).Select(i => part(MathF.Tau * i / Rays)).ToArray()).ToArray();

    [MethodImpl(Lanes.Inline)]
    private static Floats Closeness(Floats distance, double tolerance) => Floats.One / (Floats.One + Square(Square(distance * (float)(1 / tolerance))));

    [MethodImpl(Lanes.Inline)]
    private static Floats Square(Floats value) => value * value;

    /// <summary>How many rays the last fit rested on.</summary>
    private static float Agreeing(Fan fan)
    {
        Floats sum = default;
        for (int i = 0; i < Vectors; i++)
        {
            sum += fan.Weight[i];
        }

        return Vector.Sum(sum);
    }

    private static double ToleranceOf(Outline outline) => Tolerance * outline.Radius + 0.2;

    /// <param name="shyness">Per sample: how much a nearer edge is preferred to a steeper one.</param>
    [MethodImpl(Lanes.Hot)]
    [SkipLocalsInit]
    private void Cast(Fan fan, in Raster raster, in Outline outline, int i, int sign, float spacing, float shyness)
    {
        (Floats cos, Floats sin, float xx, float xy, float yy) = (Cosines[i], Sines[i], (float)outline.Sxx, (float)outline.Sxy, (float)outline.Syy);
        (Floats stepX, Floats stepY) = (cos * yy - sin * xy, sin * xx - cos * xy);
        Floats scale = new Floats(spacing) / Vector.SquareRoot(stepX * stepX + stepY * stepY);
        (stepX, stepY) = (stepX * scale, stepY * scale);
        (Floats x, Floats y) = (Lanes.All(outline.X) + cos * xx + sin * xy, Lanes.All(outline.Y) + cos * xy + sin * yy);
        Floats* values = stackalloc Floats[Samples];
        raster.SampleAlong(x - stepX * (Steps + 1), y - stepY * (Steps + 1), stepX, stepY, sign, values, Samples);
        (Floats best, Floats at, Floats slope, Floats lean, Floats bend) = (default, default, default, default, Floats.One);
        (Floats before, Floats fall, Floats away) = (values[0] - values[2], values[1] - values[3], new(1 - Steps));
        for (nint k = 2; k < Samples - 2; k++, away += Floats.One)
        {
            Floats after = values[k] - values[k + 2], score = fall / Lanes.MulAdd(away * away, new Floats(shyness * shyness), Floats.One);
            Vector<int> isBest = Vector.GreaterThan(score, best) & Vector.GreaterThanOrEqual(fall, Lanes.Max(before, after));
            (best, at, slope) = (Vector.ConditionalSelect(isBest, score, best), Vector.ConditionalSelect(isBest, away, at), Vector.ConditionalSelect(isBest, fall, slope));
            (lean, bend) = (Vector.ConditionalSelect(isBest, after - before, lean), Vector.ConditionalSelect(isBest, fall + fall - before - after, bend));
            (before, fall) = (fall, after);
        }

        at += lean / Lanes.MulAdd(bend, new Floats(2), new Floats(1e-20f));
        (Floats inside, Floats outside) = (values[0], values[Samples - 1]);
        for (int k = 1; k <= Steps; k++)
        {
            (inside, outside) = (Lanes.Max(inside, values[k]), Lanes.Min(outside, values[Samples - 1 - k]));
        }

        (x, y, PixelRegion area) = (x + at * stepX, y + at * stepY, raster.Area);
        raster.SampleAlong(x - stepY, y + stepX, stepY + stepY, -(stepX + stepX), 1, values, 2);
        Floats across = values[0] - values[1];
        fan.Alignment[i] = slope * slope / (slope * slope + across * across + new Floats(1e-20f));
        (fan.X[i], fan.Y[i], fan.Slope[i], fan.Inside[i], fan.Outside[i]) = (x, y, slope * (0.5f / spacing), inside, outside);
        fan.Seen[i] = Vector.GreaterThan(Lanes.Min(x - new Floats(area.X), y - new Floats(area.Y)), new Floats(spacing))
            & Vector.GreaterThan(Lanes.Min(new Floats(area.Right - 1) - x, new Floats(area.Bottom - 1) - y), new Floats(spacing))
            & (pyramid.HasGaps ? pyramid.IsClearOfGaps(x, y, spacing) : Vector<int>.AllBitsSet);
    }

    /// <summary>How far a ray's edge is one that runs along the outline: all of it from a third of the usual slope, and none of it at 45°.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Floats Trust(Fan fan, int i, float slope) => Lanes.Where(fan.Seen[i], Lanes.Clamp(fan.Slope[i] * (3 / slope), 0, 1) * Lanes.Clamp(fan.Alignment[i] * 2.2f - new Floats(1.1f), 0, 1));

    [MethodImpl(Lanes.Hot)]
    private Outline? Fit(Fan fan, Outline start, Outline rough, double stiffness, float slope, double looseness)
    {
        Outline? outline = start;
        for (int round = 0; round < 2 && outline is Outline current; round++, looseness = 1.2)
        {
            RadiusField field = new(current, default);
            for (int i = 0; i < Vectors; i++)
            {
                fan.Weight[i] = Trust(fan, i, slope) * Closeness(field.Distance(fan.X[i], fan.Y[i]), looseness * ToleranceOf(current));
            }

            outline = PointFit.Through(new(fan.X, Vectors), new(fan.Y, Vectors), new(fan.Weight, Vectors), rough with { X = current.X, Y = current.Y }, stiffness) is Outline fitted ? pyramid.Shape.Nearest(fitted) : null;
        }

        return outline;
    }

    private static float Quantile(Fan fan, Floats* values, int visible, double share)
    {
        for (int i = 0; i < Vectors; i++)
        {
            fan.Scratch[i] = Vector.ConditionalSelect(fan.Seen[i], values[i], Quantiles.Absent);
        }

        return Quantiles.Of(new(fan.Scratch, Vectors), visible, share);
    }

    [MethodImpl(Lanes.Hot)]
    private Rim Describe(Fan fan, in Raster raster, Outline outline, int sign, double spacing, float slope, int visible)
    {
        RadiusField field = new(outline, default);
        Floats support = default, trusted = default, squares = default, falls = default, drops = default;
        for (int i = 0; i < Vectors; i++)
        {
            (Floats distance, Floats trust) = (field.Distance(fan.X[i], fan.Y[i]), Trust(fan, i, slope));
            Floats share = trust * Closeness(distance, ToleranceOf(outline));
            (support, trusted, squares) = (support + share, trusted + trust, squares + trust * distance * distance);
            (falls, drops) = (falls + share * fan.Slope[i], drops + share * (fan.Inside[i] - fan.Outside[i]));

            // The points wind outwards, so that they cover the middle half evenly.
            Floats radius = Vector.SquareRoot((Lanes.Index * Vectors + new Floats(i + 0.5f)) * (0.25f / Rays));
            (Floats cos, Floats sin, Floats step) = (Cosines[i] * radius, Sines[i] * radius, Lanes.All(spacing));
            (Floats x, Floats y) = (Lanes.All(outline.X) + cos * (float)outline.Sxx + sin * (float)outline.Sxy, Lanes.All(outline.Y) + cos * (float)outline.Sxy + sin * (float)outline.Syy);
            fan.Weight[i] = Vector.SquareRoot(Square(raster.Sample(x + step, y) - raster.Sample(x - step, y)) + Square(raster.Sample(x, y + step) - raster.Sample(x, y - step)));
        }

        return new(outline, sign)
        {
            Support = Vector.Sum(support) / visible,
            Visible = (double)visible / Rays,
            Roughness = Math.Sqrt(Vector.Sum(squares) / Vector.Sum(trusted)),
            Clarity = slope * 2 * spacing / (Quantiles.Of(new(fan.Weight, Vectors), Rays, 0.5) + 1e-9),
            Prominence = slope / calm.TextureOf(raster),
            Inside = sign * Quantile(fan, fan.Inside, visible, 0.5),
            Outside = sign * Quantile(fan, fan.Outside, visible, 0.25),
            Width = Vector.Sum(drops) / (Vector.Sum(falls) * Math.Sqrt(Math.Tau)),
            Smoothing = raster.Variance + raster.Bin * raster.Bin / 6.0 + spacing * spacing / 3,
        };
    }

    /// <summary>What the rays have met, as a row of vectors for each quantity. It lies on the stack, so any thread may trace.</summary>
    private readonly struct Fan(Floats* start)
    {
        public const int Rows = 9;

        public Floats* X => start;

        public Floats* Y => start + Vectors;

        public Floats* Slope => start + 2 * Vectors;

        public Floats* Inside => start + 3 * Vectors;

        public Floats* Outside => start + 4 * Vectors;

        public Floats* Alignment => start + 5 * Vectors;

        public Floats* Weight => start + 6 * Vectors;

        public Floats* Scratch => start + 7 * Vectors;

        public Vector<int>* Seen => (Vector<int>*)(start + 8 * Vectors);
    }
}
