namespace EllipseFit.Tracking;

/// <summary>
/// The chance that a link of the best assignment is wrong, from the odds of the assignments without it: chains and rings
/// of tracks that each take the next one's point.
/// </summary>
internal sealed class LinkDoubt
{
    // Longer chains, and those that start out this unlikely, add nothing that counts.
    private const int LongestChain = 4;
    private const double Negligible = 1e-4;

    private readonly Pairings pairings;
    private readonly int[] chosen, owner, firstInto, nextInto;
    private readonly int[] chain = new int[LongestChain];

    public LinkDoubt(Pairings pairings, int[] chosen)
    {
        (this.pairings, this.chosen, owner, firstInto, nextInto) = (pairings, chosen, new int[pairings.Points], new int[pairings.Points], new int[pairings.Count]);
        Array.Fill(owner, Assignment.None);
        Array.Fill(firstInto, Assignment.None);
        for (int edge = 0; edge < pairings.Count; edge++)
        {
            (int track, int point, _) = pairings[edge];
            (nextInto[edge], firstInto[point]) = (firstInto[point], edge);
            owner[point] = chosen[track] == edge ? track : owner[point];
        }
    }

    public double Of(int track)
    {
        chain[0] = track;
        double rivals = Displace(1, 1);
        return rivals / (1 + rivals);
    }

    private double OddsOf(int track) => chosen[track] == Assignment.None ? 1 : pairings[chosen[track]].Odds;

    /// <summary>The odds of all that may follow once the last track of the chain has lost its point.</summary>
    private double Displace(int length, double odds)
    {
        (int track, int vacated) = (chain[length - 1], pairings[chosen[chain[0]]].Point);
        (double closed, double open) = (0, 1);
        odds /= OddsOf(track);
        for ((int edge, int end) = pairings.Of(track); edge < end; edge++)
        {
            (_, int point, double taken) = pairings[edge];
            if (owner[point] == Assignment.None)
            {
                open += taken;
            }
            else if (point == vacated && length > 1)
            {
                closed += odds * taken;
            }
            else if (length < LongestChain && odds * taken > Negligible && !chain.AsSpan(0, length).Contains(owner[point]))
            {
                chain[length] = owner[point];
                closed += Displace(length + 1, odds * taken);
            }
        }

        return closed + odds * open * Refill(vacated, length, depth: 2);
    }

    /// <summary>The odds, summed, of a vacated point's staying free or being taken by a track outside the chain.</summary>
    private double Refill(int point, int length, int depth)
    {
        double sum = 1;
        for (int edge = firstInto[point]; depth > 0 && edge != Assignment.None; edge = nextInto[edge])
        {
            (int track, _, double odds) = pairings[edge];
            if (track != owner[point] && !chain.AsSpan(0, length).Contains(track))
            {
                sum += odds / OddsOf(track) * (chosen[track] == Assignment.None ? 1 : Refill(pairings[chosen[track]].Point, length, depth - 1));
            }
        }

        return sum;
    }
}
