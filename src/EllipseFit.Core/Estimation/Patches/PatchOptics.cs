using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation;

/// <summary>A figure through some Gaussians of the optics, in a <see cref="ResponseLayout"/>.</summary>
/// <param name="First">The tile with which the planes begin.</param>
/// <param name="BlurSlope">The derivative of their blur by the fit's.</param>
internal readonly record struct TermResponse(Strip Planes, int First, int Count, double Weight, double BlurSlope);

/// <summary>Passes figures through each Gaussian of a point-spread function, and gathers the derivatives by its shape.</summary>
internal sealed unsafe class PatchOptics
{
    private const int MostTerms = PointSpread.MostTerms;

    // So many tiles' edges stay in the fastest cache while all terms pass over them.
    private const int CachedTiles = 48;

    // In tolerances. A column that is only tested needs no more than its likeness.
    private const double RoughestColumn = 5;

    private static readonly int Columns = PointSpread.Size - 1, AllColumns = (1 << Columns) - 1;
    private static readonly int PlainColumns = OpticsPart.All.Sum(part => ((1 << part.SizeWhenPlain) - 1) << part.Offset);

    private readonly Arena arena;
    private readonly TileGrid grid;
    private readonly Strip[] responses;
    private readonly Strip* columns;
    private readonly GaussianTerm* slopes;
    private readonly double* numbers;
    private PointSpread spread;
    private TermPlan plan;
    private Quadrature rule;
    private double curvature;
    private bool isPlain;

    // A bit for each column that is up to date.
    private int complete;

    public PatchOptics(Arena arena, TileGrid grid, Shape shape, int members)
    {
        (this.arena, this.grid, responses, spread, plan) = (arena, grid, new Strip[members], new(arena), new(arena));
        slopes = arena.Rent<GaussianTerm>(PointSpread.Size * MostTerms);
        numbers = arena.Rent<double>(PointSpread.Size);
        columns = arena.Rent<Strip>(Columns);
        for (int i = 0; i < Columns; i++)
        {
            columns[i] = arena.RentStrip(grid.Count);
        }

        for (int member = 0; member < members; member++)
        {
            responses[member] = arena.RentStrip(ResponseLayout.RoomFor(grid, shape));
        }
    }

    /// <summary>Of a figure's response: one for all the edge kernel's terms, and one for each other.</summary>
    public int Parts => plan.Count - Math.Max(plan.OnEdge - 1, 0);

    /// <summary>Whether the columns are gathered as the responses are made, which spares the dearer kernel a second pass.</summary>
    private bool IsEager => !isPlain && plan.OnEdge == 0;

    /// <summary>Starts an evaluation at a blur and a shape.</summary>
    /// <param name="sharpest">The largest curvature among the figures, as the edge kernel counts it.</param>
    public void Begin(ReadOnlySpan<double> values, Quadrature quadrature, bool hasEdge, double sharpest)
    {
        values[..PointSpread.Size].CopyTo(new(numbers, PointSpread.Size));
        (rule, curvature, isPlain, complete) = (quadrature, sharpest, !hasEdge || PointSpread.IsPlain(values[1..PointSpread.Size]), 0);
        if (isPlain)
        {
            plan.SetPlain(values[0], curvature, rule);
            return;
        }

        plan.Set(ref spread, values, curvature, rule);
        for (int column = -1; column < (IsEager ? Columns : 0); column++)
        {
            Differentiate(column);
        }
    }

    /// <summary>The response on some tiles from one onwards: all of them, or as many as stay in the cache.</summary>
    public TermResponse Respond(in Figure figure, int member, int part, int first, Strip contrast)
    {
        if (part == 0 && plan.OnEdge > 0)
        {
            Span<double> blurSlopes = stackalloc double[plan.OnEdge];
            for (int i = 0; i < blurSlopes.Length; i++)
            {
                blurSlopes[i] = BlurSlopeOf(i);
            }

            using Arena.Scope scope = arena.Open();
            ReadOnlySpan<GaussianTerm> terms = plan.Terms[..plan.OnEdge];
            new EdgeKernel(arena, grid, first..EndOfRun(first), figure, terms).Integrate(figure, terms, blurSlopes, rule.Bend, responses[member]);
            return new(responses[member], first, EndOfRun(first) - first, 1, 1);
        }

        int at = part + Math.Max(plan.OnEdge - 1, 0);
        GaussianTerm term = plan.Terms[at];
        Respond(figure, term, rule.For(term.Weight), responses[member]);
        AddSlopes(IsEager ? AllColumns : 0, plan.IndexOf(at), responses[member], .., new ResponseLayout(figure.Shape, figure.Interior).Stride, contrast, hasFlatness: false);
        return new(responses[member], 0, grid.Count, term.Weight, BlurSlopeOf(at));
    }

    public bool IsComplete(int column) => (complete >> column & 1) != 0;

