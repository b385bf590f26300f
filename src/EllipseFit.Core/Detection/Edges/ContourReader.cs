using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Tests a trace against chance, and reads the levels and the width of its edge from profiles across it.</summary>
internal sealed class ContourReader(Pyramid pyramid, EdgeMap map, EdgeTracer tracer)
{
    // In the level's pixels: how far apart two edge points are independent, and how far from an outline chance is measured.
    private const double Independent = 2, Aside = 3;

    // The edges of smoothed noise are up to about this many times steeper than the slopes beside them.
    private const double LeastSalience = 3;

    // No texture follows an ellipse within this share of its radius, or within this many pixels along this share of its outline.
    private const double TellingMisfit = 0.015, WholeMisfit = 0.16, Whole = 0.85;

    // The quantile of the slopes outside a looser outline that stands for the edges there, and how many times steeper its own must be.
    private const double Clutter = 0.75, LeastOverClutter = 2;

    // As a share of the contrast: the spread of a side that one level still describes.
    private const double EvenScatter = 0.08;

    // An edge has ended where its slope has fallen to this share.
    private const float Foot = 0.12f;

    // In widths of its wall: a smaller ring is only the space around something.
    private const double LeastHollow = 1.5;

    private const int Rays = 24, Half = 16;
    private const double Step = 0.5;

    // The rays' places and normals, and their samples step by step.
    private readonly Floats[] xs = new Floats[Vectors], ys = new Floats[Vectors], normalXs = new Floats[Vectors], normalYs = new Floats[Vectors];
    private readonly Floats[] samples = new Floats[Vectors * (2 * Half + 1)], column = new Floats[Vectors];
    private readonly float[] profile = new float[2 * Half + 1];
    private int rays;

    private static int Vectors => (Rays + Lanes.Width - 1) / Lanes.Width;

    /// <summary>Null where chance or texture could have given it.</summary>
    public Blob? Read(Trace trace)
    {
        if (!BeatsChance(trace))
        {
            return null;
        }

        Contour contour = new(trace, map.Raster);
        Sample(contour);
        (int inner, int outer) = map.OfRidges ? (Shore(-1), Shore(1)) : (End(-1), End(1));
        double height = map.OfRidges ? profile[Half] - profile[outer] : profile[inner] - profile[outer];
        double slope = map.OfRidges ? Math.Min(height, profile[Half] - profile[inner]) / 3 : (profile[Half - 1] - profile[Half + 1]) / (2 * Step);
        double salience = slope / Math.Min(Texture(inner - 2, 0.5), Texture(outer + 2, 0.5));
        if (!(height > 0 && salience > LeastSalience))
        {
            return null;
        }

        // The gaps of a texture are as round as a rough object, but their edges are no stronger than those around them.
        bool isCluttered = trace.Misfit > Math.Max(TellingMisfit * trace.Outline.Radius, trace.Support > Whole ? WholeMisfit : 0)
            && slope < LeastOverClutter * (Texture(outer + 3, Clutter) + Texture(outer / 2 + Half + 1, Clutter) + Texture(2 * Half, Clutter)) / 3;
        (Raster raster, int top) = (map.Raster, map.OfRidges ? Half : inner);
        double noise = pyramid.NoiseAt(contour.Outline.X, contour.Outline.Y) * raster.NoiseGain, scatter = Scatter(outer);
        double wall = map.OfRidges ? (HalfWidth(-1, inner) + HalfWidth(1, outer)) * raster.Bin : 0;
        if (contour.Outline.SemiMinorAxis < LeastHollow * wall)
        {
            return null;
        }

        double width = Math.Max(map.OfRidges ? 0.3 * wall : raster.Bin * height / (slope * Math.Sqrt(Math.Tau)), Math.Sqrt(raster.Variance + 0.15));
        EdgeReading reading = new(contour.Outline, trace.Sign * profile[top], trace.Sign * profile[outer], width, raster.Variance)
        {
            Scatter = scatter,
            Support = trace.Support,
            Visible = (double)trace.InView / contour.Places,
            Noise = noise,
        };
        return new(reading, trace.Sign, pyramid.Scale)
        {
            Wall = wall,
            Core = map.OfRidges ? (profile[inner] - profile[outer]) / height : 0,
            Contour = contour with { Salience = salience, IsInClutter = isCluttered, IsEven = Math.Max(scatter, Scatter(top)) < Math.Max(EvenScatter * height, 2 * noise) },
        };
    }

