using EllipseFit.Geometry;
using EllipseFit.Sensing;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace EllipseFit.Baselines;

/// <summary>Fitzgibbon's direct ellipse fit to Canny's edges, in Halíř and Flusser's stable form.</summary>
internal static class DirectPointFit
{
    /// <summary>In whole-image pixels. The outline is not valid where the edges give no ellipse.</summary>
    public static Outline Fit(EllipseImage image, PixelRegion region, CancellationToken cancellation) =>
        Fit(CannyEdges.Find(image.CopyPixels(region), region.Width, cancellation)).Translate(region.X, region.Y);

    public static Outline Fit(IReadOnlyCollection<(double X, double Y)> points)
    {
        if (points.Count < Outline.Size)
        {
            return Outline.Undefined;
        }

        PointFrame frame = PointFrame.Of(points);
        ScatterMatrix sums = new(Conic.Size);
        foreach ((double x, double y) in points.Select(frame.FromPixels))
        {
            sums.Add([x * x, x * y, y * y, x, y, 1], 1);
        }

        Matrix<double> scatter = sums.ToMatrix() / points.Count;
        (Matrix<double> mixed, Matrix<double> linear) = (scatter.SubMatrix(0, 3, 3, 3), scatter.SubMatrix(3, 3, 3, 3));
        if (!(linear.Determinant() > 1e-12))
        {
            // The points lie on one line.
            return Outline.Undefined;
        }

        Matrix<double> toLinear = -linear.Solve(mixed.Transpose());
        Matrix<double> reduced = scatter.SubMatrix(0, 3, 0, 3) + mixed * toLinear;
        Evd<double> solutions = Matrix<double>.Build.DenseOfRowVectors(reduced.Row(2) / 2, -reduced.Row(1), reduced.Row(0) / 2)
            .Evd(Symmetricity.Asymmetric);

        // Just one eigenvector has 4ac − b² > 0. On two parallel lines it has that by rounding alone.
        Vector<double>? quadratic = solutions.EigenVectors.NormalizeColumns(2).EnumerateColumns().FirstOrDefault(v => 4 * v[0] * v[2] - v[1] * v[1] > 1e-6);
        if (quadratic is null)
        {
            return Outline.Undefined;
        }

        Vector<double> rest = toLinear * quadratic;
        return frame.ToPixels(new Conic(quadratic[0], quadratic[1], quadratic[2], rest[0], rest[1], rest[2]).ToOutline());
    }
}
