using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Spots;

/// <summary>What a spot's shape is expected to be, give or take a share of its radius.</summary>
internal readonly record struct ShapePrior(Outline Outline, double Spread);

/// <summary>
/// Weighted least squares of a few spots on a sloping sky. The parameters are the sky's level at the first spot's start and its
/// two slopes, and then each spot's flux, centre and size.
/// </summary>
internal sealed class SpotProblem : IScoringProblem
{
    public const int SkySize = 3;

    /// <summary>In pixels. A sharper spot is all on one pixel.</summary>
    public const double LeastRadius = 0.3;

    // Vectors of pixels that are worked on at a time, so that their derivatives stay in the cache.
    private const int Chunk = 32;

    [ThreadStatic]
    private static Floats[]? scratch;

    private readonly SpotWindow window;
    private readonly Shape shape;
    private readonly Spot[] starts;
    private readonly ShapePrior[] priors;
    private readonly bool[] isSharp;
    private readonly double[] information, gradient;
    private double[] point, trial;
    private double cost, triedCost;
    private bool isEvaluated;

    [MethodImpl(Lanes.Hot)]
    public SpotProblem(SpotWindow window, Shape shape, Spot[] starts, ShapePrior[] priors)
    {
        (this.window, this.shape, this.starts, this.priors, isSharp) = (window, shape, starts, priors, Array.ConvertAll(starts, spot => SpotProfile.IsSharp(spot.Outline)));
        (Stride, Size) = (3 + shape.SizeCount, SkySize + starts.Length * (3 + shape.SizeCount));
        (point, trial, information, gradient) = (new double[Size], new double[Size], new double[Size * Size], new double[Size]);
        for (int member = 0, at = SkySize; member < starts.Length; member++, at += Stride)
        {
            (point[at], point[at + 1], point[at + 2]) = (starts[member].Flux, starts[member].Outline.X, starts[member].Outline.Y);
            shape.FromOutline(starts[member].Outline, point.AsSpan(at + 3, shape.SizeCount));
        }

        double weight = 1e-30;
        for (int i = 0; i < window.Count; i++)
        {
            float share = window.Limits[i] == 0 ? window.Weights[i] : 0;
            (point[0], weight) = (point[0] + share * (window.Values[i] - window.Light[i]), weight + share);
        }

        point[0] /= weight;
    }

    public int Size { get; }

    /// <summary>The number of each spot's parameters.</summary>
    public int Stride { get; }

    /// <summary>In squared errors, where the residuals are noise.</summary>
    public double Precision { get; init; } = 0.03;

    public double Tolerance => Precision * Math.Max(1, 2 * cost / window.Count);

    public double Roughness => 1e-3 + 1e-5 * cost;

    public bool IsCostRough => false;

    /// <summary>Whether the window still suits the spots.</summary>
    public bool IsInRange
    {
        get
        {
            for (int member = 0; member < starts.Length; member++)
            {
                if (SpotOf(point, member).Outline.DistanceTo(starts[member].Outline) > 1 + 0.8 * starts[member].Outline.SemiMajorAxis)
                {
                    return false;
                }
            }

            return true;
        }
    }

    public ReadOnlySpan<double> Point => point;

    public Spot SpotOf(ReadOnlySpan<double> values, int member) =>
        values[(SkySize + member * Stride)..] is var own ? new(shape.ToOutline(own[1], own[2], own.Slice(3, shape.SizeCount)), own[0]) : default;

    /// <summary>Where a place lies for the sky's two slopes.</summary>
    public (double X, double Y) FromOrigin(double x, double y) => (x - starts[0].Outline.X, y - starts[0].Outline.Y);

    public double Linearize(Span<double> information, Span<double> gradient, Span<double> lowest, Span<double> highest)
    {
        cost = isEvaluated ? triedCost : Evaluate(point);
        this.information.CopyTo(information);
        this.gradient.CopyTo(gradient);
        lowest.Fill(double.NegativeInfinity);
        highest.Fill(double.PositiveInfinity);
        for (int member = 0, at = SkySize; member < starts.Length; member++, at += Stride)
        {
            // A flux keeps its sign, and a step stays where the derivatives mean something.
            (Outline outline, double flux) = SpotOf(point, member);
            (lowest[at], highest[at]) = flux > 0 ? (-0.7 * flux, 3 * flux) : (3 * flux, -0.7 * flux);
            for (int k = 1; k < Stride; k++)
            {
                highest[at + k] = (k < 3 ? 0.5 : 0.4) * outline.Radius;
                lowest[at + k] = -highest[at + k];
            }

            for (int k = 3; k < Stride; k += 2)
            {
                lowest[at + k] = Math.Min(0, Math.Max(-0.4 * point[at + k], 1.1 * LeastRadius - point[at + k]));
                highest[at + k] = 0.6 * point[at + k];
            }
        }

        return cost;
    }

