using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Follows a seed or a rough outline to the edge that it belongs to, from coarse to fine.</summary>
internal sealed class BlobTracer(Pyramid pyramid)
{
    // Below this the frame's own pixels are the limit.
    private const double FinestSpacing = 0.5;

    private const int MostProbes = 7;

    // A single hot pixel has an edge of a smaller radius; an ellipse 3 pixels across, a larger one.
    private const double LeastRadius = 1.05;

    private readonly FloodRecord floods = new(pyramid);

    /// <summary>The edge around a seed at first sight and at last, or null where it is only texture or part of an edge. Any thread may ask.</summary>
    public (EdgeReading First, EdgeReading Last)? Probe(Seed seed)
    {
        Outline rough = Outline.Circle(seed.X, seed.Y, seed.Radius);
        double spacing = SpacingFor(seed.Radius / 4, 4 * seed.Strength, rough);
        if (EdgeProbe.Read(pyramid, rough, seed.Sign, spacing, seed.IsOutstanding ? 0 : 0.45f) is not { Support: >= 0.35, Open: <= 0.5 } first || !StandsOut(first, seed, seed.IsOutstanding ? 0.4 : 0.7))
        {
            return null;
        }

        EdgeReading edge = Refine(first, seed.Sign, spacing, first.Outline.DistanceTo(rough));
        bool standsOut = StandsOut(edge, seed, 1);
        return edge.Outline.Radius >= LeastRadius && (seed.IsOutstanding ? standsOut || (seed.Level >= 2 && StandsOut(first, seed, 0.7)) : standsOut && edge.Support >= 0.6) ? (first, edge) : null;
    }

    /// <summary>Adds the blob that a probed seed lies in, or all those of its clump.</summary>
    public void Trace(Seed seed, EdgeReading first, EdgeReading edge, List<Blob> found)
    {
        bool standsOut = StandsOut(edge, seed, 1), isWhole = edge.IsTight && IsOfShape(edge.Outline) && standsOut;
        if (isWhole || (!TraceRegion(seed, first, edge.Width, found) && edge is { Support: >= 0.7, Open: <= 0.3, Visible: >= 0.4 } && standsOut && !IsStreak(edge) && !IsScenery(edge, edge.Outline)))
        {
            found.Add(new Blob(edge, seed.Sign, pyramid.Scale));
        }
    }

    /// <summary>The blob whose edge lies within a few spacings of an outline.</summary>
    public Blob? Trace(Outline rough, int sign, double spacing) =>
        EdgeProbe.Read(pyramid, rough, sign, Math.Max(spacing, FinestSpacing)) is EdgeReading first
            ? new Blob(Refine(first, sign, Math.Max(spacing, FinestSpacing), first.Outline.DistanceTo(rough)), sign, pyramid.Scale)
            : null;

    /// <summary>Among others as strong, a blob must have even surroundings to be more than a grain of their texture.</summary>
    private static bool StandsOut(EdgeReading edge, Seed seed, double strictness)
    {
        bool isShapely = edge.Support > 0.9 && edge.Outline.SemiMinorAxis > 3.5 && edge.Width < 0.4 * edge.Outline.SemiMinorAxis;
        double scatters = seed.IsOutstanding ? (isShapely || seed.Level >= 2 ? 2.5 : 4) : isShapely ? 4 : edge.Scatter < 1.5 * edge.Noise ? 4.5 : 10;
        return edge.Contrast > strictness * Math.Max(4 * edge.Noise, scatters * edge.Scatter);
    }

    /// <summary>Whether it is a piece of a line or of some shading, which an ellipse fits loosely or not at all.</summary>
    private static bool IsStreak(EdgeReading edge) =>
        edge.Width > 1.5 * edge.Outline.SemiMinorAxis + 1 || (edge.Outline.SemiMajorAxis > 3.5 * edge.Outline.SemiMinorAxis && (edge.Support < 0.9 || edge.Open > 0.1));

    /// <summary>Rays measure a large thing well, so one that they do not bear out is not worth its costly fit.</summary>
    private static bool IsScenery(EdgeReading edge, Outline outline) => outline.SemiMajorAxis > 30
        && (edge.Support - edge.Open / 2 < (edge.Visible < 1 ? 0.88 : outline.SemiMajorAxis > 60 ? 0.72 : 0.55)
            || edge.Outline.DistanceTo(outline) > 0.3 * outline.SemiMajorAxis);

    private bool IsOfShape(Outline outline) => pyramid.Shape.Nearest(outline).DistanceTo(outline) < 0.15 * outline.Radius;

