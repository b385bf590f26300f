namespace EllipseFit.Baselines;

/// <summary>The Sobel gradient of an image. It is 0 on the border and beside a pixel that is not a number.</summary>
internal sealed class GradientField
{
    /// <param name="smoothing">The standard deviation of a Gaussian that is applied first; 0 for none.</param>
    public GradientField(double[] pixels, int width, double smoothing, CancellationToken cancellation)
    {
        (Width, Height) = (width, pixels.Length / width);
        (X, Y, Magnitude) = (new double[pixels.Length], new double[pixels.Length], new double[pixels.Length]);
        double[] p = smoothing > 0 ? Smooth(Smooth(pixels, smoothing, 1, Width, cancellation), smoothing, Width, Height, cancellation) : pixels;
        for (int row = 1; row < Height - 1; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = row * width + 1; i < (row + 1) * width - 1; i++)
            {
                (int up, int down) = (i - width, i + width);
                double x = (p[up + 1] - p[up - 1] + 2 * (p[i + 1] - p[i - 1]) + (p[down + 1] - p[down - 1])) / 8;
                double y = (p[down - 1] - p[up - 1] + 2 * (p[down] - p[up]) + (p[down + 1] - p[up + 1])) / 8;
                double magnitude = Math.Sqrt(x * x + y * y);
                if (double.IsFinite(magnitude))
                {
                    (X[i], Y[i], Magnitude[i], Strongest) = (x, y, magnitude, Math.Max(Strongest, magnitude));
                }
            }
        }
    }

    public int Width { get; }

    public int Height { get; }

    public double[] X { get; }

    public double[] Y { get; }

    public double[] Magnitude { get; }

    public double Strongest { get; }

    /// <summary>Along one axis, with the border's pixels repeated beyond it.</summary>
    private static double[] Smooth(double[] pixels, double deviation, int stride, int length, CancellationToken cancellation)
    {
        int radius = (int)Math.Ceiling(3 * deviation);
        double[] weights = [.. Enumerable.Range(-radius, 2 * radius + 1).Select(offset => Math.Exp(-offset * offset / (2 * deviation * deviation)))];
        double total = weights.Sum();
        double[] smooth = new double[pixels.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            int position = i / stride % length;
            double sum = 0;
            for (int k = 0; k < weights.Length; k++)
            {
                sum += weights[k] * pixels[i + Math.Clamp(k - radius, -position, length - 1 - position) * stride];
            }

            smooth[i] = sum / total;
        }

        return smooth;
    }
}
