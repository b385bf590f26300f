using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation;

/// <summary>A figure through one Gaussian of the optics, in a <see cref="ResponseLayout"/>.</summary>
/// <param name="BlurSlope">The derivative of that Gaussian's blur by the fit's.</param>
internal readonly record struct TermResponse(Strip Planes, double Weight, double BlurSlope);

/// <summary>Passes figures through each Gaussian of a point-spread function, and gathers the derivatives by its shape.</summary>
internal sealed unsafe class PatchOptics
{
    private const int MostTerms = PointSpread.MostTerms;

    private readonly Arena arena;
    private readonly TileGrid grid;
    private readonly Strip[] responses;
    private readonly Strip* columns;
    private readonly GaussianTerm* slopes;
    private readonly double* numbers;
    private PointSpread spread;
    private Quadrature rule;
    private bool isPlain;
    private bool isExpanded;

    // A bit for each column that is up to date.
    private int complete;

    public PatchOptics(Arena arena, TileGrid grid, Shape shape, int members)
    {
        (this.arena, this.grid, responses, spread) = (arena, grid, new Strip[members], new(arena));
        slopes = arena.Rent<GaussianTerm>(PointSpread.Size * MostTerms);
        numbers = arena.Rent<double>(PointSpread.Size);
        columns = arena.Rent<Strip>(PointSpread.Size - 1);
        for (int i = 0; i < PointSpread.Size - 1; i++)
        {
            columns[i] = arena.RentStrip(grid.Count);
        }

        for (int member = 0; member < members; member++)
        {
            responses[member] = arena.RentStrip(ResponseLayout.RoomFor(grid, shape));
        }
    }

    /// <summary>Of the terms. A plain Gaussian is expanded only if its derivatives by the shape are asked for.</summary>
    public int Count => isPlain ? 1 : spread.Count;

    /// <summary>Starts an evaluation at a blur and a shape.</summary>
    public void Begin(ReadOnlySpan<double> values, Quadrature quadrature, bool hasEdge)
    {
        values[..PointSpread.Size].CopyTo(new(numbers, PointSpread.Size));
        (rule, isPlain, isExpanded, complete) = (quadrature, !hasEdge || PointSpread.IsPlain(values[1..PointSpread.Size]), false, 0);
        if (!isPlain)
        {
            Expand();
            for (int column = -1; column < PointSpread.Size - 1; column++)
            {
                Differentiate(column);
            }
        }
    }

    /// <summary>Null for a term without weight.</summary>
    public TermResponse? Respond(in Figure figure, int member, int index, Strip contrast)
    {
        GaussianTerm term = isPlain ? new(1, figure.Blur) : spread.Terms[index];
        if (term.Weight == 0)
        {
            return null;
        }

        Respond(figure, term, rule.For(term.Weight), responses[member]);
        for (int column = 0; !isPlain && column < PointSpread.Size - 1; column++)
        {
            AddSlope(column, index, responses[member], new ResponseLayout(figure.Shape, figure.Interior).Stride, contrast);
        }

        return new(responses[member], term.Weight, isPlain ? 1 : slopes[index].Blur);
    }

    public bool IsComplete(int column) => (complete >> column & 1) != 0;

    /// <summary>Adds to a column what the evaluation could do without. It is called for each member in turn.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Complete(int column, in Figure figure, int member, Strip contrast)
    {
        if (!isExpanded)
        {
            Expand();
        }

        if (isPlain && member == 0)
        {
            Differentiate(column);
        }

        for (int index = 0; index < spread.Count; index++)
        {
            using Arena.Scope scope = arena.Open();
            GaussianTerm term = spread.Terms[index];
            if (term.Weight == 0 && slopes[(column + 1) * MostTerms + index].Weight != 0)
            {
                // The wider a term, the more it differs from the rest, and the rougher its column may be.
                double ratio = term.Blur / figure.Blur;
                AddSlope(column, index, Value(figure, term, new(Math.Min(1e-3 * ratio * ratio, 1e-2))), 1, contrast);
            }
            else if (term.Weight != 0 && isPlain)
            {
                AddSlope(column, index, responses[member], new ResponseLayout(figure.Shape, figure.Interior).Stride, contrast);
            }
        }

        complete |= member == responses.Length - 1 ? 1 << column : 0;
    }

