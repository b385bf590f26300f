using EllipseFit.Estimation;
using EllipseFit.Sensing;

namespace EllipseFit.Uncertainty;

/// <summary>The parametric bootstrap of a band's critical value.</summary>
internal static class Bootstrap
{
    /// <summary>On the scale of χ². NaN where most refits are unusable, since the rest would be no fair sample.</summary>
    public static double CriticalValue(Estimate estimate, IFittedModel model, RegionOptions options, CancellationToken cancellation)
    {
        double[] departures = new double[options.ResampleCount];
        Parallel.For(0, departures.Length, new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation }, i =>
        {
            // Negative indices keep this noise apart from that of images simulated with the same seed.
            Estimate refit = model.Resample(RandomSource.For(options.Seed, -1L - i), cancellation);

            // Each refit is judged by its own errors, as the fit is. That keeps any widening of the fit's errors for misfit.
            departures[i] = refit.IsUsable ? new SupportFunction(refit.Outline, refit.Covariance).GreatestDeparture(estimate.Outline) : double.NaN;
            options.OnResample?.Invoke();
        });

        double[] sorted = [.. departures.Where(value => !double.IsNaN(value)).Order()];
        int rank = (int)Math.Ceiling((sorted.Length + 1) * options.ConfidenceLevel - 1e-9);
        return 2 * sorted.Length < departures.Length ? double.NaN : Math.Pow(sorted[Math.Clamp(rank, 1, sorted.Length) - 1], 2);
    }
}