    /// <summary>Adds to a column, and to those that go with it, what the evaluation could do without. It is called for each member in turn.</summary>
    [MethodImpl(Lanes.Warm)]
    public void Complete(int column, in Figure figure, int member, Strip contrast)
    {
        using Arena.Scope scope = arena.Open();
        int wanted = ((isPlain ? PlainColumns : AllColumns) | 1 << column) & ~complete, stride = new ResponseLayout(figure.Shape, figure.Interior).Stride;
        if (isPlain && member == 0)
        {
            spread.Expand(new(numbers, PointSpread.Size), rule.Tolerance);
        }

        for (int other = 0; member == 0 && !IsEager && other < Columns; other++)
        {
            if ((wanted >> other & 1) != 0)
            {
                Differentiate(other);
            }
        }

        // The edge kernel's terms wait, so that they can share each run of tiles.
        Span<(int Index, double Tolerance)> onEdge = stackalloc (int, double)[spread.Count];
        (Strip planes, int waiting) = (arena.RentStrip(responses[member].Count), 0);
        for (int index = 0; index < spread.Count; index++)
        {
            GaussianTerm term = spread.Terms[index];
            if (term.Weight == 0 ? !GainsWeight(wanted, index) : IsEager)
            {
                continue;
            }

            // The wider a term without weight, the more it differs from the rest, and the rougher its column may be.
            double ratio = term.Blur / figure.Blur, tolerance = Math.Min(1e-3 * ratio * ratio, 1e-2);
            Quadrature allowed = term.Weight == 0 ? rule with { Ripple = Math.Max(rule.Ripple, RoughestColumn * tolerance) } : rule;
            double weight = term.Weight == 0 ? 0.5 : Math.Abs(term.Weight);
            if (plan.OnEdge > 0 && weight * EdgeKernel.Strain(term, curvature, allowed) <= 1)
            {
                onEdge[waiting++] = (index, allowed.Bend / weight);
                continue;
            }

            using Arena.Scope inner = arena.Open();
            if (term.Weight != 0 && !isPlain)
            {
                Respond(figure, term, rule.For(term.Weight), planes);
            }

            Strip source = term.Weight == 0 ? Value(figure, term, new(tolerance)) : isPlain ? responses[member] : planes;
            AddSlopes(wanted, index, source, .., term.Weight == 0 ? 1 : stride, contrast, hasFlatness: false);
        }

        for (int first = 0; waiting > 0 && first < grid.Count; first = EndOfRun(first))
        {
            using Arena.Scope inner = arena.Open();
            EdgeKernel edge = new(arena, grid, first..EndOfRun(first), figure, spread.Terms);
            foreach ((int index, double tolerance) in onEdge[..waiting])
            {
                int step = spread.Terms[index].Weight == 0 ? 1 : stride;
                edge.Respond(figure, spread.Terms[index], tolerance, planes, step);
                AddSlopes(wanted, index, planes, first..EndOfRun(first), step, contrast, hasFlatness: true);
            }
        }

        complete |= member == responses.Length - 1 ? wanted : 0;
    }

    public Strip ColumnOf(int index) => columns[index];

    /// <summary>A figure's response alone, through any optics, in a newly rented strip.</summary>
    [MethodImpl(Lanes.Hot)]
    public Strip Cover(in Figure figure, double[] shape, Quadrature quadrature)
    {
        Strip cover = arena.RentStrip(grid.Count);
        using Arena.Scope scope = arena.Open();
        (PointSpread other, TermPlan shares, double sharpest) = (new(arena), new(arena), EdgeKernel.CurvatureOf(figure));
        if (!figure.Interior.HasEdge || PointSpread.IsPlain(shape) || !shares.Set(ref other, [figure.Blur, .. shape], sharpest, quadrature))
        {
            shares.SetPlain(figure.Blur, sharpest, quadrature);
        }

        cover.Values.Clear();
        (EdgeKernel edge, Strip onEdge) = (shares.OnEdge > 0 ? new(arena, grid, .., figure, shares.Terms[..shares.OnEdge]) : default, arena.RentStrip(grid.Count));
        for (int i = 0; i < shares.Count; i++)
        {
            using Arena.Scope inner = arena.Open();
            GaussianTerm term = shares.Terms[i];
            Strip value = i < shares.OnEdge ? onEdge : Value(figure, term, quadrature.For(term.Weight));
            if (i < shares.OnEdge)
            {
                edge.Respond(figure, term, quadrature.Bend / Math.Abs(term.Weight), onEdge, 1);
            }

            for (int tile = 0; tile < value.Count; tile++)
            {
                cover[tile] = Lanes.MulAdd(value[tile], Lanes.All(term.Weight), cover[tile]);
            }
        }

        return cover;
    }

    private int EndOfRun(int first) => grid.Count - first < 3 * CachedTiles / 2 ? grid.Count : first + CachedTiles;

    private double BlurSlopeOf(int term) => isPlain ? 1 : slopes[plan.IndexOf(term)].Blur;

    private bool GainsWeight(int wanted, int index)
    {
        bool gains = false;
        for (int column = 0; column < Columns; column++)
        {
            gains |= (wanted >> column & 1) != 0 && slopes[(column + 1) * MostTerms + index].Weight != 0;
        }

        return gains;
    }

