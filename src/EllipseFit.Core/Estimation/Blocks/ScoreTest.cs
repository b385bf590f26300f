using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation;

/// <summary>What the residuals say of a held block.</summary>
/// <param name="Row">Of its first parameter in the test's matrix.</param>
/// <param name="ChiSquare">How much freeing it would lower χ², once the blocks before it have had their share.</param>
/// <param name="Significance">The same as a normal deviation.</param>
internal readonly record struct BlockScore(Block Block, int Row, double ChiSquare, double Significance)
{
    /// <param name="discount">By how much noise alone would swell the χ².</param>
    public static BlockScore Of(Block block, int row, double chiSquare, double discount)
    {
        // Wilson and Hilferty: the cube root of χ² is nearly normal.
        double variance = 2.0 / (9 * block.Size);
        return new(block, row, chiSquare, (Math.Cbrt(chiSquare / (discount * block.Size)) - 1 + variance) / Math.Sqrt(variance));
    }

    public bool IsCalled => Significance > Block.Rule.Called;

    public double Belief => Block.Rule.Belief(Significance);
}

/// <summary>
/// The score test of every held block, and all that a covariance needs, from one Cholesky factor L of the information:
/// free parameters first, then the held blocks, the plainer explanations before the others. Each row of L⁻¹ is one
/// independent source of error, and L⁻¹·gradient says how far the residuals push along it. It lives in an arena.
/// </summary>
internal sealed unsafe class ScoreTest
{
    /// <summary>How many quantities can be followed at once.</summary>
    public const int Width = 12;

    private readonly double* factor;
    private readonly double* pushes;

    /// <param name="information">With the priors. It is overwritten.</param>
    [MethodImpl(Lanes.Warm)]
    public ScoreTest(Arena arena, Span<double> information, ReadOnlySpan<double> gradient, int free, ReadOnlySpan<Block> held)
    {
        (Size, Free, Scores) = (gradient.Length, free, new BlockScore[held.Length]);
        factor = arena.Rent<double>(Size * Size);
        pushes = arena.Rent<double>(Size);
        Cholesky.FactorSingular(information, new(factor, Size * Size), Size);
        gradient.CopyTo(new(pushes, Size));
        Cholesky.SolveLower(new(factor, Size * Size), new(pushes, Size));
        for (int i = 0, row = free; i < held.Length; row += held[i++].Size)
        {
            ReadOnlySpan<double> own = new(pushes + row, held[i].Size);
            Scores[i] = BlockScore.Of(held[i], row, held[i].IsOneSided && own[0] < 0 ? 0 : FlatMatrix.Dot(own, own), 1);
        }
    }

    public int Size { get; }

    public int Free { get; }

    public BlockScore[] Scores { get; }

    /// <summary>Where a held parameter would go, with those before it free, and its error.</summary>
    public Measured StepOf(int row) => new(pushes[row] * factor[row * Size + row], factor[row * Size + row]);

    /// <summary>The information that two held parameters share once the free ones are eliminated: their Schur complement.</summary>
    public double Shared(int first, int second)
    {
        double sum = 0;
        for (int k = Free; k <= Math.Min(first, second); k++)
        {
            sum += At(first, k) * At(second, k);
        }

        return sum;
    }

    /// <summary>A held parameter's gradient once the free ones are eliminated.</summary>
    public double Gradient(int row)
    {
        double sum = 0;
        for (int k = Free; k <= row; k++)
        {
            sum += At(row, k) * pushes[k];
        }

        return sum;
    }

    /// <summary>Turns the derivatives of some quantities by each parameter into how far each source of error moves them.</summary>
    /// <param name="rows"><see cref="Width"/> numbers for each parameter, or for the first few.</param>
    [MethodImpl(Lanes.Hot)]
    public void ToSources(Span<double> rows)
    {
        fixed (double* first = rows)
        {
            for (int i = 0; i < rows.Length / Width; i++)
            {
                double* row = first + i * Width, weights = factor + i * Size;
                (Vector256<double> a, Vector256<double> b, Vector256<double> c) = (Vector256.Load(row), Vector256.Load(row + 4), Vector256.Load(row + 8));
                for (int k = 0; k < i; k++)
                {
                    double* known = first + k * Width;
                    Vector256<double> weight = Vector256.Create(weights[k]);
                    (a, b, c) = (a - Vector256.Load(known) * weight, b - Vector256.Load(known + 4) * weight, c - Vector256.Load(known + 8) * weight);
                }

                (a * weights[i]).Store(row);
                (b * weights[i]).Store(row + 4);
                (c * weights[i]).Store(row + 8);
            }
        }
    }

    /// <summary>How far the quantities would move if a block were freed.</summary>
    public void GetShift(ReadOnlySpan<double> sources, BlockScore score, Span<double> shift)
    {
        shift.Clear();
        for (int k = score.Row; k < score.Row + score.Block.Size; k++)
        {
            FlatMatrix.AddScaled(shift, sources.Slice(k * Width, shift.Length), pushes[k]);
        }
    }

    /// <summary>How far the quantities move with a held parameter, as the free ones follow it.</summary>
    public void GetSensitivity(ReadOnlySpan<double> sources, int row, Span<double> sensitivity)
    {
        sensitivity.Clear();
        for (int k = Free; k <= row; k++)
        {
            FlatMatrix.AddScaled(sensitivity, sources.Slice(k * Width, sensitivity.Length), At(row, k));
        }
    }

    /// <summary>How far the quantities move for a unit of pull on each free parameter, in rows of <see cref="Width"/> in an arena.</summary>
    [MethodImpl(Lanes.Hot)]
    public Span<double> GetResponses(Arena arena, ReadOnlySpan<double> sources)
    {
        Span<double> responses = arena.RentSpan<double>(Free * Width);
        sources[..responses.Length].CopyTo(responses);
        for (int i = Free - 1; i >= 0; i--)
        {
            Span<double> row = responses.Slice(i * Width, Width);
            foreach (ref double value in row)
            {
                value *= factor[i * Size + i];
            }

            for (int k = 0; k < i; k++)
            {
                FlatMatrix.AddScaled(responses.Slice(k * Width, Width), row, -factor[i * Size + k]);
            }
        }

        return responses;
    }

    private double At(int row, int column) => row == column ? 1 / factor[row * Size + row] : factor[row * Size + column];
}
