using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tracking;

/// <summary>A link that ends on a point of a snapshot. Vectors in the plane are complex numbers.</summary>
/// <param name="Move">Once the field's movement is taken out.</param>
/// <param name="Velocity">That of the track's link before, if it has one.</param>
/// <param name="Doubt">The chance that it is wrong.</param>
internal readonly record struct Link(int FromRow, TrackPoint From, int To, long Steps, Complex Move, Complex? Velocity, double Doubt);

/// <param name="Drift">The field's movement since its first snapshot; null where too few objects are linked.</param>
/// <param name="Waiting">How many tracks were open, in each of <see cref="LinkModel.AgeClass"/>.</param>
internal sealed record LinkedStep(List<Link> Links, Complex? Drift, int[] Waiting);

/// <summary>Links a film's snapshots in order, and holds only the tracks that are still open.</summary>
internal sealed class Linker(LinkModel model, int maximumGap)
{
    // A track with more points than this within its reach is lost among them anyway.
    private const int MostCandidates = 8;

    private readonly Dictionary<long, double> reaches = [];
    private List<OpenTrack> open = [];
    private Complex offset;
    private bool hasOrigin;

    public LinkedStep Next(Snapshot snapshot, CancellationToken cancellation)
    {
        open.RemoveAll(track => snapshot.Step - track.Step - 1 > maximumGap);
        offset += snapshot.Shift;
        Pairings pairings = Candidates(snapshot, cancellation);
        int[] chosen = Assignment.Best(pairings, cancellation);
        (OpenTrack Track, int Index, int To)[] linked = [.. Enumerable.Range(0, open.Count).Where(i => chosen[i] != Assignment.None).Select(i => (open[i], i, pairings[chosen[i]].Point))];
        offset += Middle([.. linked.Select(link => snapshot.Points[link.To].Place - offset - Expected(link.Track, snapshot.Step))]) ?? 0;
        Complex? drift = hasOrigin ? Middle([.. linked.Where(link => link.Track.Anchor is not null).Select(link => snapshot.Points[link.To].Place - link.Track.Anchor!.Value)])
            : snapshot.Points.Length >= FieldShift.LeastPoints ? Complex.Zero : null;
        hasOrigin |= drift is not null;

        List<OpenTrack> next = new(snapshot.Points.Length + open.Count - linked.Length);
        next.AddRange(snapshot.Points.Select((point, i) => new OpenTrack(snapshot.Rows[i], snapshot.Step, point, point.Place - offset, null, point.Place - drift)));
        (LinkDoubt doubts, List<Link> links, int[] waiting) = (new(pairings, chosen), new(linked.Length), new int[3]);
        foreach ((OpenTrack track, int index, int to) in linked)
        {
            cancellation.ThrowIfCancellationRequested();
            (long steps, Complex move) = (snapshot.Step - track.Step, next[to].OnField - track.OnField);
            links.Add(new(track.Row, track.Point, to, steps, move, track.Velocity, doubts.Of(index)));
            next[to] = next[to] with { Velocity = move / steps, Anchor = next[to].Anchor ?? track.Anchor };
        }

        open.ForEach(track => waiting[LinkModel.AgeClass(snapshot.Step - track.Step)]++);
        next.AddRange(open.Where((_, i) => chosen[i] == Assignment.None));
        open = next;
        return new(links, drift, waiting);
    }

    /// <summary>The mean of some movements, less the few that stray far from the rest; null if they are too few.</summary>
    private static Complex? Middle(Complex[] moves)
    {
        if (moves.Length < FieldShift.LeastPoints)
        {
            return null;
        }

        // Four median distances are 4.7 deviations of a Gaussian.
        Complex median = FieldShift.Median(moves);
        double limit = 16 * ArrayStatistics.MedianInplace(Array.ConvertAll(moves, move => (move - median).MagnitudeSquared()));
        Complex[] kept = Array.FindAll(moves, move => (move - median).MagnitudeSquared() <= limit);
        return kept.Aggregate(Complex.Add) / kept.Length;
    }

    private Complex Expected(in OpenTrack track, long step) =>
        track.Velocity is Complex velocity && model.Persistence > 0 ? track.OnField + velocity * LinkModel.Lead(model.Persistence, step - track.Step) : track.OnField;

    private Pairings Candidates(Snapshot snapshot, CancellationToken cancellation)
    {
        Pairings pairings = new(snapshot.Points.Length);
        Span<int> near = stackalloc int[MostCandidates];
        foreach (OpenTrack track in open)
        {
            cancellation.ThrowIfCancellationRequested();
            (Complex last, Complex expected, long steps) = (track.OnField + offset, Expected(track, snapshot.Step) + offset, snapshot.Step - track.Step);
            double reach = 1.001 * model.MaximumDistance ?? (reaches.TryGetValue(steps, out double known) ? known : reaches[steps] = model.Reach(steps));
            foreach (int index in snapshot.Near(expected, reach + (expected - last).Magnitude, near))
            {
                TrackPoint point = snapshot.Points[index];
                double? surprise = track.Velocity is null ? null : (point.Place - expected).MagnitudeSquared();
                if (model.Odds(track.Point, point, surprise, (point.Place - last).MagnitudeSquared(), steps) is > LinkModel.LeastOdds and var odds)
                {
                    pairings.Add(index, odds);
                }
            }

            pairings.EndTrack();
        }

        return pairings;
    }

    /// <summary>A track's last point.</summary>
    /// <param name="OnField">Its place on the moving field.</param>
    /// <param name="Anchor">Its place less the drift, when that was last known.</param>
    private readonly record struct OpenTrack(int Row, long Step, TrackPoint Point, Complex OnField, Complex? Velocity, Complex? Anchor);
}
