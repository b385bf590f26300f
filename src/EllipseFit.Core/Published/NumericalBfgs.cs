using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace EllipseFit.Published;

/// <summary>BFGS and the Hessian of a negative log-likelihood, from its values alone.</summary>
internal sealed class NumericalBfgs(Func<double[], double> function)
{
    private const int MaximumIterations = 100;

    // Steps of the central differences, in units of Spreads: small for the slope, and well above rounding for the curvature.
    private const double GradientStep = 0.01;
    private const double HessianStep = 0.25;

    /// <summary>How many gradients have been taken: one for each iteration, and a few in the line searches.</summary>
    public int Gradients { get; private set; }

    /// <summary>How far each variable can move alone before the function rises by a half; at most its limit.</summary>
    public double[] Spreads(double[] point, double[] limits)
    {
        double value = function(point);
        return [.. limits.Select((limit, i) =>
        {
            double step = limit / 20;
            double curvature = Math.Abs(function(Move(point, i, step)) + function(Move(point, i, -step)) - 2 * value) / (step * step);
            return curvature * limit * limit > 1 ? 1 / Math.Sqrt(curvature) : limit;
        })];
    }

    /// <summary>The lowest point that BFGS visits. The caller judges whether that is a minimum.</summary>
    public double[] Minimize(double[] start, double[] spreads)
    {
        double startValue = function(start);
        (double[] best, double bestValue) = (start, startValue);

        // Measuring each variable in its spread makes the identity a fair first guess at the Hessian.
        double[] ToPoint(Vector<double> scaled) => [.. start.Select((value, i) => value + scaled[i] * spreads[i])];
        double Value(Vector<double> scaled)
        {
            double[] point = ToPoint(scaled);
            double value = function(point);
            (best, bestValue) = value < bestValue ? (point, value) : (best, bestValue);
            return value - startValue;
        }

        try
        {
            new BfgsMinimizer(gradientTolerance: 1e-5, parameterTolerance: 1e-7, functionProgressTolerance: 1e-8, MaximumIterations).FindMinimum(
                ObjectiveFunction.Gradient(Value, scaled => Gradient(ToPoint(scaled), spreads)), Vector<double>.Build.Dense(start.Length));
        }
        catch (Exception exception) when (exception is OptimizationException or MathNet.Numerics.NonConvergenceException)
        {
            // MathNet throws at its iteration limit, and where a line search meets a kink or rounding.
        }

        return best;
    }

    /// <summary>With each variable measured in its spread.</summary>
    public Vector<double> Gradient(double[] point, double[] spreads)
    {
        Gradients++;
        return Vector<double>.Build.Dense(point.Length, i =>
            (function(Move(point, i, GradientStep * spreads[i])) - function(Move(point, i, -GradientStep * spreads[i]))) / (2 * GradientStep));
    }

    /// <summary>With each variable measured in its spread.</summary>
    public Matrix<double> Hessian(double[] point, double[] spreads)
    {
        double At(int i, int first, int j, int second) =>
            function(Move(Move(point, i, first * HessianStep * spreads[i] / 2), j, second * HessianStep * spreads[j] / 2));

        Matrix<double> hessian = Matrix<double>.Build.Dense(point.Length, point.Length);
        for (int i = 0; i < point.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                hessian[i, j] = hessian[j, i] = (At(i, 1, j, 1) - At(i, 1, j, -1) - At(i, -1, j, 1) + At(i, -1, j, -1)) / (HessianStep * HessianStep);
            }
        }

        return hessian;
    }

    public static double[] Move(double[] point, int index, double step)
    {
        double[] moved = [.. point];
        moved[index] += step;
        return moved;
    }
}
