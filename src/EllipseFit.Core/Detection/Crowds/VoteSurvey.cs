using EllipseFit.Estimation;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>Picks the votes that are worth a trace. In a texture there are tens of thousands, and a sample tells as much as all.</summary>
internal static class VoteSurvey
{
    // A kind is given up once this many of its votes have been traced, and so many more for each good rim among them.
    private const int Trial = 24, ForEachGood = 12;

    /// <summary>The plausible rims of the votes, but for the kinds that hardly ever give a good one.</summary>
    public static IEnumerable<Rim> Trace(List<Vote> votes, Func<Vote, Rim?> trace, Workers workers)
    {
        Vote[][] kinds = [.. votes.GroupBy(KindOf).Select(kind => kind.ToArray())];
        return workers.Map(kinds, kind => TraceKind(kind, trace)).SelectMany(rims => rims);
    }

    /// <summary>Whether a vote is only for a usable fit, for the ground between several, or for a circle through several.</summary>
    public static bool IsExplained(Vote vote, FitIndex usable)
    {
        (int beside, int crossed) = (0, 0);
        foreach (Solution fit in usable.Near(vote.Outline, 0.3 * vote.Radius))
        {
            (double radius, double distance) = (fit.Answer.Outline.Radius, fit.Answer.Outline.SignedDistance(vote.X, vote.Y));
            if (fit.Sign == vote.Sign && distance < -0.3 * fit.Answer.Outline.SemiMinorAxis && vote.Radius / radius is > 0.5 and < 1.6)
            {
                return true;
            }

            beside += fit.Sign != vote.Sign && distance < 1.3 * vote.Radius && fit.Answer.Outline.RelativeRadius(vote.X, vote.Y) > 0.5 ? 1 : 0;
            crossed += radius < 0.5 * vote.Radius && Math.Abs(vote.Outline.SignedDistance(fit.Answer.Outline.X, fit.Answer.Outline.Y)) < 0.7 * radius && fit.Sign == vote.Sign ? 1 : 0;
        }

        return beside >= 2 || crossed >= 2;
    }

    /// <summary>One number for its polarity, its size and its slope.</summary>
    private static long KindOf(Vote vote) => (long)MathF.ILogB(vote.Slope) << 16 | (uint)(2 * MathF.ILogB(vote.Radius * vote.Radius) + (vote.Sign > 0 ? 1 : 0));

    private static List<Rim> TraceKind(Vote[] votes, Func<Vote, Rim?> trace)
    {
        // The order has nothing to do with place or merit, so that the census of a sample is fair.
        Array.Sort([.. Enumerable.Range(0, votes.Length).Select(i => CalmSlopes.Place(i).X)], votes);
        (List<Rim> rims, int allowed) = ([], Trial);
        for (int i = 0; i < Math.Min(allowed, votes.Length); i++)
        {
            if (trace(votes[i]) is Rim rim)
            {
                allowed += rim.IsGood ? ForEachGood : rim.IsShapely ? ForEachGood / 3 : 0;
                rims.Add(rim);
            }
        }

        return rims;
    }
}
