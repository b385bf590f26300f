using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Diagnosis;

/// <summary>
/// Motion and astigmatism blur more one way than the other. That stretches the fitted ellipse and leaves its edge in place
/// all round, so only the edge's width shows it: a wave of two periods.
/// </summary>
internal static class UnevenBlur
{
    // χ² of two degrees of freedom passes this in one fit of ten thousand.
    private const double Significant = 18.4;

    // The blur's uneven part adds once to S² where the edge is sharp, and up to four times where only moments are seen.
    private const double Sharp = 1, Soft = 4;

    // The estimate is of the first order only.
    private const double Reach = 1.3;

    /// <summary>How far the outline's five numbers may be off for it, or null where the blur is even.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double[]? Stretch(PatchProblem problem, int member, ObjectParameters answer)
    {
        (Strip score, Strip weight, Strip byBlur) = (problem.Likelihood.Score, problem.Likelihood.Weight, problem.Model.Columns[ParameterLayout.Blur]);
        (Strip byX, Strip byY) = (problem.Model.Columns[problem.Model.Layout.Center(member)], problem.Model.Columns[problem.Model.Layout.Center(member) + 1]);
        Floats total = default, c = default, s = default, cc = default, cs = default, pull = default, pullC = default, pullS = default, edge = default, lean = default;
        for (int tile = 0; tile < score.Count; tile++)
        {
            (Floats x, Floats y) = (byX[tile], byY[tile]);
            Floats steepness = Lanes.MulAdd(x, x, y * y), scale = Floats.One / (steepness + new Floats(1e-20f));
            (Floats cos, Floats sin) = ((x * x - y * y) * scale, (x + x) * y * scale);
            Floats own = Lanes.Where(Vector.GreaterThan(steepness, new Floats(1e-12f)), byBlur[tile]);
            (Floats share, Floats push) = (weight[tile] * own * own, score[tile] * own);
            (total, c, s, cc, cs) = (total + share, c + share * cos, s + share * sin, cc + share * cos * cos, cs + share * cos * sin);
            (pull, pullC, pullS) = (pull + push, pullC + push * cos, pullS + push * sin);
            (edge, lean) = (Lanes.MulAdd(weight[tile], steepness, edge), Lanes.MulAdd(weight[tile] * own, Vector.SquareRoot(steepness), lean));
        }

        // Least squares for the wave's two parts, beside the even blur.
        double all = Vector.Sum(total), meanC = Vector.Sum(c) / all, meanS = Vector.Sum(s) / all;
        (double a, double b, double d) = (Vector.Sum(cc) - all * meanC * meanC, Vector.Sum(cs) - all * meanC * meanS, all - Vector.Sum(cc) - all * meanS * meanS);
        (double u, double v) = (Vector.Sum(pullC) - meanC * Vector.Sum(pull), Vector.Sum(pullS) - meanS * Vector.Sum(pull));
        (double p, double q) = ((d * u - b * v) / (a * d - b * b), (a * v - b * u) / (a * d - b * b));
        if (!(p * u + q * v > Significant))
        {
            return null;
        }

        Outline fitted = answer.Outline;
        double gain = 2 * answer.Blur * Math.Min(Sharp + (Soft - Sharp) * answer.EdgeWidth / fitted.SemiMinorAxis, Soft);
        gain = Math.Min(gain, 0.5 * fitted.SemiMinorAxis * fitted.SemiMinorAxis / double.Hypot(p, q));
        Outline even = fitted.AddToSquare(-gain * p, -gain * q, gain * p);

        // Where one side of the edge is the less noisy, a wider edge also draws the fit to that side.
        double drawn = Math.Sign(answer.Contrast) * Vector.Sum(lean) / Vector.Sum(edge);
        return [0, 0, Reach * (fitted.Sxx - even.Sxx + drawn * p), Reach * (fitted.Sxy - even.Sxy + drawn * q), Reach * (fitted.Syy - even.Syy - drawn * p)];
    }
}
