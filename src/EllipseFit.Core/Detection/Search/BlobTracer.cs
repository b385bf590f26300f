using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>Follows a seed or a rough outline to the edge that it belongs to, from coarse to fine.</summary>
internal sealed class BlobTracer(Pyramid pyramid)
{
    // Below this the frame's own pixels are the limit.
    private const double FinestSpacing = 0.5;

    private const int MostProbes = 7;

    /// <summary>The blob that a seed lies in, or null where it is only texture or part of an edge.</summary>
    /// <param name="isStrict">False to take whatever is there.</param>
    public Blob? From(Seed seed, bool isStrict)
    {
        double spacing = SpacingFor(seed.Radius / 4, 4 * seed.Strength, seed.X, seed.Y, seed.Radius);
        EdgeReading? first = EdgeProbe.Read(pyramid, Outline.Circle(seed.X, seed.Y, seed.Radius), seed.Sign, spacing);
        if (first is null || (isStrict && !IsPromising(first)))
        {
            return null;
        }

        EdgeReading edge = Refine(first, seed.Sign, spacing, first.Outline.DistanceTo(Outline.Circle(seed.X, seed.Y, seed.Radius)));
        if (edge is not { Support: >= 0.85, Open: 0, Visible: 1 } || edge.Outline.SemiMajorAxis > 2.5 * edge.Outline.SemiMinorAxis)
        {
            double level = (first.Inside + first.Outside) / 2;
            Raster raster = pyramid.Levels[Math.Max(seed.Level - 1, 0)];
            if (Flood.From(raster, seed.X, seed.Y, seed.Sign, level, 80, 900) is Outline region
                && From(region, seed.Sign, Math.Max(raster.Bin * 0.7, 0.1 * region.SemiMinorAxis)) is Blob whole
                && Merit(whole.Edge) > Merit(edge) - 0.02)
            {
                edge = whole.Edge;
            }
        }

        return !isStrict || IsConvincing(edge) ? new Blob(edge, seed.Sign, pyramid.Scale) : null;
    }

    /// <summary>The blob whose edge lies within a few spacings of an outline.</summary>
    public Blob? From(Outline rough, int sign, double spacing) =>
        EdgeProbe.Read(pyramid, rough, sign, Math.Max(spacing, FinestSpacing)) is EdgeReading first
            ? new Blob(Refine(first, sign, Math.Max(spacing, FinestSpacing), first.Outline.DistanceTo(rough)), sign, pyramid.Scale)
            : null;

    public static double Merit(EdgeReading edge) => edge.Support - edge.Open;

    private static bool IsPromising(EdgeReading edge) => edge.Support >= 0.4 && edge.Open <= 0.4 && StandsOut(edge, 0.75);

    private static bool IsConvincing(EdgeReading edge) => edge.Support >= 0.5 && edge.Open <= 0.35 && edge.Visible >= 0.3 && StandsOut(edge, 1);

    /// <summary>Against white noise a faint blob is enough. Texture has blobs of its own, which a real one must far outdo.</summary>
    private static bool StandsOut(EdgeReading edge, double strictness) =>
        edge.Contrast > strictness * (edge.Scatter < 1.5 * edge.Noise ? 3.5 * edge.Noise : 6 * edge.Scatter);

    private EdgeReading Refine(EdgeReading edge, int sign, double spacing, double moved)
    {
        for (int probe = 1; probe < MostProbes; probe++)
        {
            double ownWidth = Math.Sqrt(Math.Max(edge.Width * edge.Width - edge.Smoothing, 0));
            double wanted = Math.Max(Math.Max(0.45 * ownWidth, spacing / 3), Math.Min(moved / 5, spacing));
            double next = SpacingFor(wanted, edge.Contrast, edge.Outline.X, edge.Outline.Y, edge.Outline.SemiMinorAxis);
            if ((next > 0.7 * spacing && moved < 2 * spacing) || EdgeProbe.Read(pyramid, edge.Outline, sign, next) is not EdgeReading finer)
            {
                break;
            }

            (moved, edge, spacing) = (finer.Outline.DistanceTo(edge.Outline), finer, next);
        }

        return edge;
    }

    /// <summary>The finest spacing, from the wanted one up, at which an edge of this contrast is clear of the noise.</summary>
    private double SpacingFor(double wanted, double contrast, double x, double y, double radius)
    {
        double noise = pyramid.NoiseAt(x, y);
        double spacing = Math.Max(wanted, FinestSpacing);
        while (contrast < 14 * noise * pyramid.For(spacing).NoiseGain && spacing < 0.4 * radius)
        {
            spacing = Math.Max(1.5 * spacing, 0.9);
        }

        return spacing;
    }
}