    /// <summary>Whether fewer than one of all the ellipses that a level can hold would find as many points among the edges nearby.</summary>
    private bool BeatsChance(Trace trace)
    {
        double Chance(double offset) => trace.Outline.SemiMinorAxis + offset > 2 && tracer.Look(trace.Outline.Grow(offset), trace.Sign) is var beside ? (beside.Seen + 1.0) / (beside.InView + 2) : 1;
        double found = Math.Min(trace.Support, 0.999), chance = Math.Min(Chance(Aside), Chance(-Aside));
        double trials = Math.PI * (trace.Outline.Sxx + trace.Outline.Syy) / Independent * trace.InView / trace.Sightings.Length;

        // Chernoff's bound on the binomial tail. There are about as many ellipses as the square of the pixels.
        double surprise = trials * (found * Math.Log(found / chance) + (1 - found) * Math.Log((1 - found) / (1 - chance)));
        return found > chance && surprise > 2 * Math.Log((double)map.Raster.Width * map.Raster.Height);
    }

    /// <summary>Takes profiles outwards across the places that were seen, signed so that the object is high, and their median.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Sample(Contour contour)
    {
        (Raster raster, Trace trace) = (map.Raster, contour.Trace);
        rays = Math.Min(Rays, trace.Seen);
        for (int place = 0, seen = 0, ray = 0; ray < rays; place++)
        {
            if (trace.Sightings[place] == Sighting.Seen && seen++ == ray * trace.Seen / rays)
            {
                (double x, double y, double nx, double ny) = contour.At(place);
                (Lane(xs, ray), Lane(ys, ray), Lane(normalXs, ray), Lane(normalYs, ray)) = ((float)x, (float)y, (float)nx, (float)ny);
                ray++;
            }
        }

        for (int k = 0; k < profile.Length; k++)
        {
            float offset = (float)Math.Max((k - Half) * Step * contour.Bin, -contour.Outline.SemiMinorAxis);
            for (int i = 0; i < Vectors; i++)
            {
                samples[k * Vectors + i] = Used(i, raster.Sample(xs[i] + normalXs[i] * offset, ys[i] + normalYs[i] * offset) * trace.Sign);
            }
        }

        for (int k = 0; k < profile.Length; k++)
        {
            profile[k] = Quantile(samples.AsSpan(k * Vectors, Vectors), 0.5);
        }
    }

    private static ref float Lane(Floats[] vectors, int index) => ref MemoryMarshal.Cast<Floats, float>(vectors.AsSpan())[index];

    [MethodImpl(Lanes.Inline)]
    private Floats Used(int vector, Floats values) => Vector.ConditionalSelect(Vector.LessThan(Lanes.Index, new Floats(rays - vector * Lanes.Width)), values, Quantiles.Absent);

    /// <summary>Where a step levels off, or the next one begins.</summary>
    private int End(int way)
    {
        float Fall(int at) => profile[at - 1] - profile[at + 1];
        int k = Half + 2 * way;
        while (Math.Abs(k - Half) < Half - 2 && Fall(k) > Foot * Fall(Half) && Fall(k + way) < 1.05f * Fall(k))
        {
            k += way;
        }

        return k;
    }

    /// <summary>Where the ground beside a line begins.</summary>
    private int Shore(int way)
    {
        int k = Half + 3 * way;
        while (Math.Abs(k - Half) < Half - 2 && profile[k] - profile[k + way] > Foot / 4 * (profile[Half] - profile[k]))
        {
            k += way;
        }

        return k;
    }

    private double HalfWidth(int way, int shore)
    {
        (float level, int k) = ((profile[Half] + profile[shore]) / 2, Half);
        while (k + way != shore && profile[k + way] > level)
        {
            k += way;
        }

        return Step * (Math.Abs(k - Half) + Math.Clamp((profile[k] - level) / (profile[k] - profile[k + way] + 1e-12), 0, 1));
    }

    /// <summary>A quantile of the slope at some distance from the edge, less what all the profiles share, in the level's pixels.</summary>
    [MethodImpl(Lanes.Hot)]
    private double Texture(int k, double share)
    {
        (Raster raster, int at) = (map.Raster, Math.Clamp(k, 1, 2 * Half - 1));
        for (int i = 0; i < Vectors; i++)
        {
            (Floats nx, Floats ny) = (normalXs[i] * raster.Bin, normalYs[i] * raster.Bin);
            (Floats x, Floats y) = (xs[i] + nx * (float)((at - Half) * Step), ys[i] + ny * (float)((at - Half) * Step));
            Floats along = (raster.Sample(x - ny, y + nx) - raster.Sample(x + ny, y - nx)) * 0.5f;
            Floats across = samples[(at + 1) * Vectors + i] - samples[(at - 1) * Vectors + i] - new Floats(profile[at + 1] - profile[at - 1]);
            column[i] = Used(i, Vector.SquareRoot(along * along + across * across));
        }

        return Quantile(column, share) + 1e-9;
    }

    /// <summary>The standard deviation of a side from profile to profile, by the range that holds four fifths of them.</summary>
    private double Scatter(int k) => (Quantile(samples.AsSpan(k * Vectors, Vectors), 0.9) - Quantile(samples.AsSpan(k * Vectors, Vectors), 0.1)) / 2.56;

    private float Quantile(ReadOnlySpan<Floats> values, double share) => Quantiles.At(values, (int)(share * rays));
}
