using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Optics;

/// <summary>
/// A point-spread function as a sum of Gaussians, with their derivatives. Its numbers are the blur and then its shape:
/// those of each <see cref="OpticsPart"/> in turn. It lives in an arena.
/// </summary>
internal unsafe struct PointSpread(Arena arena)
{
    public const int MostTerms = 80;

    private const double Nudge = 1e-7;

    private readonly GaussianTerm* terms = arena.Rent<GaussianTerm>(2 * MostTerms);
    private readonly int* counts = arena.Rent<int>(MostTerms);
    private readonly double* values = arena.Rent<double>(Size);
    private double tolerance;

    /// <summary>The shape of a plain Gaussian.</summary>
    public static double[] PlainShape { get; } = ListPlainShape();

    public static int Size => 1 + PlainShape.Length;

    public int Count { get; private set; }

    public readonly ReadOnlySpan<GaussianTerm> Terms => new(terms, Count);

    public static bool IsPlain(ReadOnlySpan<double> shape) => shape.SequenceEqual(PlainShape);

    /// <summary>Whether a blur and a shape describe any optics.</summary>
    public static bool Exists(ReadOnlySpan<double> numbers)
    {
        if (IsPlain(numbers[1..Size]))
        {
            return true;
        }

        using Arena.Scope scope = Arena.Current.Open();
        return new PointSpread(Arena.Current).Expand(numbers, double.PositiveInfinity);
    }

    /// <summary>A figure's response through optics of a shape, in plain double precision and row by row.</summary>
    public static double[] Render(Figure figure, ReadOnlySpan<double> shape, PixelRegion region, CancellationToken cancellation = default)
    {
        if (IsPlain(shape) || !figure.Interior.HasEdge)
        {
            return figure.Interior.Render(figure, region, cancellation);
        }

        using Arena.Scope scope = Arena.Current.Open();
        double[] sum = new double[region.Count];
        PointSpread spread = new(Arena.Current);
        spread.Expand([figure.Blur, .. shape], 0);
        foreach (GaussianTerm term in spread.Terms)
        {
            double[] response = term.Weight == 0 ? [] : figure.Interior.Render(figure.Through(term), region, cancellation);
            for (int i = 0; i < response.Length; i++)
            {
                sum[i] += term.Weight * response[i];
            }
        }

        return sum;
    }

    /// <summary>Works out the terms, for an error of about a share of the contrast. An infinite one keeps each streak whole. False where the numbers describe no optics.</summary>
    public bool Expand(ReadOnlySpan<double> numbers, double error)
    {
        numbers[..Size].CopyTo(new(values, Size));
        new Span<int>(counts, MostTerms).Clear();
        tolerance = error;
        Count = Expand(new Span<GaussianTerm>(terms, MostTerms));
        return double.IsFinite(terms[0].Blur);
    }

    /// <summary>The derivative of every field of every term by one number. Terms are few and exact, so differences serve.</summary>
    [MethodImpl(Lanes.Warm)]
    public readonly void Differentiate(int index, Span<GaussianTerm> slopes)
    {
        double value = values[index];
        values[index] += Nudge;
        Expand(new Span<GaussianTerm>(terms + MostTerms, MostTerms));
        values[index] = value;
        for (int i = 0; i < Count; i++)
        {
            (GaussianTerm a, GaussianTerm b) = (terms[i], terms[MostTerms + i]);
            slopes[i] = new(
                (b.Weight - a.Weight) / Nudge, (b.Blur - a.Blur) / Nudge, (b.X - a.X) / Nudge, (b.Y - a.Y) / Nudge, (b.Plus - a.Plus) / Nudge, (b.Cross - a.Cross) / Nudge, (b.Flatness - a.Flatness) / Nudge);
        }
    }

    private static double[] ListPlainShape()
    {
        List<double> shape = [];
        foreach (OpticsPart part in OpticsPart.All)
        {
            for (int i = 0; i < part.Size; i++)
            {
                shape.Add(part.PriorOf(i, 1).Plain);
            }
        }

        return shape.ToArray();
    }

    [MethodImpl(Lanes.Warm)]
    private readonly int Expand(Span<GaussianTerm> result)
    {
        (int count, int call) = (1, 0);
        result[0] = new(1, values[0]);
        foreach (OpticsPart part in OpticsPart.All)
        {
            // A part's input waits at the far end of its output.
            Span<GaussianTerm> input = result[^count..];
            result[..count].CopyTo(input);
            count = 0;
            foreach (GaussianTerm term in input)
            {
                count += counts[call] = part.Apply(new(values + 1 + part.Offset, part.Size), term, tolerance, counts[call], result[count..]);
                call++;
            }
        }

        return count;
    }
}
