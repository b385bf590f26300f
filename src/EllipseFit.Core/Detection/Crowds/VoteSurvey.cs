using EllipseFit.Estimation;

namespace EllipseFit.Detection.Crowds;

/// <summary>Picks the votes that are worth a trace. In a texture there are tens of thousands, and a sample tells as much as all.</summary>
internal static class VoteSurvey
{
    // A kind is given up once this many of its votes have been traced, and so many more for each good rim among them.
    private const int Trial = 24, ForEachGood = 12;

    /// <summary>The plausible rims of the votes, but for the kinds that hardly ever give a good one.</summary>
    public static IEnumerable<Rim> Trace(List<Vote> votes, Func<Vote, Rim?> trace)
    {
        foreach (IGrouping<(int, int, int), Vote> kind in votes.GroupBy(vote => (vote.Sign, MathF.ILogB(vote.Radius * vote.Radius), MathF.ILogB(vote.Slope))))
        {
            // The order has nothing to do with place or merit, so that the census of a sample is fair.
            (Vote[] shuffled, int allowed) = ([.. kind], Trial);
            Array.Sort([.. Enumerable.Range(0, shuffled.Length).Select(i => CalmSlopes.Place(i).X)], shuffled);
            for (int i = 0; i < Math.Min(allowed, shuffled.Length); i++)
            {
                if (trace(shuffled[i]) is Rim rim)
                {
                    allowed += rim.IsGood ? ForEachGood : rim.IsShapely ? ForEachGood / 3 : 0;
                    yield return rim;
                }
            }
        }
    }

    /// <summary>Whether a vote is only for a usable fit, or for the ground between several.</summary>
    public static bool IsExplained(Vote vote, FitIndex usable)
    {
        int beside = 0;
        foreach (Solution fit in usable.Near(vote.Outline, 0.3 * vote.Radius))
        {
            (double radius, double distance) = (fit.Answer.Outline.Radius, fit.Answer.Outline.SignedDistance(vote.X, vote.Y));
            if (fit.Sign == vote.Sign && distance < -0.3 * fit.Answer.Outline.SemiMinorAxis && vote.Radius / radius is > 0.5 and < 1.6)
            {
                return true;
            }

            beside += fit.Sign != vote.Sign && distance < 1.3 * vote.Radius && fit.Answer.Outline.RelativeRadius(vote.X, vote.Y) > 0.5 ? 1 : 0;
        }

        return beside >= 2;
    }
}
