using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Numerics;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Uncertainty;

/// <summary>What the residuals hold besides noise, which neighbouring pixels do not share, and how far an ellipse stands above them.</summary>
/// <param name="ChiSquare">The sum of squared residuals in units of their variance.</param>
/// <param name="Correlation">Between neighbouring residuals.</param>
/// <param name="CorrelationScore">The same in its own standard errors, which holds for skewed counts too.</param>
/// <param name="Signal">How much the χ² would rise without the ellipse.</param>
/// <param name="PeakOverVariance">The ellipse's typical height over the typical variance.</param>
/// <param name="Unexplained">The RMS of the structure left on the ellipse, as a share of the ellipse's own.</param>
internal readonly record struct ResidualSurvey(double Pixels, double ChiSquare, double Correlation, double CorrelationScore, double Signal, double PeakOverVariance, double Unexplained)
{
    [MethodImpl(Lanes.Hot)]
    public static ResidualSurvey Of(PatchProblem problem, int member, double contrast, bool isBackgroundKnown)
    {
        (TileGrid grid, Strip weight, Strip cover) = (problem.Patch.Grid, problem.Likelihood.Weight, problem.Model.CoverOf(member));
        (Patch patch, Strip precisions, Strip scores, Strip opens) = (problem.Patch, problem.Likelihood.Precision, problem.Likelihood.Score, problem.Model.Open);
        using Arena.Scope scope = Arena.Current.Open();
        Strip residual = Arena.Current.RentStrip(grid.Count);
        Floats groundPrecision = default, ground = default;
        for (int tile = 0; tile < grid.Count; tile++)
        {
            Floats open = patch.Use[tile] * Lanes.Clamp(opens[tile], 0.01f, 1);
            (groundPrecision, ground) = (Lanes.MulAdd(open, precisions[tile], groundPrecision), ground + open);
            residual[tile] = Lanes.Clamp(scores[tile] / Vector.SquareRoot(weight[tile] + new Floats(1e-20f)), -1e3f, 1e3f);
        }

        // Without the ellipse its pixels would be as noisy as the background, however quiet the fit has made them.
        Floats sharpest = new(Vector.Sum(groundPrecision) / Vector.Sum(ground));
        Floats squares = default, own = default, shared = default, sharedSquares = default, sharedOn = default, squaresOn = default, total = default, first = default, second = default;
        for (int tile = 0; tile < grid.Count; tile++)
        {
            Floats z = residual[tile];
            Floats product = z * grid.Beside(residual, tile);
            Floats on = Lanes.Clamp(cover[tile] * 20, 0, 1);
            squares = Lanes.MulAdd(z, z, squares);
            shared += product;
            sharedSquares = Lanes.MulAdd(product, product, sharedSquares);
            sharedOn = Lanes.MulAdd(on, product, sharedOn);
            squaresOn = Lanes.MulAdd(product * on, product * on, squaresOn);
            Floats precision = Lanes.Min(precisions[tile], sharpest) * patch.Use[tile];
            own = Lanes.MulAdd(precisions[tile] * patch.Use[tile], cover[tile] * cover[tile], own);
            total += precision;
            first = Lanes.MulAdd(precision, cover[tile], first);
            second = Lanes.MulAdd(precision * cover[tile], cover[tile], second);
        }

        double energy = contrast * contrast * Vector.Sum(second);
        double signal = isBackgroundKnown ? energy : energy - Math.Pow(contrast * Vector.Sum(first), 2) / Vector.Sum(total);
        double structure = Vector.Sum(sharedOn) - 3 * Math.Sqrt(2 * Vector.Sum(squaresOn));
        (double pixels, double chiSquare) = (patch.CountUsed(), Vector.Sum(squares));
        return new(
            pixels,
            chiSquare,
            Vector.Sum(shared) / (chiSquare + 1e-30),
            Vector.Sum(shared) / Math.Sqrt(Vector.Sum(sharedSquares) + 1e-30),
            signal,
            Math.Abs(contrast) * Vector.Sum(second) / Vector.Sum(first) * Vector.Sum(total) / pixels,
            Math.Sqrt(Math.Max(0, structure) / (contrast * contrast * Vector.Sum(own))));
    }
}
