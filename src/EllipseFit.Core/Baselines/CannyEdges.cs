namespace EllipseFit.Baselines;

/// <summary>Canny's edge detector: ridges of the smoothed gradient, kept by hysteresis.</summary>
internal static class CannyEdges
{
    // The paper gives no settings. The thresholds are shares of the strongest gradient, so they suit any grey scale.
    private const double Smoothing = 1;
    private const double HighThreshold = 0.6;
    private const double LowThreshold = 0.3;

    public static List<(double X, double Y)> Find(double[] pixels, int width, CancellationToken cancellation)
    {
        GradientField gradient = new(pixels, width, Smoothing, cancellation);
        bool[] isCandidate = new bool[pixels.Length];
        Stack<int> pending = new();
        for (int i = 0; i < pixels.Length; i++)
        {
            double magnitude = gradient.Magnitude[i];
            if (magnitude > LowThreshold * gradient.Strongest && magnitude > Beside(gradient, i, -1) && magnitude >= Beside(gradient, i, 1))
            {
                isCandidate[i] = true;
                if (magnitude >= HighThreshold * gradient.Strongest)
                {
                    pending.Push(i);
                }
            }
        }

        List<(double X, double Y)> edges = [];
        ReadOnlySpan<int> neighbors = [-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1];
        while (pending.TryPop(out int i))
        {
            if (isCandidate[i])
            {
                cancellation.ThrowIfCancellationRequested();
                isCandidate[i] = false;
                edges.Add(Locate(gradient, i));
                foreach (int step in neighbors)
                {
                    pending.Push(i + step);
                }
            }
        }

        return edges;
    }

    /// <summary>The top of the parabola across the ridge. Whole pixels would cost a thin ellipse a pixel of its length.</summary>
    private static (double X, double Y) Locate(GradientField gradient, int i)
    {
        (double behind, double ahead) = (Beside(gradient, i, -1), Beside(gradient, i, 1));
        double offset = (ahead - behind) / (2 * (2 * gradient.Magnitude[i] - ahead - behind));
        double step = offset / Math.Max(Math.Abs(gradient.X[i]), Math.Abs(gradient.Y[i]));
        return (i % gradient.Width + step * gradient.X[i], i / gradient.Width + step * gradient.Y[i]);
    }

    /// <summary>The magnitude where the gradient's line, followed forwards or backwards, leaves the 3×3 neighbourhood.</summary>
    private static double Beside(GradientField gradient, int i, int direction)
    {
        (double x, double y) = (Math.Abs(gradient.X[i]), Math.Abs(gradient.Y[i]));
        (int across, int down) = (direction * Math.Sign(gradient.X[i]), direction * Math.Sign(gradient.Y[i]) * gradient.Width);
        double slope = Math.Min(x, y) / Math.Max(x, y);
        return (1 - slope) * gradient.Magnitude[i + (x >= y ? across : down)] + slope * gradient.Magnitude[i + across + down];
    }
}
