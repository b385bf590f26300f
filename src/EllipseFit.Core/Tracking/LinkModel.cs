namespace EllipseFit.Tracking;

/// <summary>The odds that a track goes on to a point, against the track's missing this step and the point's being new.</summary>
/// <param name="Lengths">Of the steps, once the field's movement is taken out.</param>
/// <param name="ReturnOdds">That an open track shows at all: for one that was seen a step ago, two steps ago, and longer.</param>
/// <param name="Newcomers">New objects in each step, per area.</param>
internal sealed record LinkModel(StepLengths Lengths, Likeness Likeness, double[] ReturnOdds, double Newcomers, double? MaximumDistance)
{
    /// <summary>A link with lower odds is not even a rival to another.</summary>
    public const double LeastOdds = 0.01;

    // An object that keeps its course may still turn at any step, as when it bounces.
    private const double Turning = 0.03;

    /// <summary>The share of its velocity that an object keeps from one step to the next: 0 in diffusion, and near 1 in a flow.</summary>
    public double Persistence { get; init; }

    /// <summary>Of the steps less what their velocity foretold. Null while nothing persists.</summary>
    public StepLengths? Surprises { get; init; }

    public static int AgeClass(long steps) => (int)Math.Min(steps, 3) - 1;

    /// <summary>How far a velocity of 1 carries an object in some steps.</summary>
    public static double Lead(double persistence, long steps) => persistence < 1 ? persistence * (1 - Math.Pow(persistence, steps)) / (1 - persistence) : steps;

    /// <summary>How long a link over some steps can be.</summary>
    public double Reach(long steps)
    {
        double reach = 6 * Lengths.Widest * Math.Sqrt(steps);
        for (int i = 0; i < 100 && OddsAt(Lengths, 0.64 * reach * reach, steps) < LeastOdds; i++)
        {
            reach *= 0.8;
        }

        return reach;
    }

    /// <param name="surprise">The squared distance from the place that the track's velocity foretells; null if it has none.</param>
    /// <param name="square">Of the link's length.</param>
    public double Odds(in TrackPoint from, in TrackPoint to, double? surprise, double square, long steps)
    {
        double odds = OddsAt(Lengths, square, steps);
        odds = Likeness.Odds(from, to) * (Surprises is not null && surprise is double miss ? double.Lerp(OddsAt(Surprises, miss, steps), odds, Turning) : odds);

        // Within a distance that the user gave, any link beats none.
        return MaximumDistance is not double limit || from.Sign * to.Sign < 0 ? odds : square / (limit * limit) is <= 1 + 1e-9 and var share ? odds + 2 - 0.5 * share : 0;
    }

    private double OddsAt(StepLengths lengths, double square, long steps) => ReturnOdds[AgeClass(steps)] * lengths.Density(square, steps) / Newcomers;
}
