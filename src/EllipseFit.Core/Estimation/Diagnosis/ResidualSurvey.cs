using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation.Diagnosis;

/// <summary>What the residuals hold besides noise, which neighbouring pixels do not share, and how far an ellipse stands above them.</summary>
/// <param name="ChiSquare">The sum of squared residuals in units of their variance.</param>
/// <param name="Correlation">Between neighbouring residuals.</param>
/// <param name="Signal">How much the χ² would rise without the ellipse.</param>
/// <param name="Unexplained">The RMS of the structure left on the ellipse, as a share of the ellipse's own.</param>
internal readonly record struct ResidualSurvey(double Pixels, double ChiSquare, double Correlation, double Signal, double Unexplained)
{
    [MethodImpl(Lanes.Hot)]
    public static ResidualSurvey Of(PatchProblem problem, int member, double contrast, bool isBackgroundKnown)
    {
        (TileGrid grid, Strip weight, Strip cover) = (problem.Patch.Grid, problem.Likelihood.Weight, problem.Model.CoverOf(member));
        using Arena.Scope scope = Arena.Current.Open();
        Strip residual = Arena.Current.RentStrip(grid.Count);
        for (int tile = 0; tile < grid.Count; tile++)
        {
            residual[tile] = Lanes.Clamp(problem.Likelihood.Score[tile] / Vector.SquareRoot(weight[tile] + new Floats(1e-20f)), -1e3f, 1e3f);
        }

        Floats squares = default, shared = default, sharedOn = default, squaresOn = default, total = default, first = default, second = default;
        for (int tile = 0; tile < grid.Count; tile++)
        {
            Floats z = residual[tile];
            Floats product = z * problem.Patch.Beside(residual, tile);
            Floats on = Lanes.Clamp(cover[tile] * 20, 0, 1);
            squares = Lanes.MulAdd(z, z, squares);
            shared += product;
            sharedOn = Lanes.MulAdd(on, product, sharedOn);
            squaresOn = Lanes.MulAdd(product * on, product * on, squaresOn);
            Floats precision = problem.Likelihood.Precision[tile] * problem.Patch.Use[tile];
            total += precision;
            first = Lanes.MulAdd(precision, cover[tile], first);
            second = Lanes.MulAdd(precision * cover[tile], cover[tile], second);
        }

        double energy = contrast * contrast * Vector.Sum(second);
        double signal = isBackgroundKnown ? energy : energy - Math.Pow(contrast * Vector.Sum(first), 2) / Vector.Sum(total);
        double structure = Vector.Sum(sharedOn) - 3 * Math.Sqrt(2 * Vector.Sum(squaresOn));
        double chiSquare = Vector.Sum(squares);
        return new(problem.Patch.CountUsed(), chiSquare, chiSquare > 0 ? Vector.Sum(shared) / chiSquare : 0, signal, Math.Sqrt(Math.Max(0, structure) / energy));
    }
}