    public Strip ColumnOf(int index) => columns[index];

    /// <summary>A figure's response alone, through any optics, in a newly rented strip.</summary>
    [MethodImpl(Lanes.Hot)]
    public Strip Cover(in Figure figure, double[] shape, Quadrature quadrature)
    {
        Strip cover = arena.RentStrip(grid.Count);
        using Arena.Scope scope = arena.Open();
        PointSpread other = new(arena);
        bool isSingle = !figure.Interior.HasEdge || PointSpread.IsPlain(shape) || !other.Expand([figure.Blur, .. shape], quadrature.Tolerance);
        cover.Values.Clear();
        foreach (GaussianTerm term in isSingle ? [new(1, figure.Blur)] : other.Terms)
        {
            using Arena.Scope inner = arena.Open();
            Strip value = term.Weight == 0 ? default : Value(figure, term, quadrature.For(term.Weight));
            for (int tile = 0; tile < value.Count; tile++)
            {
                cover[tile] = Lanes.MulAdd(value[tile], Lanes.All(term.Weight), cover[tile]);
            }
        }

        return cover;
    }

    /// <summary>The response alone, through one term, in a newly rented strip.</summary>
    private Strip Value(in Figure figure, GaussianTerm term, Quadrature quadrature)
    {
        Strip value = arena.RentStrip(grid.Count);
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

    private void Expand() => isExpanded = spread.Expand(new(numbers, PointSpread.Size), rule.Tolerance);

    /// <summary>Readies a column for its sum; −1 is the blur, which has none here.</summary>
    private void Differentiate(int column)
    {
        spread.Differentiate(column + 1, new(slopes + (column + 1) * MostTerms, MostTerms));
        if (column >= 0)
        {
            columns[column].Values.Clear();
        }
    }

    [MethodImpl(Lanes.Hot)]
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
    [MethodImpl(Lanes.Hot)]
    private void AddSlope(int column, int index, Strip planes, int stride, Strip contrast)
    {
        (GaussianTerm term, GaussianTerm slope, Strip sums) = (spread.Terms[index], slopes[(column + 1) * MostTerms + index], columns[column]);
        (Floats value, double plus) = (Lanes.All(slope.Weight), slope.Plus / (2 * term.Blur));
        (Floats xx, Floats yy, Floats xy) = (Lanes.All(term.Weight * (slope.Blur + plus)), Lanes.All(term.Weight * (slope.Blur - plus)), Lanes.All(term.Weight * slope.Cross / term.Blur));
        (Floats x, Floats y) = (Lanes.All(term.Weight * slope.X), Lanes.All(term.Weight * slope.Y));
        Floats* source = planes.Start, sum = sums.Start, scale = contrast.Start, end = sum + sums.Count;
        if (stride == 1)
        {
            for (; sum < end; sum++, scale++, source++)
            {
                *sum = Lanes.MulAdd(*source * value, *scale, *sum);
            }
        }
        else if (slope is not { Weight: 0, Blur: 0, X: 0, Y: 0, Plus: 0, Cross: 0 })
        {
            for (; sum < end; sum++, scale++, source += stride)
            {
                Floats round = Lanes.MulAdd(source[ResponseLayout.Xx], xx, Lanes.MulAdd(source[ResponseLayout.Yy], yy, source[ResponseLayout.Value] * value));
                Floats rest = Lanes.MulAdd(source[ResponseLayout.ByGeometry], x, Lanes.MulAdd(source[ResponseLayout.ByGeometry + 1], y, source[ResponseLayout.Xy] * xy));
                *sum = Lanes.MulAdd(round + rest, *scale, *sum);
            }
        }
    }
}
