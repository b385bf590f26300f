namespace EllipseFit.Tracking;

/// <summary>
/// The likeliest set of links, by shortest augmenting paths with a price on each point. A search never leaves the connected
/// group of candidates that it starts in, so the cost is linear in the number of groups.
/// </summary>
internal static class Assignment
{
    public const int None = -1;

    /// <summary>Each track's edge, or <see cref="None"/>, such that the product of the odds is the greatest.</summary>
    public static int[] Best(Pairings pairings, CancellationToken cancellation)
    {
        (int[] chosen, int[] owner, int[] via) = (new int[pairings.Tracks], new int[pairings.Points], new int[pairings.Points]);
        (double[] price, double[] distance, int[] reachedBy, int[] settledBy) = (new double[owner.Length], new double[owner.Length], new int[owner.Length], new int[owner.Length]);
        Array.ForEach([chosen, owner, reachedBy, settledBy], array => Array.Fill(array, None));
        PriorityQueue<int, double> queue = new();
        List<int> settled = [];
        double Cost(int edge) => price[pairings[edge].Point] - Math.Log(pairings[edge].Odds);
        for (int root = 0; root < chosen.Length; root++)
        {
            cancellation.ThrowIfCancellationRequested();

            // A path ends on a free point, or on a track that gives its point up.
            (double shortest, int loser, int free) = (0, root, None);
            void Relax(int track, double start)
            {
                (shortest, loser) = start < shortest ? (start, track) : (shortest, loser);
                for ((int edge, int end) = pairings.Of(track); edge < end; edge++)
                {
                    int point = pairings[edge].Point;
                    if (settledBy[point] != root && start + Cost(edge) is var length && length < shortest && (reachedBy[point] != root || length < distance[point]))
                    {
                        (distance[point], via[point], reachedBy[point]) = (length, edge, root);
                        queue.Enqueue(point, length);
                    }
                }
            }

            queue.Clear();
            settled.Clear();
            Relax(root, 0);
            while (free == None && queue.TryDequeue(out int point, out double length) && length < shortest)
            {
                if (owner[point] == None)
                {
                    (shortest, free) = (length, point);
                }
                else if (settledBy[point] != root)
                {
                    settledBy[point] = root;
                    settled.Add(point);
                    Relax(owner[point], length - Cost(chosen[owner[point]]));
                }
            }

            foreach (int point in settled)
            {
                price[point] += shortest - distance[point];
            }

            if (free == None && loser != root)
            {
                (free, chosen[loser]) = (pairings[chosen[loser]].Point, None);
            }

            while (free != None)
            {
                int track = pairings[via[free]].Track;
                (owner[free], chosen[track], free) = (track, via[free], track == root ? None : pairings[chosen[track]].Point);
            }
        }

        return chosen;
    }
}
