using EllipseFit.Baselines;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Metrology;

/// <summary>The outline with the least sum of squared distances from some points, by Levenberg and Marquardt's method.</summary>
/// <param name="Covariance">Of the outline's five numbers, for points with a variance of 1.</param>
internal sealed record OrthogonalFit(Outline Outline, double[] Covariance, double SumOfSquares, int Iterations, bool IsConverged)
{
    private const int MostIterations = 200;

    /// <summary>A closed-form outline through points, or null where they lie on a line or give no ellipse.</summary>
    public static Outline? Start((double X, double Y)[] points, Shape shape)
    {
        try
        {
            return (shape.SizeCount < 3 ? CircleThrough(points) : DirectPointFit.Fit(points)) is { IsValid: true } outline ? shape.Nearest(outline) : null;
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            // Points on two lines leave the eigenvectors open.
            return null;
        }
    }

    public static double DistanceOf(Outline outline, (double X, double Y) point) => OutlineNormal.Nearest(outline, point.X, point.Y).OffsetOf(point.X, point.Y);

    /// <param name="variance">Of the points. Scatter along a curve puts them outside it by half its curvature times this, on average.</param>
    public static OrthogonalFit Of((double X, double Y)[] points, Shape shape, Outline start, double variance, CancellationToken cancellation)
    {
        int size = 2 + shape.SizeCount, iterations = 0;
        double[] values = [start.X, start.Y, .. new double[shape.SizeCount]];
        shape.FromOutline(start, values.AsSpan(2));

        // Held at the start's, or the fit would bend the outline to gain by them.
        double[] biases = Array.ConvertAll(points, point => variance * OutlineNormal.Nearest(start, point.X, point.Y).Curvature / 2);
        Sums sums = Sums.At(points, biases, shape, values);
        bool isConverged = false;
        for (double damping = 1e-6; !isConverged && iterations < MostIterations && damping < 1e8; iterations++)
        {
            cancellation.ThrowIfCancellationRequested();
            (double[] factor, double[] step) = ([.. sums.Normal.Select((value, i) => i % (size + 1) == 0 ? value * (1 + damping) : value)], [.. sums.Gradient]);
            if (!Cholesky.Factor(factor, size))
            {
                damping *= 10;
                continue;
            }

            // The step is done when it is a thousandth of the errors, or lost in rounding.
            Cholesky.Solve(factor, step);
            isConverged = damping < 1e-3 && FlatMatrix.Dot(step, sums.Gradient) <= 1e-6 * sums.Squares / points.Length + 1e-24;
            double[] trial = [.. values.Zip(step, (value, change) => value + change)];
            (values, sums, damping) = Sums.At(points, biases, shape, trial) is var next && next.Squares <= sums.Squares ? (trial, next, damping / 10) : (values, sums, damping * 10);
        }

        return new(shape.ToOutline(values[0], values[1], values.AsSpan(2)), FlatMatrix.Propagate(ToOutline(shape, values), Inverse(sums.Normal, size), size), sums.Squares, iterations, isConverged);
    }

    /// <summary>Kåsa's fit, which is linear.</summary>
    private static Outline CircleThrough((double X, double Y)[] points)
    {
        ScatterMatrix sums = new(4);
        Array.ForEach(points, point => sums.Add([2 * point.X, 2 * point.Y, 1, point.X * point.X + point.Y * point.Y], 1));
        double[] circle = sums.Regress();
        return Outline.Circle(circle[0], circle[1], Math.Sqrt(circle[2] + circle[0] * circle[0] + circle[1] * circle[1]));
    }

    /// <summary>∂outline/∂(centre, size), row-major.</summary>
    private static double[] ToOutline(Shape shape, double[] values)
    {
        int size = values.Length;
        double[] jacobian = new double[Outline.Size * size];
        (jacobian[0], jacobian[size + 1]) = (1, 1);
        for (int i = 2; i < size; i++)
        {
            (jacobian[2 * size + i], jacobian[3 * size + i], jacobian[4 * size + i]) = shape.OutlineSlope(values.AsSpan(2), i - 2);
        }

        return jacobian;
    }

    private static double[] Inverse(double[] matrix, int size)
    {
        double[] inverse = new double[matrix.Length];
        bool isRegular = Cholesky.Factor(matrix, size);
        for (int i = 0; i < size; i++)
        {
            inverse[i * (size + 1)] = isRegular ? 1 : double.NaN;
            Cholesky.Solve(matrix, inverse.AsSpan(i * size, size));
        }

        return inverse;
    }

    /// <summary>The normal equations. A point's foot slides along the outline as that moves, which changes its distance only in second order.</summary>
    private sealed record Sums(double[] Normal, double[] Gradient, double Squares)
    {
        public static Sums At((double X, double Y)[] points, double[] biases, Shape shape, double[] values)
        {
            (int size, Outline outline, double[] jacobian) = (values.Length, shape.ToOutline(values[0], values[1], values.AsSpan(2)), ToOutline(shape, values));
            (double[] normal, double[] gradient, double[] slopes, double squares) = (new double[size * size], new double[size], new double[size], outline.IsValid ? 0 : double.NaN);
            for (int i = 0; outline.IsValid && i < points.Length; i++)
            {
                OutlineNormal foot = OutlineNormal.Nearest(outline, points[i].X, points[i].Y);
                (double distance, double[] byOutline) = (foot.OffsetOf(points[i].X, points[i].Y) - biases[i], foot.Slopes());
                Array.Clear(slopes);
                for (int k = 0; k < Outline.Size; k++)
                {
                    FlatMatrix.AddScaled(slopes, jacobian.AsSpan(k * size), byOutline[k]);
                }

                for (int k = 0; k < size; k++)
                {
                    FlatMatrix.AddScaled(normal.AsSpan(k * size, size), slopes, slopes[k]);
                }

                FlatMatrix.AddScaled(gradient, slopes, distance);
                squares += distance * distance;
            }

            return new(normal, gradient, squares);
        }
    }
}