    public double Try(ReadOnlySpan<double> step) => triedCost = Step(step) ? Evaluate(trial) : double.PositiveInfinity;

    public void Accept() => (point, trial, isEvaluated) = (trial, point, true);

    public void Finish(ReadOnlySpan<double> step) => (point, trial) = Step(step) ? (trial, point) : (point, trial);

    /// <summary>Says that the window's weights have changed.</summary>
    public void Reweigh() => isEvaluated = false;

    /// <summary>The information at the current point, priors included. It leaves the window's residuals there too.</summary>
    public double[] Information()
    {
        Evaluate(point);
        return (double[])information.Clone();
    }

    /// <summary>Fills in the window's leverages, from Cholesky's factor of the information.</summary>
    [MethodImpl(Lanes.Hot)]
    public void FindLeverages(double[] factor)
    {
        for (int first = 0; first < window.Count; first += Chunk * Lanes.Width)
        {
            int vectors = Math.Min(Chunk, (window.Padded - first) / Lanes.Width);
            Floats[] columns = Differentiate(point, first, vectors);
            Span<Floats> sums = columns.AsSpan(Size * Chunk, vectors);
            sums.Clear();
            for (int i = 0; i < Size; i++)
            {
                Span<Floats> own = columns.AsSpan(i * Chunk, vectors);
                for (int j = 0; j < i; j++)
                {
                    Floats share = Lanes.All(-factor[i * Size + j]);
                    Span<Floats> earlier = columns.AsSpan(j * Chunk, vectors);
                    for (int v = 0; v < own.Length; v++)
                    {
                        own[v] = Lanes.MulAdd(earlier[v], share, own[v]);
                    }
                }

                for (int v = 0; v < own.Length; v++)
                {
                    own[v] *= (float)factor[i * Size + i];
                    sums[v] = Lanes.MulAdd(own[v], own[v], sums[v]);
                }
            }

            for (int v = 0; v < vectors; v++)
            {
                Lanes.Min(sums[v], Floats.One).CopyTo(window.Leverages, first + v * Lanes.Width);
            }
        }
    }

