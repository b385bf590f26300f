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

    // In widths of a term: beyond this its edge is over.
    private const double Reach = 4.6;

    private readonly Arena arena;
    private readonly EdgeTile* tiles;
    private readonly int first, count;

    /// <summary>Finds the edges of a figure on some tiles of a grid, for any of some terms.</summary>
    public EdgeKernel(Arena arena, in TileGrid grid, Range part, in Figure figure, ReadOnlySpan<GaussianTerm> terms)
    {
        Span<Layer> layers = stackalloc Layer[MostLayers];
        (this.arena, (first, count), int layerCount, double reach) = (arena, part.GetOffsetAndLength(grid.Count), figure.GetLayers(layers), 0);
        tiles = arena.Rent<EdgeTile>(layerCount * count);
        foreach (GaussianTerm term in terms)
        {
            reach = Math.Max(reach, ReachOf(term));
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
    [MethodImpl(Lanes.Hot)]
    public void Integrate(in Figure figure, ReadOnlySpan<GaussianTerm> terms, ReadOnlySpan<double> blurSlopes, double tolerance, Strip output)
    {
        using Arena.Scope scope = arena.Open();
        ResponseLayout layout = new(figure.Shape, figure.Interior);
        Span<Layer> layers = stackalloc Layer[MostLayers];
        Sums* sums = arena.Rent<Sums>(count);
        new Span<Floats>(output.Start + first * layout.Stride, count * layout.Stride).Clear();
        for (int i = 0, layerCount = figure.GetLayers(layers); i < layerCount; i++)
        {
            new Span<Sums>(sums, count).Clear();
            for (int term = 0; term < terms.Length; term++)
            {
                Add(terms[term], blurSlopes[term], tolerance, tiles + i * count, sums);
            }

            Spread(figure, layers[i], layout, tiles + i * count, sums, output.Start + first * layout.Stride);
        }
    }

    /// <summary>The figure through one term: the response, its second derivatives and, in the planes ByFlatness and ByStretch, those of its streak's fourth cumulant.</summary>
    /// <param name="stride">1 for the response alone.</param>
    [MethodImpl(Lanes.Hot)]
    public void Respond(in Figure figure, in GaussianTerm term, double tolerance, Strip output, int stride)
    {
        (Profile profile, Floats blur, Floats stretch, Floats flatness) = (new(term, tolerance), Lanes.All(term.Blur), Lanes.All(term.Stretch), Lanes.All(term.Flatness));
        Span<Layer> layers = stackalloc Layer[MostLayers];
        new Span<Floats>(output.Start + first * stride, count * stride).Clear();
        for (int i = 0, layerCount = figure.GetLayers(layers); i < layerCount; i++)
        {
            Floats weight = Lanes.All(layers[i].Weight);
            Floats* planes = output.Start + first * stride;
            for (EdgeTile* tile = tiles + i * count, end = tile + count; tile < end; tile++, planes += stride)
            {
                if (profile.IsPast(tile))
                {
                    planes[Value] += Lanes.Where(Vector.GreaterThan(tile->Depth, Floats.Zero), weight);
                    continue;
                }

                Reading at = profile.At(tile);
                planes[Value] = Lanes.MulAdd(at.Value, weight, planes[Value]);
                if (stride > 1)
                {
                    // A longer streak is flatter too, by a share that turns with the edge as its variance does.
                    Floats trail = stretch + tile->Stretch, byTrail = at.Fourth * weight * trail * (-1 / 24f), flatter = byTrail * flatness * 2;
                    (Floats across, Floats along) = (Lanes.MulAdd(at.Across, weight, flatter) * blur, (at.Along * weight - flatter) * blur);
                    Floats xx = Lanes.MulAdd(tile->NormalX * tile->NormalX, across - along, along);
                    planes[Xx] += xx;
                    planes[Yy] += across + along - xx;
                    planes[Xy] += tile->NormalX * tile->NormalY * (across - along);
                    planes[ByFlatness] += byTrail * trail;
                    planes[ByStretch] += flatter;
                }
            }
        }
    }

    private static double ReachOf(in GaussianTerm term) => Reach * Math.Sqrt(term.Blur * term.Blur + Quadrature.PixelVariance + term.Stretch);

    [MethodImpl(Lanes.Hot)]
    private void Add(in GaussianTerm term, double blurSlope, double tolerance, EdgeTile* tile, Sums* sum)
    {
        (Profile profile, Floats weight, Floats byBlur) = (new(term, tolerance / Math.Abs(term.Weight)), Lanes.All(term.Weight), Lanes.All(term.Weight * term.Blur * blurSlope));
        for (EdgeTile* end = tile + count; tile < end; tile++, sum++)
        {
            if (profile.IsPast(tile))
            {
                sum->Value += Lanes.Where(Vector.GreaterThan(tile->Depth, Floats.Zero), weight);
                continue;
            }

            Reading at = profile.At(tile);
            sum->Value = Lanes.MulAdd(at.Value, weight, sum->Value);
            sum->ByDepth = Lanes.MulAdd(at.ByDepth, weight, sum->ByDepth);
            sum->ByBlur = Lanes.MulAdd(at.Across + at.Along, byBlur, sum->ByBlur);
            sum->ByBend = Lanes.MulAdd(at.ByBend, weight, sum->ByBend);
        }
    }

    /// <summary>Turns one layer's derivatives by depth and curvature into those by the figure's numbers.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Spread(in Figure figure, Layer layer, ResponseLayout layout, EdgeTile* tile, Sums* sum, Floats* planes)
    {
        (Outline outline, int sizes, bool hasWall) = (figure.Grown(layer.Growth), figure.Size.Length, figure.Interior.HasWall);
        Floats* slopes = stackalloc Floats[3 * sizes];
        Span<double> size = stackalloc double[sizes], byGrowth = stackalloc double[sizes];
        figure.GetSize(layer, size, byGrowth);
        for (int p = 0; p < sizes; p++)
        {
            (double xx, double xy, double yy) = figure.Shape.OutlineSlope(size, p);
            (slopes[3 * p], slopes[3 * p + 1], slopes[3 * p + 2]) = (Lanes.All(xx), Lanes.All(xy), Lanes.All(yy));
        }

        (Floats weight, float weightSlope) = (Lanes.All(layer.Weight), (float)layer.WeightSlope);
        (Floats areaXx, Floats areaXy, Floats areaYy) = (Lanes.All(outline.Syy / outline.Determinant), Lanes.All(-2 * outline.Sxy / outline.Determinant), Lanes.All(outline.Sxx / outline.Determinant));
        for (EdgeTile* end = tile + count; tile < end; tile++, sum++, planes += layout.Stride)
        {
            (Floats byDepth, Floats byBend) = (sum->ByDepth * weight, sum->ByBend * weight);
            (Floats along, Floats down, Floats mixed) = (tile->NormalX * tile->Cos, tile->NormalY * tile->Sin, Lanes.MulAdd(tile->NormalX, tile->Sin, tile->NormalY * tile->Cos));
            Floats byPace = byBend * tile->Pace * -3;
            Floats xx = Lanes.MulAdd(byDepth, along, Lanes.MulAdd(byPace, down, byBend * areaXx)), yy = Lanes.MulAdd(byDepth, down, Lanes.MulAdd(byPace, along, byBend * areaYy));
            Floats xy = Lanes.MulAdd(byDepth - byPace, mixed, byBend * areaXy);
            planes[Value] = Lanes.MulAdd(sum->Value, weight, planes[Value]);
            planes[Xx] = Lanes.MulAdd(sum->ByBlur, weight, planes[Xx]);
            planes[ByGeometry] = Lanes.MulAdd(byDepth, tile->NormalX, planes[ByGeometry]);
            planes[ByGeometry + 1] = Lanes.MulAdd(byDepth, tile->NormalY, planes[ByGeometry + 1]);
            for (int p = 0; p < sizes; p++)
            {
                Floats bySize = Lanes.MulAdd(xx, slopes[3 * p], Lanes.MulAdd(xy, slopes[3 * p + 1], yy * slopes[3 * p + 2]));
                planes[ByGeometry + 2 + p] += bySize;
                if (hasWall)
                {
                    planes[layout.ByWall] += bySize * (float)(layer.GrowthSlope * byGrowth[p]);
                }
            }

            if (hasWall)
            {
                planes[layout.ByFraction] += sum->Value * weightSlope;
            }
        }
    }

    private struct Sums
    {
        public Floats Value, ByDepth, ByBlur, ByBend;
    }

    /// <summary>A response, and its derivatives: by the depth, twice across and along the edge, four times across it, and by the curvature's logarithm.</summary>
    private struct Reading
    {
        public Floats Value, ByDepth, Across, Along, Fourth, ByBend;
    }

    /// <summary>The edge as one term shows it.</summary>
    private readonly struct Profile
    {
        private readonly float variance, reach;
        private readonly bool isSplit;

        public Profile(in GaussianTerm term, double tolerance)
        {
            (variance, reach) = ((float)(term.Blur * term.Blur + Quadrature.PixelVariance), (float)ReachOf(term));

            // One Gaussian in the place of two is off by 0.023 of the fourth cumulant over the variance squared.
            isSplit = 0.023 * (1.0 / 120 + 4 * term.Flatness * term.Stretch * term.Stretch) / (variance * variance) > tolerance / 2;
        }

        [MethodImpl(Lanes.Inline)]
        public bool IsPast(EdgeTile* tile) => Vector.GreaterThanAll(Vector.Abs(tile->Depth), new Floats(reach));

        [MethodImpl(Lanes.Inline)]
        public Reading At(EdgeTile* tile)
        {
            Floats tangent = new Floats(variance) - tile->Stretch, bend = tile->Curvature * tangent, split = isSplit ? tile->Split : Floats.Zero;
            Floats shift = bend * Lanes.MulAdd(tangent * tile->Pace, tile->Pace * 0.375f, new Floats(0.5f)), square = bend * bend;
            Floats precision = Floats.One / Lanes.Max(Lanes.MulAdd(square, new Floats(0.5f), new Floats(variance) + tile->Stretch) - split * split, new Floats(0.01f)), scale = Vector.SquareRoot(precision);
            Floats skew = Lanes.MulAdd(square, bend, tile->Skew) * precision * scale * (1 / 6f), depth = tile->Depth - shift;
            Reading at = Normal((depth - split) * scale, skew);
            if (isSplit)
            {
                Reading other = Normal((depth + split) * scale, skew);
                (Floats apart, Floats across) = (split * scale, (at.Across + other.Across) * 0.5f);

                // As the two move apart at a fixed variance, which is how the fourth cumulant changes here.
                at.Fourth = (apart * across - (other.ByDepth - at.ByDepth) * 0.5f) * 3 / (apart * apart * apart);
                (at.Value, at.ByDepth, at.Across) = ((at.Value + other.Value) * 0.5f, (at.ByDepth + other.ByDepth) * 0.5f, across);
            }

            (at.ByDepth, at.Across, at.Fourth) = (at.ByDepth * scale, at.Across * precision, at.Fourth * precision * precision);
            (at.Along, at.ByBend) = (tile->Curvature * (at.Across * bend - at.ByDepth), at.Across * square * 0.5f - at.ByDepth * shift);
            return at;
        }

        /// <summary>Φ with Edgeworth's term for a sixth of the skewness, and its derivatives.</summary>
        [MethodImpl(Lanes.Inline)]
        private static Reading Normal(Floats z, Floats skew)
        {
            Floats density = Lanes.Density(z), beyond = density * Lanes.MillsRatio(Vector.Abs(z)), second = z * z - Floats.One, third = z * (second - new Floats(2));
            Reading at = default;
            at.Value = Vector.ConditionalSelect(Vector.GreaterThan(z, Floats.Zero), Floats.One - beyond, beyond) - density * skew * second;
            (at.ByDepth, at.Across, at.Fourth) = (Lanes.MulAdd(density * skew, third, density), -z * density, -third * density);
            return at;
        }
    }
}