    private void AddSlopes(int wanted, int index, Strip planes, Range tiles, int stride, Strip contrast, bool hasFlatness)
    {
        for (int column = 0; column < Columns; column++)
        {
            if ((wanted >> column & 1) != 0)
            {
                AddSlope(column, index, planes, tiles, stride, contrast, hasFlatness);
            }
        }
    }

    /// <summary>The response alone, through one term, in a newly rented strip.</summary>
    private Strip Value(in Figure figure, GaussianTerm term, Quadrature quadrature)
    {
        Strip value = arena.RentStrip(grid.Count);
        if (term is { Plus: 0, Cross: 0 } && ChordKernel.Draws(figure.Through(term)))
        {
            ChordKernel.IntegrateValue(figure.Through(term), grid, quadrature, arena, value);
            return value;
        }

        if (term is { Plus: 0, Cross: 0 } && figure.Interior.HasEdge)
        {
            ContourKernel.IntegrateValue(figure.Through(term), grid, quadrature, arena, value);
            return value;
        }

        (Strip planes, int stride) = (arena.RentStrip(responses[0].Count), new ResponseLayout(figure.Shape, figure.Interior).Stride);
        Respond(figure, term, quadrature, planes);
        for (int tile = 0; tile < value.Count; tile++)
        {
            value[tile] = planes[tile * stride];
        }

        return value;
    }

    /// <summary>Readies a column for its sum; −1 is the blur, which has none here.</summary>
    private void Differentiate(int column)
    {
        spread.Differentiate(column + 1, new(slopes + (column + 1) * MostTerms, MostTerms));
        if (column >= 0)
        {
            columns[column].Values.Clear();
        }
    }

    [MethodImpl(Lanes.Warm)]
    private void Respond(in Figure figure, GaussianTerm term, Quadrature quadrature, Strip planes)
    {
        figure.Interior.Respond(figure.Through(term), grid, quadrature, arena, planes);
        if (term is not { Plus: 0, Cross: 0 })
        {
            // Blur spreads as heat does: by half the second derivatives for each unit of covariance.
            (Floats plus, Floats cross, int stride) = (Lanes.All(term.Plus / (2 * term.Blur)), Lanes.All(term.Cross / term.Blur), new ResponseLayout(figure.Shape, figure.Interior).Stride);
            for (Floats* tile = planes.Start; tile < planes.Start + grid.Count * stride; tile += stride)
            {
                tile[ResponseLayout.Value] += (tile[ResponseLayout.Xx] - tile[ResponseLayout.Yy]) * plus + tile[ResponseLayout.Xy] * cross;
            }
        }
    }

    /// <param name="stride">1 for a term without weight, of which only the response counts.</param>
    [MethodImpl(Lanes.Warm)]
    private void AddSlope(int column, int index, Strip planes, Range tiles, int stride, Strip contrast, bool hasFlatness)
    {
        (GaussianTerm term, GaussianTerm slope, (int first, int count)) = (spread.Terms[index], slopes[(column + 1) * MostTerms + index], tiles.GetOffsetAndLength(grid.Count));
        (double weight, double plus) = (term.Weight, slope.Plus / (2 * term.Blur));
        Floats* source = planes.Start, sum = columns[column].Start + first, scale = contrast.Start + first;
        if (stride == 1)
        {
            Floats value = Lanes.All(slope.Weight);
            for (nint tile = 0; slope.Weight != 0 && tile < count; tile++)
            {
                sum[tile] = Lanes.MulAdd(source[tile] * value, scale[tile], sum[tile]);
            }

            return;
        }

        // The planes come in three groups, of which most columns need one.
        double stretch = hasFlatness && term.Stretch > 0 ? (term.Plus * slope.Plus + term.Cross * slope.Cross) / term.Stretch : 0;
        AddPlanes(source + ResponseLayout.Value, stride, slope.Weight, weight * (slope.Blur + plus), weight * (slope.Blur - plus), scale, sum, count);
        AddPlanes(source + ResponseLayout.Xy, stride, weight * slope.Cross / term.Blur, weight * slope.X, weight * slope.Y, scale, sum, count);
        AddPlanes(source + EdgeKernel.ByFlatness, stride, hasFlatness && term.Stretch > 0 ? weight * slope.Flatness : 0, weight * stretch, 0, scale, sum, count);
    }

    /// <summary>Adds three neighbouring planes with their weights, times the contrast.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void AddPlanes(Floats* planes, nint stride, double first, double second, double third, Floats* contrast, Floats* sum, nint count)
    {
        (Floats a, Floats b, Floats c) = (Lanes.All(first), Lanes.All(second), Lanes.All(third));
        for (nint tile = 0, end = first == 0 && second == 0 && third == 0 ? 0 : count; tile < end; tile++, planes += stride)
        {
            sum[tile] = Lanes.MulAdd(Lanes.MulAdd(planes[0], a, Lanes.MulAdd(planes[1], b, planes[2] * c)), contrast[tile], sum[tile]);
        }
    }
}
