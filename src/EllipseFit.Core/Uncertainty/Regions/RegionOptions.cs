namespace EllipseFit.Uncertainty;

/// <summary>Which confidence region to make.</summary>
internal sealed record RegionOptions
{
    internal const int MaximumResamples = 1_000_000;

    public RegionMethod Method { get; init; }

    /// <summary>The chance that the band holds the whole true outline.</summary>
    public double ConfidenceLevel { get; init; } = 0.95;

    /// <summary>For the bootstrap. By default 200, or enough to leave ten beyond the quantile.</summary>
    public int? Resamples { get; init; }

    /// <summary>For the bootstrap. The same seed gives the same region on any number of threads.</summary>
    public int Seed { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Called after each refit, on any thread.</summary>
    internal Action? OnResample { get; init; }

    internal int ResampleCount => Resamples ?? (int)Math.Clamp(Math.Round(10 / (1 - ConfidenceLevel)), 200, MaximumResamples);

    /// <summary>Returns these options, or throws an <see cref="ArgumentException"/> that names the one at fault.</summary>
    public RegionOptions Validate()
    {
        if (ConfidenceLevel is not (> 0 and < 1))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The confidence level must lie between 0 and 1, as 0.95 does, not {ConfidenceLevel}."));
        }

        double fewest = Math.Max(1, Math.Ceiling(ConfidenceLevel / (1 - ConfidenceLevel) - 1e-6));
        if (Method == RegionMethod.Bootstrap && (ResampleCount < fewest || ResampleCount > MaximumResamples))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"A bootstrap at level {ConfidenceLevel} needs at least {fewest} resamples and takes at most {MaximumResamples}, not {ResampleCount}."));
        }

        return Enum.IsDefined(Method) && Threads >= 1 ? this : throw new ArgumentException("A region needs a known method and at least one thread.");
    }
}
