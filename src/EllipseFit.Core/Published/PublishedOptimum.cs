using EllipseFit.Geometry;
using EllipseFit.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EllipseFit.Published;

/// <summary>Where BFGS ended, and the inverse Hessian there.</summary>
/// <param name="Covariance">Of η, row-major; null where the point is no minimum.</param>
internal sealed record PublishedOptimum(double[] Eta, double[]? Covariance, int Iterations)
{
    private const int Restarts = 4;

    // The squared distance to the minimum, in standard errors, that counts as having arrived.
    private const double Arrived = 0.05;

    // Below this blur in pixels the discrete sum gives a neighbour next to no weight, so the likelihood is flat in it.
    private const double InvisibleBlur = 0.3;

    public static PublishedOptimum Find(PublishedObjective objective, double[] eta)
    {
        NumericalBfgs solver = new(objective.Evaluate);
        double[] spreads = solver.Spreads(eta, objective.PixelSteps(eta));
        for (int run = 0; run < Restarts; run++)
        {
            eta = solver.Minimize(eta, spreads);
            spreads = solver.Spreads(eta, objective.PixelSteps(eta));
            (Matrix<double> hessian, Vector<double> gradient) = (solver.Hessian(eta, spreads), solver.Gradient(eta, spreads));
            foreach (int[] held in FlatDirections(objective, eta, spreads))
            {
                if (Invert(hessian, held) is { } inverse && gradient * inverse * gradient < Arrived)
                {
                    return new(eta, inverse.MapIndexed((i, j, value) => value * spreads[i] * spreads[j]).ToRowMajorArray(), solver.Gradients);
                }
            }
        }

        return new(eta, null, solver.Gradients);
    }

    /// <summary>The covariance of the outline, for a covariance of η.</summary>
    public double[] OutlineCovariance(PublishedObjective objective, double[] covariance)
    {
        Ellipse ellipse = objective.ToEllipse(Eta);
        double[] geometric = FlatMatrix.Propagate(objective.EllipseJacobian(Eta), covariance, Eta.Length);

        // Near a circle τ says nothing, but the outline is as unsure along its diagonals as along its axes.
        double difference = ellipse.SemiMajorAxis - ellipse.SemiMinorAxis;
        double differenceVariance = FlatMatrix.Variance([0, 0, 1, -1, 0], geometric);
        double[] outline = FlatMatrix.Propagate(OutlineJacobians.FromEllipse(ellipse), geometric, Outline.Size);
        double missing = differenceVariance / 4 - geometric[^1] * Math.Pow(difference * Math.PI / 180, 2);
        if (difference * difference > 9 * differenceVariance || missing <= 0)
        {
            return outline;
        }

        (double sin, double cos) = Math.SinCos(2 * ellipse.AngleRadians);
        double[] shear = [0, 0, -sin, cos, sin];
        return [.. outline.Select((value, i) => value + missing * shear[i / Outline.Size] * shear[i % Outline.Size])];
    }

    /// <summary>The sets of variables that may be left out of a singular Hessian, the empty one first.</summary>
    private static IEnumerable<int[]> FlatDirections(PublishedObjective objective, double[] eta, double[] spreads)
    {
        int[] blur = eta.Length > PublishedObjective.BlurIndex && objective.ToBlur(eta) < InvisibleBlur ? [PublishedObjective.BlurIndex] : [];
        int[] angle = Math.Abs(Math.Abs(eta[0]) - Math.Abs(eta[1])) < 2 * (spreads[0] + spreads[1]) ? [PublishedObjective.AngleIndex] : [];
        return [[], blur, angle, [.. blur, .. angle]];
    }

    /// <summary>With zeros for the held variables; null unless the rest is positive definite.</summary>
    private static Matrix<double>? Invert(Matrix<double> hessian, int[] held)
    {
        bool IsHeld(int i, int j) => held.Contains(i) || held.Contains(j);
        Matrix<double> free = hessian.MapIndexed((i, j, value) => !IsHeld(i, j) ? value : i == j ? 1 : 0);
        return free.ForAll(double.IsFinite) && free.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real > 1e-6)
            ? free.Inverse().MapIndexed((i, j, value) => IsHeld(i, j) ? 0 : value)
            : null;
    }
}
