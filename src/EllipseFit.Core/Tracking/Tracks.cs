namespace EllipseFit.Tracking;

/// <summary>A point's place in a track.</summary>
/// <param name="Row">Its place in the input.</param>
internal readonly record struct TrackedPoint(int Row, int TrackId, long Step, (double X, double Y)? Drift);

/// <summary>The points that belong to long enough tracks, in the order of time.</summary>
/// <param name="LinkCount">Of the best assignments, the cut ones included.</param>
/// <param name="CutCount">The links that were too doubtful to keep.</param>
internal sealed record Tracks(TrackedPoint[] Points, int LinkCount, int CutCount)
{
    /// <summary>Joins points into tracks. Points of different series are never linked.</summary>
    /// <param name="progress">Is told how many points have been linked.</param>
    public static Tracks Join(
        IReadOnlyList<TrackPoint> points, IReadOnlyList<Moment> moments, TrackOptions options, Action<long>? progress = null, CancellationToken cancellation = default)
    {
        Snapshot[][] films = Films(points, moments, cancellation);
        (int[] previous, double[] doubts) = (new int[points.Count], new double[points.Count]);
        Array.Fill(previous, -1);
        List<(Snapshot Snapshot, (double X, double Y)? Drift)> steps = [];
        long done = 0;
        foreach (Snapshot[] film in films)
        {
            FieldShift.Align(film, cancellation);
            Linker linker = new(LinkTraining.Learn(film, options, cancellation), options.MaximumGap);
            int first = steps.Count;
            foreach (Snapshot snapshot in film)
            {
                LinkedStep step = linker.Next(snapshot, cancellation);
                step.Links.ForEach(link => (previous[snapshot.Rows[link.To]], doubts[snapshot.Rows[link.To]]) = (link.FromRow, link.Doubt));
                steps.Add((snapshot, step.Drift is { } drift ? (drift.Real, drift.Imaginary) : null));
                progress?.Invoke(done += snapshot.Points.Length);
            }

            // An origin that nothing was measured from is no drift.
            if (steps.Skip(first).Count(step => step.Drift is not null) == 1 && steps.FindLastIndex(step => step.Drift is not null) is int origin)
            {
                steps[origin] = (steps[origin].Snapshot, null);
            }
        }

        int links = previous.Count(row => row >= 0), cut = CutDoubtful(previous, doubts, options.MaximumErrorRate);
        TrackedPoint[] ordered = [.. steps.OrderBy(step => step.Snapshot.Step).SelectMany(step => step.Snapshot.Rows.Order().Select(row => new TrackedPoint(row, 0, step.Snapshot.Step, step.Drift)))];
        return new(Number(ordered, previous, options.MinimumLength), links, cut);
    }

    /// <summary>Each series' snapshots. Their points are sorted, so that the input's order does not matter.</summary>
    private static Snapshot[][] Films(IReadOnlyList<TrackPoint> points, IReadOnlyList<Moment> moments, CancellationToken cancellation) =>
    [
        .. Enumerable.Range(0, points.Count).GroupBy(row => moments[row]).OrderBy(group => (group.Key.Series, group.Key.Step)).GroupBy(group => group.Key.Series, group =>
        {
            cancellation.ThrowIfCancellationRequested();
            int[] rows = [.. group.OrderBy(row => (points[row].Y, points[row].X))];
            return new Snapshot(group.Key.Step, Array.ConvertAll(rows, row => points[row]), rows);
        }).Select(film => film.ToArray()),
    ];

    /// <summary>Keeps the surest links, as many as the rate allows. Half a wrong link is always allowed, or a short film could keep none in doubt.</summary>
    private static int CutDoubtful(int[] previous, double[] doubts, double rate)
    {
        int[] rows = [.. Enumerable.Range(0, previous.Length).Where(row => previous[row] >= 0)];
        double[] sorted = Array.ConvertAll(rows, row => doubts[row]);
        Array.Sort(sorted, rows);
        int kept = 0;
        for (double wrong = 0; kept < rows.Length && (wrong += sorted[kept]) <= rate * (kept + 1) + 0.5;)
        {
            kept++;
        }

        Array.ForEach(rows[kept..], row => previous[row] = -1);
        return rows.Length - kept;
    }

    /// <summary>Numbers the long enough tracks as they start, and drops the rest.</summary>
    private static TrackedPoint[] Number(TrackedPoint[] ordered, int[] previous, int minimumLength)
    {
        (int[] heads, int[] lengths, int[] ids, int count) = (new int[previous.Length], new int[previous.Length], new int[previous.Length], 0);
        foreach (TrackedPoint point in ordered)
        {
            lengths[heads[point.Row] = previous[point.Row] < 0 ? point.Row : heads[previous[point.Row]]]++;
        }

        return [.. ordered.Where(point => lengths[heads[point.Row]] >= minimumLength)
            .Select(point => point with { TrackId = previous[point.Row] < 0 ? ids[point.Row] = count++ : ids[heads[point.Row]] })];
    }
}