    private bool Step(ReadOnlySpan<double> step)
    {
        for (int i = 0; i < Size; i++)
        {
            trial[i] = point[i] + step[i];
        }

        for (int member = 0; member < starts.Length; member++)
        {
            if (SpotOf(trial, member).Outline is not { IsValid: true, SemiMinorAxis: >= LeastRadius } || !double.IsFinite(trial[0]))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Lanes.Hot)]
    private double Evaluate(double[] values)
    {
        Array.Clear(information);
        Array.Clear(gradient);
        double sum = 0;
        for (int first = 0; first < window.Count; first += Chunk * Lanes.Width)
        {
            // The residuals are the last column, so that one triangle of products holds the gradient and the cost too.
            int vectors = Math.Min(Chunk, (window.Padded - first) / Lanes.Width);
            Floats[] columns = Differentiate(values, first, vectors);
            for (int i = 0; i <= Size; i++)
            {
                for (int j = 0; j <= i; j += 4)
                {
                    Vector128<float> products = Products(columns, i, j, vectors);
                    for (int k = j; k <= Math.Min(i, j + 3); k++)
                    {
                        (i < Size ? ref information[i * Size + k] : ref k < Size ? ref gradient[k] : ref sum) += products[k - j];
                    }
                }
            }
        }

        Span<double> expected = stackalloc double[shape.SizeCount];
        for (int member = 0; member < starts.Length; member++)
        {
            shape.FromOutline(priors[member].Outline, expected);
            double precision = 1 / (priors[member].Spread * priors[member].Spread * priors[member].Outline.Determinant);
            int at = SkySize + member * Stride;
            for (int k = 0; k < expected.Length; k++)
            {
                Pull(at + 3 + k, expected[k], precision);
            }

            // To show as much from outside the frame, a spot must be brighter, and so rarer: as the square of its flux.
            (PixelRegion area, double rarity) = (window.Area, 8 / starts[member].Outline.Determinant);
            Pull(at + 1, Math.Clamp(values[at + 1], area.X, area.Right - 1), values[at + 1] < area.X || values[at + 1] > area.Right - 1 ? rarity : 0);
            Pull(at + 2, Math.Clamp(values[at + 2], area.Y, area.Bottom - 1), values[at + 2] < area.Y || values[at + 2] > area.Bottom - 1 ? rarity : 0);
        }

        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                information[j * Size + i] = information[i * Size + j];
            }
        }

        return sum / 2;

        void Pull(int at, double towards, double precision)
        {
            information[at * Size + at] += precision;
            gradient[at] += precision * (towards - values[at]);
            sum += precision * (towards - values[at]) * (towards - values[at]);
        }
    }

    /// <summary>One column's products with four others.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Products(Floats[] columns, int one, int first, int vectors)
    {
        Floats a = default, b = default, c = default, d = default;
        ReadOnlySpan<Floats> own = columns.AsSpan(one * Chunk, vectors), others = columns.AsSpan(first * Chunk, 4 * Chunk);
        for (int v = 0; v < own.Length; v++)
        {
            a = Lanes.MulAdd(own[v], others[v], a);
            b = Lanes.MulAdd(own[v], others[Chunk + v], b);
            c = Lanes.MulAdd(own[v], others[2 * Chunk + v], c);
            d = Lanes.MulAdd(own[v], others[3 * Chunk + v], d);
        }

        return Lanes.Sums(a, b, c, d);
    }

    /// <summary>For one chunk, the derivatives and then the residuals, each times the root of its pixel's weight.</summary>
    [MethodImpl(Lanes.Hot)]
    private Floats[] Differentiate(double[] values, int first, int vectors)
    {
        Floats[] columns = scratch?.Length >= (Size + 4) * Chunk ? scratch : scratch = new Floats[(Size + 4) * Chunk];
        (float[] xs, float[] ys, int last) = (window.X, window.Y, Size * Chunk);
        (double left, double top) = FromOrigin(window.Box.X, window.Box.Y);
        for (int v = 0, i = first; v < vectors; v++, i += Lanes.Width)
        {
            Floats x = new Floats(xs, i) + Lanes.All(left), y = new Floats(ys, i) + Lanes.All(top);
            columns[v] = Floats.One;
            columns[Chunk + v] = x;
            columns[2 * Chunk + v] = y;
            columns[last + v] = new Floats(window.Values, i) - Lanes.All(values[0]) - x * (float)values[1] - y * (float)values[2];
        }

        Span<Vector3> bySize = stackalloc Vector3[shape.SizeCount];
        for (int member = 0, at = SkySize; member < starts.Length; member++, at += Stride)
        {
            (Outline s, double flux) = SpotOf(values, member);
            for (int k = 0; k < bySize.Length; k++)
            {
                // How the covariance S²/4 changes with each size number.
                (double a, double b, double c) = shape.OutlineSlope(values.AsSpan(at + 3, bySize.Length), k);
                bySize[k] = new Vector3((float)(s.Sxx * a + s.Sxy * b), (float)(b * (s.Sxx + s.Syy) + s.Sxy * (a + c)) / 2, (float)(s.Syy * c + s.Sxy * b)) * (float)(flux / 2);
            }

            SpotProfile profile = new(s, isSharp[member]);
            Floats centerX = Lanes.All(s.X - window.Box.X), centerY = Lanes.All(s.Y - window.Box.Y), scale = Lanes.All(flux);
            for (int v = 0, i = first, own = at * Chunk; v < vectors; v++, i += Lanes.Width, own++)
            {
                Floats share = profile.At(new Floats(xs, i) - centerX, new Floats(ys, i) - centerY, out Floats byX, out Floats byY, out Floats byXx, out Floats byXy, out Floats byYy);
                columns[last + v] -= share * scale;
                columns[own] = share;
                columns[own + Chunk] = byX * scale;
                columns[own + 2 * Chunk] = byY * scale;
                for (int k = 0; k < bySize.Length; k++)
                {
                    columns[own + (3 + k) * Chunk] = byXx * bySize[k].X + byXy * bySize[k].Y + byYy * bySize[k].Z;
                }
            }
        }

        for (int v = 0, i = first; v < vectors; v++, i += Lanes.Width)
        {
            // A clipped pixel says nothing while the model is past its limit.
            Vector<int> counts = Vector.GreaterThanOrEqual(columns[last + v] * new Floats(window.Limits, i), Floats.Zero);
            Floats root = Lanes.Where(counts, Vector.SquareRoot(new Floats(window.Weights, i)));
            Lanes.Where(counts, columns[last + v]).CopyTo(window.Residuals, i);
            for (int column = v; column <= last + v; column += Chunk)
            {
                columns[column] *= root;
            }
        }

        return columns;
    }
}
