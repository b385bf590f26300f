using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Noise;

/// <summary>
/// Normal noise whose variance follows the mean, with clipped pixels censored. The variances are held still while a step
/// is tried, so the fit solves the quasi-likelihood equations and the variance's slope cannot bias it.
/// </summary>
internal sealed class GaussianLikelihood : PixelLikelihood
{
    // In tiles, for single precision.
    private const int LongestSum = 64;

    private readonly VarianceEstimator? estimator;
    private readonly Strip target;
    private readonly Strip side;
    private readonly Strip precision;
    private readonly bool hasClipped;

    /// <param name="estimator">Null where the line is known.</param>
    /// <param name="shift">What to add to a pixel to get the mean of the counts that it stands for.</param>
    [MethodImpl(Lanes.Hot)]
    public GaussianLikelihood(Arena arena, Patch patch, NoiseLine line, VarianceEstimator? estimator, Clipping clipping, double shift = 0)
        : base(arena, patch)
    {
        (Line, this.estimator) = (line, estimator);
        (target, side, precision) = (arena.RentStrip(patch.Tiles), arena.RentStrip(patch.Tiles), arena.RentStrip(patch.Tiles));
        (Floats lowValue, Floats highValue) = (Lanes.All(clipping.LowValue), Lanes.All(clipping.HighValue));
        Vector<int> anyLow = default, anyHigh = default;
        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            Floats value = patch.Data[tile];
            Vector<int> used = Vector.GreaterThan(patch.Use[tile], Floats.Zero);
            (Vector<int> low, Vector<int> high) = (used & Vector.LessThanOrEqual(value, lowValue), used & Vector.GreaterThanOrEqual(value, highValue));
            value = Vector.ConditionalSelect(low, Lanes.All(clipping.LowLimit), Vector.ConditionalSelect(high, Lanes.All(clipping.HighLimit), value));
            target[tile] = value + Lanes.All(shift);
            side[tile] = Lanes.Where(high, Floats.One) - Lanes.Where(low, Floats.One);
            precision[tile] = Lanes.All(1 / line.Least);
            (anyLow, anyHigh) = (anyLow | low, anyHigh | high);
        }

        (HasSaturated, hasClipped) = (anyHigh != default, (anyLow | anyHigh) != default);
    }

    public NoiseLine Line { get; private set; }

    public override Strip Precision => precision;

    public override double Misfit => estimator?.Misfit ?? 0;

    public override bool IsKnown => estimator is null;

    public override bool HoldsWeights => !hasClipped;

    public override double LeastNoise => Math.Sqrt(Line.Least);

    /// <summary>
    /// For a pixel that is only known to lie past a limit, which the mean passes by z standard deviations:
    /// −log Φ(z), and the hazard φ(z)/Φ(z).
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public static void Censored(Floats z, out Floats cost, out Floats hazard)
    {
        Floats size = Vector.Abs(z);
        Floats density = Lanes.Density(z);

        // The polynomial's relative error grows in the far tail, where the continued fraction is good.
        Floats mills = Vector.ConditionalSelect(
            Vector.LessThan(size, new Floats(4)), Lanes.MillsRatio(size), (size * size + new Floats(2)) / (size * (size * size + new Floats(3))));
        Vector<int> passes = Vector.GreaterThan(z, Floats.Zero);
        Floats scaled = Vector.ConditionalSelect(passes, Floats.One - density * mills, mills);
        cost = Lanes.Where(~passes, Lanes.MulAdd(z * 0.5f, z, new Floats(0.91893853f))) - Lanes.Log(scaled);
        hazard = Vector.ConditionalSelect(passes, density, Floats.One) / scaled;
    }

    [MethodImpl(Lanes.Hot)]
    public override double Evaluate(Strip mean)
    {
        double total = 0;
        (Strip scores, Strip weights, Strip use, Strip targets, Strip precisions, Strip sides) = (Score, Weight, Patch.Use, target, precision, side);
        for (int first = 0; first < mean.Count; first += LongestSum)
        {
            (Floats sum, int end) = (Floats.Zero, Math.Min(first + LongestSum, mean.Count));
            for (int tile = first; tile < end; tile++)
            {
                Floats residual = targets[tile] - mean[tile], weight = weights[tile] = Lanes.Where(Vector.Equals(sides[tile], Floats.Zero), precisions[tile] * use[tile]);
                sum = Lanes.MulAdd(scores[tile] = residual * weight, residual, sum);
            }

            total += Vector.Sum(sum) / 2;
            total += hasClipped ? Censor(mean, first, end) : 0;
        }

        return total;
    }

    /// <summary>Gives some tiles' clipped pixels their scores and weights, and returns their cost.</summary>
    [MethodImpl(Lanes.Hot)]
    private double Censor(Strip mean, int first, int end)
    {
        Floats sum = Floats.Zero;
        for (int tile = first; tile < end; tile++)
        {
            if (side[tile] != Floats.Zero)
            {
                Floats signed = side[tile] * Vector.SquareRoot(precision[tile]), use = Patch.Use[tile] * Vector.Abs(side[tile]);
                Floats z = (mean[tile] - target[tile]) * signed;
                Censored(z, out Floats cost, out Floats hazard);
                sum = Lanes.MulAdd(cost, use, sum);
                Score[tile] += hazard * signed * use;
                Weight[tile] += precision[tile] * Lanes.Clamp(hazard * (hazard + z), 0, 1) * use;
            }
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(Lanes.Hot)]
    public override double Adapt(PatchModel model, bool isEvaluated)
    {
        Line = estimator?.Update(Line, model, target, hasClipped ? side : null) ?? Line;
        (NoiseLanes line, Strip mean, Strip precisions) = (new(Line), model.Mean, precision);
        for (int tile = 0; tile < mean.Count; tile++)
        {
            precisions[tile] = line.PrecisionAt(line.Position(mean[tile]));
        }

        return Evaluate(mean);
    }
}
