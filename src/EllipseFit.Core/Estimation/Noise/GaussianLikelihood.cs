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
        Floats sum = Floats.Zero;
        (Strip scores, Strip weights, Strip use) = (Score, Weight, Patch.Use);
        for (int tile = 0; tile < mean.Count; tile++)
        {
            Floats residual = target[tile] - mean[tile];
            Floats weight = precision[tile];
            Floats score = residual * weight;
            Floats cost = score * residual * 0.5f;
            if (hasClipped && side[tile] != Floats.Zero)
            {
                Floats signed = side[tile] * Vector.SquareRoot(weight);
                Floats z = -residual * signed;
                Censored(z, out Floats tailCost, out Floats hazard);
                Vector<int> plain = Vector.Equals(side[tile], Floats.Zero);
                cost = Vector.ConditionalSelect(plain, cost, tailCost);
                score = Vector.ConditionalSelect(plain, score, hazard * signed);
                weight = Vector.ConditionalSelect(plain, weight, weight * Lanes.Clamp(hazard * (hazard + z), 0, 1));
            }

            sum = Lanes.MulAdd(cost, use[tile], sum);
            scores[tile] = score * use[tile];
            weights[tile] = weight * use[tile];
            if (tile % 64 == 63)
            {
                (total, sum) = (total + Vector.Sum(sum), Floats.Zero);
            }
        }

        return total + Vector.Sum(sum);
    }

    [MethodImpl(Lanes.Hot)]
    public override double Adapt(PatchModel model, bool isEvaluated)
    {
        Line = estimator?.Update(Line, model, target, hasClipped ? side : null) ?? Line;
        (NoiseLanes line, Strip mean) = (new(Line), model.Mean);
        for (int tile = 0; tile < mean.Count; tile++)
        {
            precision[tile] = line.PrecisionAt(line.Position(mean[tile]));
        }

        return Evaluate(mean);
    }
}