    /// <summary>Floods from a seed to half its height, or higher where that leaks. False where it finds no shore.</summary>
    private bool TraceRegion(Seed seed, EdgeReading first, double width, List<Blob> found)
    {
        int level = seed.Level;
        double noise = pyramid.NoiseAt(seed.X, seed.Y);
        while (level > Math.Max(0, seed.Level - 2) && first.Contrast > 12 * noise * pyramid.Levels[level - 1].NoiseGain && 4 * pyramid.Levels[level - 1].Bin > width)
        {
            level--;
        }

        double radius = seed.Radius / pyramid.Levels[level].Bin;
        for (double height = 0.5; height < (seed is { IsOutstanding: true, Level: >= 2 } && first is { Support: > 0.6, Open: < 0.35 } ? 0.8 : 0.6); height += 0.2)
        {
            using Arena.Scope scope = Arena.Current.Open();
            double cut = first.Outside + height * (first.Inside - first.Outside);
            if (floods.Recall(pyramid.Levels[level], seed, cut, 0.08 * first.Contrast) is bool wasContained)
            {
                if (wasContained)
                {
                    return true;
                }

                continue;
            }

            (Raster raster, int reach, int largest) = (pyramid.Levels[level], (int)(16 + 8 * radius), (int)(80 + 30 * radius * radius));
            Spill spill = new(Arena.Current, raster, seed.X, seed.Y, seed.Sign, cut, reach, largest);
            floods.Remember(raster, spill, cut);
            if (spill.IsContained && new Flood(Arena.Current, raster, seed.X, seed.Y, seed.Sign, cut, reach, largest) is { IsContained: true } flood)
            {
                List<Lobe> lobes = Clump.Split(pyramid, flood, cut, first.Inside - first.Outside);
                foreach (Lobe lobe in lobes)
                {
                    AddLobe(lobe, lobes.Count > 1 && seed.IsOutstanding ? 0.3 : 0.45, seed, first, flood.Raster.Bin, found);
                }

                return true;
            }
        }

        return false;
    }

    private void AddLobe(Lobe lobe, double leastSupport, Seed seed, EdgeReading first, int bin, List<Blob> found)
    {
        Outline outline = lobe.Outline;
        double spacing = SpacingFor(Math.Max(0.5 * bin, 0.08 * outline.SemiMinorAxis), first.Contrast, outline);
        if (lobe.Support < leastSupport || outline.Radius < Math.Max(LeastRadius, 0.3 * seed.Radius) || Trace(outline, seed.Sign, spacing)?.Edge is not EdgeReading edge)
        {
            return;
        }

        if (IsScenery(edge, outline))
        {
            return;
        }

        // Rays cannot place the tips of a thin shape, or the hidden side of a lobe.
        bool agrees = edge.Support >= 0.85 && edge.Outline.DistanceTo(outline) < (edge.IsTight ? 0.5 : 0.15) * outline.SemiMajorAxis + 0.5 * bin;

        // A coarse flood swells a small sharp thing, or runs two together. Then only the rays' own outline can be a thing.
        bool isSwollen = !agrees && bin > 1.5 * edge.Width && SmoothingArtifacts.IsPartlyBare(pyramid, outline, edge, seed.Sign);
        if (isSwollen && edge is not { Support: >= 0.7, Open: 0 })
        {
            return;
        }

        edge = agrees || isSwollen ? edge : edge with { Outline = outline, Support = Math.Min(lobe.Support, 0.3 + edge.Support) };
        if (edge.Visible >= 0.3 && StandsOut(edge, seed, 1) && !IsStreak(edge))
        {
            found.Add(new Blob(edge, seed.Sign, pyramid.Scale) { IsWholeRegion = !isSwollen });
        }
    }

    private EdgeReading Refine(EdgeReading edge, int sign, double spacing, double moved)
    {
        for (int probe = 1; probe < MostProbes && edge.Support > 0.35; probe++)
        {
            double ownWidth = Math.Sqrt(Math.Max(edge.Width * edge.Width - edge.Smoothing, 0));
            double next = SpacingFor(Math.Max(Math.Max(0.45 * ownWidth, spacing / 3), Math.Min(moved / 5, spacing)), edge.Contrast, edge.Outline);
            if ((next > 0.7 * spacing && moved < 2 * spacing) || EdgeProbe.Read(pyramid, edge.Outline, sign, next) is not EdgeReading finer)
            {
                break;
            }

            (moved, edge, spacing) = (finer.Outline.DistanceTo(edge.Outline), finer, next);
        }

        return edge;
    }

    /// <summary>The finest spacing, from the wanted one up, at which an edge of this contrast is clear of the noise.</summary>
    private double SpacingFor(double wanted, double contrast, Outline outline)
    {
        double noise = pyramid.NoiseAt(outline.X, outline.Y);
        double spacing = wanted < 0.9 ? Math.Min(Math.Max(wanted, FinestSpacing), 0.7) : wanted;
        while (contrast < 20 * noise * pyramid.For(spacing).NoiseGain && spacing < 0.4 * outline.SemiMinorAxis)
        {
            spacing = Math.Max(1.5 * spacing, 0.9);
        }

        return spacing;
    }
}
