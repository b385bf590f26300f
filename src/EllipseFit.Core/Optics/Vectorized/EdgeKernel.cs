using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using static EllipseFit.Optics.Vectorized.ResponseLayout;

namespace EllipseFit.Optics.Vectorized;

/// <summary>
/// A quick form of <see cref="ContourKernel"/> for an outline that bends little within the blur. A pixel at depth d sees the
/// object where n + κt²/2 &lt; d, for a point (n, t) of the blur across and along the edge, and that chance follows from the sum's
/// first four cumulants. It lives in an arena.
/// </summary>
internal readonly unsafe struct EdgeKernel
{
    public const int ByFlatness = ByGeometry + 2, ByStretch = ByGeometry + 3;

    private const int MostLayers = 2;

    private readonly Arena arena;
    private readonly EdgeTile* tiles;
    private readonly int count;

    /// <summary>Finds the edges of a figure on some tiles of a grid, for any of some terms. Responses hold those tiles alone.</summary>
    public EdgeKernel(Arena arena, in TileGrid grid, Range part, in Figure figure, ReadOnlySpan<GaussianTerm> terms)
    {
        Span<Layer> layers = stackalloc Layer[MostLayers];
        (this.arena, (int first, count), int layerCount, double reach) = (arena, part.GetOffsetAndLength(grid.Count), figure.GetLayers(layers), 0);
        tiles = arena.Rent<EdgeTile>(layerCount * count);
        foreach (GaussianTerm term in terms)
        {
            reach = Math.Max(reach, EdgeProfile.ReachOf(term));
        }

        for (int i = 0; i < layerCount; i++)
        {
            EdgeField.Fill(figure.Grown(layers[i].Growth), terms[0], reach, grid, first..(first + count), tiles + i * count);
        }
    }

    /// <summary>The sharpest bend of a figure's layers, or infinity where this kernel cannot draw them.</summary>
    public static double CurvatureOf(in Figure figure)
    {
        Outline inner = figure.Interior.HasWall ? figure.Grown(-figure.Wall / 2) : figure.Outline;
        return figure.Shape.IsEllipse && figure.Interior.HasEdge && (figure.Interior.Fraction is null || figure.Interior.HasWall) && inner.IsValid
            ? inner.SemiMajorAxis / (inner.SemiMinorAxis * inner.SemiMinorAxis)
            : double.PositiveInfinity;
    }

    /// <summary>A bound on the error of one term's response, as measured against the plain kernel, over the error that a rule allows.</summary>
    public static double Strain(in GaussianTerm term, double curvature, in Quadrature rule)
    {
        (double variance, double stretch) = (term.Blur * term.Blur + Quadrature.PixelVariance, term.Stretch);

        // The share of the variance that the two Gaussians' distance stands for, across the streak or along it.
        double split = Math.Max(Math.Sqrt(1.0 / 240) / (variance - stretch), Math.Sqrt(1.0 / 240 + 2 * term.Flatness * stretch * stretch) / (variance + 0.7 * stretch));
        double bend = curvature * curvature * (variance + stretch), square = split * split;
        double ripple = 2e-5 + 0.2 * square * square * split + 0.015 * Math.Sqrt(bend) * stretch * stretch / (variance * (variance - stretch));
        return ripple / rule.Ripple + 0.7 * bend * bend / rule.Bend;
    }

    /// <summary>The figure through some terms together, in a <see cref="ResponseLayout"/> whose Xx is the whole derivative by the blur.</summary>
    /// <param name="blurSlopes">The derivative of each term's blur by the fit's.</param>
    [MethodImpl(Lanes.Warm)]
    public void Integrate(in Figure figure, ReadOnlySpan<GaussianTerm> terms, ReadOnlySpan<double> blurSlopes, double tolerance, Strip output)
    {
        using Arena.Scope scope = arena.Open();
        ResponseLayout layout = new(figure.Shape, figure.Interior);
        Span<Layer> layers = stackalloc Layer[MostLayers];
        Sums* sums = arena.Rent<Sums>(count);
        Floats* other = arena.Rent<Floats>(figure.Interior.HasWall ? count * layout.Stride : 0);
        for (int i = 0, layerCount = figure.GetLayers(layers); i < layerCount; i++)
        {
            new Span<Sums>(sums, count).Clear();
            for (int term = 0; term < terms.Length; term++)
            {
                Add(terms[term], blurSlopes[term], tolerance, tiles + i * count, sums);
            }

            Spread(figure.Grown(layers[i].Growth), tiles + i * count, sums, i == 0 ? output.Start : other, layout.Stride);
            if (figure.Shape != Shape.Default || figure.Interior.HasWall)
            {
                Convert(figure, layers[i], layout, i == 0 ? output.Start : other, output.Start);
            }
        }
    }

    /// <summary>The figure through one term: the response, its second derivatives and, in the planes ByFlatness and ByStretch, those of its streak's fourth cumulant.</summary>
    /// <param name="stride">1 for the response alone.</param>
    [MethodImpl(Lanes.Warm)]
    public void Respond(in Figure figure, in GaussianTerm term, double tolerance, Strip output, int stride)
    {
        Span<Layer> layers = stackalloc Layer[MostLayers];
        new Span<Floats>(output.Start, count * stride).Clear();
        for (int i = 0, layerCount = figure.GetLayers(layers); i < layerCount; i++)
        {
            if (stride == 1 && IsNearlyStraight(term, CurvatureOf(figure), tolerance))
            {
                AddStraight(term, layers[i].Weight, tiles + i * count, output.Start);
            }
            else if (stride == 1)
            {
                AddValue(term, tolerance, layers[i].Weight, tiles + i * count, output.Start);
            }
            else
            {
                AddBends(term, tolerance, layers[i].Weight, tiles + i * count, output.Start, stride);
            }
        }
    }

    /// <summary>Whether the bend only shifts an edge, and a plain Φ draws it. A frame's optics follow these responses, so they are never rough.</summary>
    private static bool IsNearlyStraight(in GaussianTerm term, double curvature, double tolerance)
    {
        double variance = term.Blur * term.Blur + Quadrature.PixelVariance;
        return term.Stretch == 0 && 1.2e-4 + 2e-4 / (variance * variance) + 0.1 * curvature * curvature * variance < Math.Min(tolerance / 2, 5e-4);
    }

    /// <summary>Each of a term's one or two Gaussians has a loop of its own, whose values fit the registers.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Add(in GaussianTerm term, double blurSlope, double tolerance, EdgeTile* first, Sums* sums)
    {
        EdgeProfile profile = new(term, tolerance / Math.Abs(term.Weight));
        (Floats weight, Floats byBlur) = (Lanes.All(term.Weight / profile.Halves), Lanes.All(term.Blur * blurSlope));
        for (int half = 0; half < profile.Halves; half++)
        {
            Sums* sum = sums;
            Floats side = profile.SideOf(half);
            for (EdgeTile* tile = first, end = tile + count; tile < end; tile++, sum++)
            {
                if (profile.IsPast(tile))
                {
                    sum->Value += Lanes.Where(Vector.GreaterThan(tile->Depth, Floats.Zero), weight);
                    continue;
                }

                EdgeProfile.Place place = profile.At(tile, side);
                sum->Value = Lanes.MulAdd(place.Value(out Floats density), weight, sum->Value);
                density *= weight * place.Scale;
                (Floats byDepth, Floats across) = (place.Slope(density), -place.Z * density * place.Scale);
                sum->ByDepth += byDepth;
                sum->ByBlur = Lanes.MulAdd(Lanes.MulAdd(tile->Curvature, across * place.Bend - byDepth, across), byBlur, sum->ByBlur);
                sum->ByBend += across * place.Bend * place.Bend * 0.5f - byDepth * place.Shift;
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddValue(in GaussianTerm term, double tolerance, double layerWeight, EdgeTile* first, Floats* values)
    {
        EdgeProfile profile = new(term, tolerance);
        Floats weight = Lanes.All(layerWeight / profile.Halves);
        for (int half = 0; half < profile.Halves; half++)
        {
            Floats* value = values;
            Floats side = profile.SideOf(half);
            for (EdgeTile* tile = first, end = tile + count; tile < end; tile++, value++)
            {
                *value = profile.IsPast(tile)
                    ? *value + Lanes.Where(Vector.GreaterThan(tile->Depth, Floats.Zero), weight)
                    : Lanes.MulAdd(profile.At(tile, side).Value(out _), weight, *value);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddStraight(in GaussianTerm term, double layerWeight, EdgeTile* tile, Floats* value)
    {
        double width = Quadrature.EdgeWidth(term.Blur);
        (Floats weight, Floats scale, Floats shift) = (Lanes.All(layerWeight), Lanes.All(1 / width), Lanes.All(-width / 2));
        for (EdgeTile* end = tile + count; tile < end; tile++, value++)
        {
            Floats z = Lanes.MulAdd(tile->Depth, scale, tile->IsNear ? tile->Curvature * shift : Floats.Zero);
            *value = Lanes.MulAdd(Lanes.RoughCumulative(z), weight, *value);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddBends(in GaussianTerm term, double tolerance, double layerWeight, EdgeTile* first, Floats* output, nint stride)
    {
        EdgeProfile profile = new(term, tolerance);
        (Floats weight, Floats blur, Floats stretch, Floats flatness) = (Lanes.All(layerWeight / profile.Halves), Lanes.All(term.Blur), Lanes.All(term.Stretch), Lanes.All(2 * term.Flatness));
        bool hasStreak = term.Stretch > 0;
        for (int half = 0; half < profile.Halves; half++)
        {
            Floats* planes = output;
            Floats side = profile.SideOf(half);
            for (EdgeTile* tile = first, end = tile + count; tile < end; tile++, planes += stride)
            {
                if (profile.IsPast(tile))
                {
                    planes[Value] += Lanes.Where(Vector.GreaterThan(tile->Depth, Floats.Zero), weight);
                    continue;
                }

                EdgeProfile.Place place = profile.At(tile, side);
                planes[Value] = Lanes.MulAdd(place.Value(out Floats density), weight, planes[Value]);
                density *= weight * place.Scale;
                (Floats byDepth, Floats across) = (place.Slope(density), -place.Z * density * place.Scale);
                Floats along = tile->Curvature * (across * place.Bend - byDepth);
                if (hasStreak)
                {
                    // A longer streak is flatter too, by a share that turns with the edge as its variance does.
                    Floats trail = stretch + tile->Stretch, byTrail = profile.Fourth(tile, side, place, byDepth, across) * trail * (-1 / 24f), flatter = byTrail * flatness;
                    planes[ByFlatness] = Lanes.MulAdd(byTrail, trail, planes[ByFlatness]);
                    planes[ByStretch] += flatter;
                    (across, along) = (across + flatter, along - flatter);
                }

                (across, along) = ((across - along) * blur, along * blur);
                Floats xx = tile->NormalX * tile->NormalX * across;
                planes[Xx] += xx + along;
                planes[Yy] += across + along - xx;
                planes[Xy] = Lanes.MulAdd(tile->NormalX * tile->NormalY, across, planes[Xy]);
            }
        }
    }

    /// <summary>Turns one layer's derivatives by depth and curvature into those by its outline's numbers.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Spread(Outline outline, EdgeTile* tile, Sums* sum, Floats* planes, nint stride)
    {
        (Floats areaXx, Floats areaXy, Floats areaYy) = (Lanes.All(outline.Syy / outline.Determinant), Lanes.All(-2 * outline.Sxy / outline.Determinant), Lanes.All(outline.Sxx / outline.Determinant));
        for (EdgeTile* end = tile + count; tile < end; tile++, sum++, planes += stride)
        {
            // A tile beyond reach has no derivatives, whatever else it holds.
            Floats byDepth = sum->ByDepth, byBend = sum->ByBend, byPace = byBend * tile->Pace * -3;
            Floats along = tile->NormalX * tile->Cos, down = tile->NormalY * tile->Sin, mixed = Lanes.MulAdd(tile->NormalX, tile->Sin, tile->NormalY * tile->Cos);
            (planes[Value], planes[Xx], planes[Yy], planes[Xy]) = (sum->Value, sum->ByBlur, Floats.Zero, Floats.Zero);
            (planes[ByGeometry], planes[ByGeometry + 1]) = (byDepth * tile->NormalX, byDepth * tile->NormalY);
            planes[ByGeometry + 2] = Lanes.MulAdd(byDepth, along, Lanes.MulAdd(byPace, down, byBend * areaXx));
            planes[ByGeometry + 3] = Lanes.MulAdd(byDepth - byPace, mixed, byBend * areaXy);
            planes[ByGeometry + 4] = Lanes.MulAdd(byDepth, down, Lanes.MulAdd(byPace, along, byBend * areaYy));
        }
    }

    /// <summary>From a layer's outline to the figure's own numbers: in place for the first layer, and added to it for the next.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Convert(in Figure figure, Layer layer, ResponseLayout layout, Floats* source, Floats* planes)
    {
        (int sizes, bool hasWall, Vector<int> kept, Floats weight) = (figure.Size.Length, figure.Interior.HasWall, new(source == planes ? 0 : -1), Lanes.All(layer.Weight));
        Floats* slopes = stackalloc Floats[4 * sizes];
        Span<double> size = stackalloc double[sizes], byGrowth = stackalloc double[sizes];
        figure.GetSize(layer, size, byGrowth);
        for (int p = 0; p < sizes; p++)
        {
            (double xx, double xy, double yy) = figure.Shape.OutlineSlope(size, p);
            (slopes[4 * p], slopes[4 * p + 1], slopes[4 * p + 2], slopes[4 * p + 3]) = (Lanes.All(xx), Lanes.All(xy), Lanes.All(yy), Lanes.All(layer.GrowthSlope * byGrowth[p]));
        }

        for (Floats* end = planes + count * layout.Stride; planes < end; planes += layout.Stride, source += layout.Stride)
        {
            (Floats value, Floats xx, Floats xy, Floats yy, Floats byWall) = (source[Value], source[ByGeometry + 2] * weight, source[ByGeometry + 3] * weight, source[ByGeometry + 4] * weight, default);
            for (int plane = 0; plane < ByGeometry + 2; plane++)
            {
                planes[plane] = Lanes.MulAdd(source[plane], weight, Lanes.Where(kept, planes[plane]));
            }

            for (int p = 0; p < sizes; p++)
            {
                Floats bySize = Lanes.MulAdd(xx, slopes[4 * p], Lanes.MulAdd(xy, slopes[4 * p + 1], yy * slopes[4 * p + 2]));
                planes[ByGeometry + 2 + p] = bySize + Lanes.Where(kept, planes[ByGeometry + 2 + p]);
                byWall = Lanes.MulAdd(bySize, slopes[4 * p + 3], byWall);
            }

            if (hasWall)
            {
                planes[layout.ByWall] = byWall + Lanes.Where(kept, planes[layout.ByWall]);
                planes[layout.ByFraction] = value * (float)layer.WeightSlope + Lanes.Where(kept, planes[layout.ByFraction]);
            }
        }
    }

    private struct Sums
    {
        public Floats Value, ByDepth, ByBlur, ByBend;
    }
}
