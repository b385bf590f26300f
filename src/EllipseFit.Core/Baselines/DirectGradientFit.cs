using EllipseFit.Geometry;
using EllipseFit.Sensing;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Baselines;

/// <summary>Ouellet and Hébert's fit: each strong gradient gives a tangent line, and a dual conic is fitted to the lines.</summary>
internal static class DirectGradientFit
{
    /// <summary>In whole-image pixels. The outline is not valid where the lines envelop no ellipse.</summary>
    public static Outline Fit(EllipseImage image, PixelRegion region, CancellationToken cancellation)
    {
        GradientField gradient = new(image.CopyPixels(region), region.Width, smoothing: 0, cancellation);

        // The paper gives no threshold. A low one suits a clean image; three medians keep out a noisy background.
        double threshold = Math.Clamp(3 * gradient.Magnitude.Median(), 0.1 * gradient.Strongest, 0.5 * gradient.Strongest);
        int[] strong = [.. Enumerable.Range(0, region.Count).Where(i => gradient.Magnitude[i] > threshold)];
        if (strong.Length < Outline.Size)
        {
            return Outline.Undefined;
        }

        (double X, double Y)[] points = [.. strong.Select(i => ((double)(region.X + i % region.Width), (double)(region.Y + i / region.Width)))];
        PointFrame frame = PointFrame.Of(points);
        ScatterMatrix sums = new(Conic.Size);
        foreach ((int i, (double x, double y)) in strong.Zip(points.Select(frame.FromPixels)))
        {
            cancellation.ThrowIfCancellationRequested();
            (double a, double b) = (gradient.X[i] / gradient.Magnitude[i], gradient.Y[i] / gradient.Magnitude[i]);
            double c = -(a * x + b * y);

            // Each line is scaled by its gradient, so its squared residual by the square of that.
            sums.Add([a * a, a * b, b * b, a * c, b * c, -c * c], Math.Pow(gradient.Magnitude[i] / gradient.Strongest, 2));
        }

        // The line (a, b, c) touches the outline where (c + n·centre)² = |S·n|², with n = (a, b).
        double[] dual = sums.Regress();
        (double centerX, double centerY) = (dual[3] / 2, dual[4] / 2);
        return frame.ToPixels(Outline.FromSquare(
            centerX, centerY, centerX * centerX - dual[0], centerX * centerY - dual[1] / 2, centerY * centerY - dual[2]));
    }
}
