using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>The covariance of the <see cref="Reported"/> quantities, as a sum of independent shifts.</summary>
internal sealed class ErrorBudget
{
    private Variances variances;

    /// <summary>Of the outline's five numbers, row-major.</summary>
    public double[] Covariance { get; } = new double[Outline.Size * Outline.Size];

    /// <summary>The sum of the squares of a shift of the outline, each in its own error.</summary>
    /// <param name="byTone">A shift that the covariance lacks so far, of which the doubt is one standard error. It may be empty.</param>
    public static double InErrors(ReadOnlySpan<double> shift, ReadOnlySpan<double> covariance, ReadOnlySpan<double> byTone, double doubt)
    {
        double sum = 0;
        for (int i = 0; i < Outline.Size; i++)
        {
            double more = byTone.IsEmpty ? 0 : doubt * byTone[i];
            sum += shift[i] == 0 ? 0 : shift[i] * shift[i] / (covariance[i * (Outline.Size + 1)] + more * more);
        }

        return sum;
    }

    /// <summary>Counts a shift of the first few quantities as one standard error, with a weight on its square.</summary>
    [MethodImpl(Lanes.Warm)]
    public void Add(ReadOnlySpan<double> shift, double weight)
    {
        if (weight == 0)
        {
            return;
        }

        (double x, double y, double xx, double xy, double yy) = (shift[0], shift[1], shift[2], shift[3], shift[4]);
        for (int i = 0; i < Outline.Size; i++)
        {
            Span<double> row = Covariance.AsSpan(i * Outline.Size, Outline.Size);
            double own = weight * shift[i];
            (row[0], row[1], row[2], row[3], row[4]) = (row[0] + own * x, row[1] + own * y, row[2] + own * xx, row[3] + own * xy, row[4] + own * yy);
        }

        for (int i = Outline.Size; i < Math.Min(shift.Length, Reported.Count); i++)
        {
            variances[i] += weight * shift[i] * shift[i];
        }
    }

    /// <summary>Some rows of a <see cref="ScoreTest"/>'s sources of error.</summary>
    public void Add(ReadOnlySpan<double> sources, int first, int count, double weight)
    {
        for (int row = first; row < first + count; row++)
        {
            Add(sources.Slice(row * ScoreTest.Width, Reported.Count), weight);
        }
    }

    public Measured Measure(int quantity, double value) => new(value, Math.Sqrt(variances[quantity]));

    /// <summary>An estimate with these errors added to its own.</summary>
    public Estimate Widen(Estimate estimate)
    {
        Measured Wider(Measured own, int quantity) => own with { Error = Math.Sqrt(own.Error * own.Error + variances[quantity]) };
        Measured? WiderIfAny(Measured? own, int quantity) => own is Measured known ? Wider(known, quantity) : null;
        FlatMatrix.AddScaled(Covariance, estimate.Covariance, 1);
        return estimate with
        {
            Covariance = Covariance,
            Blur = Wider(estimate.Blur, Reported.Blur),
            Foreground = Wider(estimate.Foreground, Reported.Foreground),
            Background = Wider(estimate.Background, Reported.Background),
            DomeFraction = WiderIfAny(estimate.DomeFraction, Reported.Fraction),
            Wall = WiderIfAny(estimate.Wall, Reported.Wall),
            Flux = WiderIfAny(estimate.Flux, Reported.Flux),
        };
    }

    [InlineArray(Reported.Count)]
    private struct Variances
    {
        private double first;
    }
}
