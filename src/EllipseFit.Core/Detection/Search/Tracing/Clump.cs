using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Part of a flooded region as an ellipse, with the share of its own rim that the wanted shape follows.</summary>
internal readonly record struct Lobe(Outline Outline, double Support);

/// <summary>Describes a flooded region by as few ellipses as follow its rim.</summary>
internal static class Clump
{
    private const double GoodSupport = 0.85;

    // More lobes always follow a rim better, so they must do so by this much, and by a little more for each.
    private const double LeastGain = 0.05, CostOfLobe = 0.025;

    // A region that its waists leave this poorly described, even by ellipses, is scenery.
    private const double Hopeless = 0.1;

    // Beside the largest lobe, a smaller one than this is a fleck of the rim, unless it has a good shape of its own.
    private const double LeastShare = 0.2;

    /// <param name="contrast">Inside less outside, with its sign.</param>
    public static List<Lobe> Split(Pyramid pyramid, in Flood flood, double level, double contrast)
    {
        // A small thing beside a large one hardly shows in the rim of both, but its seed lies at the edge of their ellipse.
        List<Lobe> best = [Describe(pyramid, flood)];
        (double seedX, double seedY) = flood.Raster.ToFrame(flood.Pixels[0].X, flood.Pixels[0].Y);
        bool isSeedAside = best[0].Outline.RelativeRadius(seedX, seedY) > 0.95;
        bool IsSettled() => !(isSeedAside && best.Count == 1) && best.TrueForAll(lobe => lobe.Support >= GoodSupport);

        // A region with so much rim for its area is a thread, with no lobes to find.
        if (IsSettled() || flood.Pixels.Length < Math.Max(24, 1.1 * flood.RimPixels.Length))
        {
            return best;
        }

        WatershedHeights relief = new(flood, level, contrast, flood.Raster.NoiseGain * pyramid.NoiseAt(seedX, seedY));
        for (int kind = 0; kind < WatershedHeights.Kinds && !IsSettled() && (kind == 0 || pyramid.Shape.SizeCount < 3 || Merit(best) > Hopeless); kind++)
        {
            // Once a neck has shown the region to be a clump, its members may be pressed too close to have one.
            List<Lobe> lobes = Lobes(pyramid, flood, relief, kind, needsNecks: best.Count == 1);
            bool isSmallBeside = isSeedAside && best.Count == 1 && lobes.Count == 2 && lobes.TrueForAll(lobe => lobe.Support >= GoodSupport);
            best = isSmallBeside || Merit(lobes) > Merit(best) + LeastGain ? lobes : best;
        }

        double largest = best.Max(lobe => lobe.Outline.Area);
        return best.FindAll(lobe => lobe.Outline.Area > LeastShare * largest || (best.Count == 2 && lobe.Support >= GoodSupport));
    }

    /// <summary>The pixels that have a label, or all where there are no labels.</summary>
    [MethodImpl(Lanes.Hot)]
    public static Lobe Describe(Pyramid pyramid, in Flood flood, ReadOnlySpan<int> labels = default, int label = 0)
    {
        long pixels = 0, sumX = 0, sumY = 0, sxx = 0, sxy = 0, syy = 0;
        ReadOnlySpan<(int X, int Y)> places = flood.Pixels;
        (int originX, int originY) = places[label];
        for (int i = 0; i < places.Length; i++)
        {
            if (labels.IsEmpty || labels[i] == label)
            {
                (long dx, long dy) = (places[i].X - originX, places[i].Y - originY);
                (pixels, sumX, sumY, sxx, sxy, syy) = (pixels + 1, sumX + dx, sumY + dy, sxx + dx * dx, sxy + dx * dy, syy + dy * dy);
            }
        }

        double count = pixels, sx = sumX / count, sy = sumY / count;
        (double x, double y) = flood.Raster.ToFrame(originX + sx, originY + sy);
        Outline outline = new Moments(count, x, y, sxx / count - sx * sx, sxy / count - sx * sy, syy / count - sy * sy).ToOutline(-1.0 / 12).Resize(flood.Raster.Bin);

        using Arena.Scope scope = Arena.Current.Open();
        Span<Floats> own = Arena.Current.RentSpan<Floats>(flood.RimX.Length);
        Span<float> isOwn = MemoryMarshal.Cast<Floats, float>(own);
        for (int i = 0; i < isOwn.Length; i++)
        {
            isOwn[i] = i < flood.RimPixels.Length && (labels.IsEmpty || labels[flood.RimPixels[i]] == label) ? 1 : 0;
        }

        for (int i = 0; pyramid.HasGaps && i < own.Length; i++)
        {
            own[i] = Lanes.Where(pyramid.IsClearOfGaps(flood.RimX[i], flood.RimY[i], flood.Raster.Bin), own[i]);
        }

        // Moments see only what is not hidden by the border or a neighbour, while the rim still shows where the rest goes.
        if (PointFit.Through(flood.RimX, flood.RimY, own, outline, labels.IsEmpty ? 1e-4 : 0.03) is Outline fitted
            && fitted.SemiMajorAxis < (flood.IsCut || pyramid.HasGaps ? 4 : 1.4) * outline.SemiMajorAxis && fitted.Area > 0.7 * outline.Area)
        {
            outline = fitted;
        }

        RadiusField field = new(pyramid.Shape.Nearest(outline), default);
        Floats near = default, all = default, tolerance = Lanes.All(0.035 * outline.Radius + 0.2 * flood.Raster.Bin);
        for (int i = 0; i < own.Length; i++)
        {
            near += Lanes.Where(Vector.LessThan(Vector.Abs(field.Distance(flood.RimX[i], flood.RimY[i])), tolerance), own[i]);
            all += own[i];
        }

        // A lobe with next to no rim of its own has shown nothing.
        return new(outline, Vector.Sum(near) / Math.Max(Vector.Sum(all), 2 * outline.Radius / flood.Raster.Bin));
    }

    private static List<Lobe> Lobes(Pyramid pyramid, in Flood flood, in WatershedHeights relief, int kind, bool needsNecks)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Span<int> labels = Watershed.Label(flood, relief, relief.Heights(kind, pyramid, flood), needsNecks);
        List<Lobe> lobes = [];
        for (int label = 0; label < labels.Length; label++)
        {
            if (labels[label] == label)
            {
                lobes.Add(Describe(pyramid, flood, labels, label));
            }
        }

        return lobes;
    }

    private static double Merit(List<Lobe> lobes) =>
        lobes.Sum(lobe => lobe.Outline.Area * lobe.Support) / lobes.Sum(lobe => lobe.Outline.Area) - CostOfLobe * lobes.Count;
}
