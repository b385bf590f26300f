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

    private readonly float[] samples = new float[Rays * (2 * Half + 1)], column = new float[Rays], profile = new float[2 * Half + 1];
    private int rays;

    /// <summary>Null where chance or texture could have given it.</summary>
    public Blob? Read(Trace trace)
    {
        if (!BeatsChance(trace))
        {
            return null;
        }

        Contour contour = new(trace, map.Raster);
        (double X, double Y, double NormalX, double NormalY)[] places = Sample(contour);
        (int inner, int outer) = map.OfRidges ? (Shore(-1), Shore(1)) : (End(-1), End(1));
        double height = map.OfRidges ? profile[Half] - profile[outer] : profile[inner] - profile[outer];
        double slope = map.OfRidges ? Math.Min(height, profile[Half] - profile[inner]) / 3 : (profile[Half - 1] - profile[Half + 1]) / (2 * Step);
        double salience = slope / Math.Min(Texture(places, inner - 2, 0.5), Texture(places, outer + 2, 0.5));
        if (!(height > 0 && salience > LeastSalience))
        {
            return null;
        }

        // The gaps of a texture are as round as a rough object, but their edges are no stronger than those around them.
        bool isCluttered = trace.Misfit > Math.Max(TellingMisfit * trace.Outline.Radius, trace.Support > Whole ? WholeMisfit : 0)
            && slope < LeastOverClutter * (Texture(places, outer + 3, Clutter) + Texture(places, outer / 2 + Half + 1, Clutter) + Texture(places, 2 * Half, Clutter)) / 3;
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
    private (double X, double Y, double NormalX, double NormalY)[] Sample(Contour contour)
    {
        int[] seen = [.. contour.Seen];
        rays = Math.Min(Rays, seen.Length);
        (double X, double Y, double NormalX, double NormalY)[] places = [.. Enumerable.Range(0, rays).Select(ray => contour.At(seen[ray * seen.Length / rays]))];
        for (int k = 0; k < profile.Length; k++)
        {
            double offset = Math.Max((k - Half) * Step * contour.Bin, -contour.Outline.SemiMinorAxis);
            for (int ray = 0; ray < rays; ray++)
            {
                column[ray] = samples[k * Rays + ray] = contour.Trace.Sign * map.Raster.Sample(places[ray].X + offset * places[ray].NormalX, places[ray].Y + offset * places[ray].NormalY);
            }

            profile[k] = Quantile(0.5);
        }

        return places;
    }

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
    private double Texture((double X, double Y, double NormalX, double NormalY)[] places, int k, double share)
    {
        (Raster raster, int at) = (map.Raster, Math.Clamp(k, 1, 2 * Half - 1));
        double offset = (at - Half) * Step * raster.Bin;
        for (int ray = 0; ray < rays; ray++)
        {
            (double x, double y, double nx, double ny) = places[ray];
            (x, y) = (x + offset * nx, y + offset * ny);
            double along = (raster.Sample(x - ny * raster.Bin, y + nx * raster.Bin) - raster.Sample(x + ny * raster.Bin, y - nx * raster.Bin)) / 2;
            column[ray] = (float)double.Hypot(along, samples[(at + 1) * Rays + ray] - samples[(at - 1) * Rays + ray] - profile[at + 1] + profile[at - 1]);
        }

        return Quantile(share) + 1e-9;
    }

    /// <summary>The standard deviation of a side from profile to profile, by the range that holds four fifths of them.</summary>
    private double Scatter(int k)
    {
        samples.AsSpan(k * Rays, rays).CopyTo(column);
        return (Quantile(0.9) - Quantile(0.1)) / 2.56;
    }

    private float Quantile(double share)
    {
        column.AsSpan(0, rays).Sort();
        return column[(int)(share * rays)];
    }
}
