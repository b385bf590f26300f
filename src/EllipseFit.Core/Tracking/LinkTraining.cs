using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tracking;

/// <summary>Learns a film's <see cref="LinkModel"/>, by linking a few stretches of it over and over.</summary>
internal static class LinkTraining
{
    private const int Rounds = 5, Stretches = 4, LeastSteps = 6, PointsInStretch = 1500;

    public static LinkModel Learn(Snapshot[] film, TrackOptions options, CancellationToken cancellation)
    {
        Snapshot[][] stretches = Sample(film);
        Snapshot[] all = [.. stretches.SelectMany(stretch => stretch)];
        double[] misses = [.. stretches.SelectMany(stretch => stretch.Zip(stretch.Skip(1), (from, to) => FieldShift.Misses(from, to, to.Shift)
            .Select(miss => miss.Magnitude / Math.Sqrt(to.Step - from.Step)))).SelectMany(lengths => lengths).DefaultIfEmpty().Order()];

        // Steps much longer than the spacing cannot be followed, and one long jump alone is rather another object.
        double spacing = all.Select(snapshot => snapshot.Spacing).Order().ElementAt(all.Length / 2);
        double widest = options.MaximumDistance / 2 ?? Math.Min(spacing, 3 * misses[misses.Length > 3 ? ^2 : ^1]);
        widest = widest > 0 ? widest : 1;

        // The field reaches about a spacing past the outermost points, and far past a lone object's steps.
        double density = all.Average(snapshot => snapshot.Points.Length) / Area(all, Math.Clamp(spacing, widest, 20 * widest));
        (TrackPoint, TrackPoint)[] different = [.. all.SelectMany(snapshot => snapshot.Sample.Zip(snapshot.Sample.Skip(1)))];
        StepLengths vague = StepLengths.Vague(misses[misses.Length / 10] / 8, widest);
        LinkModel model = new(vague, Likeness.Learn([], different), [10, 1, 0.3], 0.1 * density, options.MaximumDistance);
        for (int round = 0; round < Rounds; round++)
        {
            Census census = new();
            foreach (Snapshot[] stretch in stretches)
            {
                Linker linker = new(model, options.MaximumGap);
                for (int i = 0; i < stretch.Length; i++)
                {
                    // A point of the first steps may be coming back from a gap that began before the stretch.
                    census.Add(stretch[i], linker.Next(stretch[i], cancellation), showsNewcomers: i >= Math.Clamp(stretch.Length - 1, 1, 3));
                }
            }

            double persistence = Persistence(census.Links);
            (double, double) Surprise(Link link, double kept) => ((link.Move - (link.Velocity ?? 0) * LinkModel.Lead(kept, link.Steps)).MagnitudeSquared() / link.Steps, 1 - link.Doubt);
            model = model with
            {
                Lengths = model.Lengths.Learn(census.Links.ConvertAll(link => Surprise(link, 0))),
                Persistence = persistence,
                Surprises = persistence > 0 ? (model.Surprises ?? vague).Learn([.. census.Links.Where(link => link.Velocity is not null).Select(link => Surprise(link, persistence))]) : null,
                Likeness = Likeness.Learn(census.Pairs, different),
                ReturnOdds = [.. census.Returned.Zip(census.Waiting, (returned, waiting) => (returned + 2.0) / (waiting - returned + 1))],
                Newcomers = density * (census.Newcomers + 0.5) / (census.Points + 5),
            };
        }

        return model;
    }

    /// <summary>The median share of a velocity that the next link keeps, or 0 where chance could give as much.</summary>
    private static double Persistence(List<Link> links)
    {
        double[] shares = [.. links.Where(link => link.Velocity?.Magnitude > 0).Select(link => (link.Move / link.Steps / link.Velocity!.Value).Real)];
        return shares.Median() is var share && share > Math.Max(0.3, 2.5 / Math.Sqrt(shares.Length)) ? Math.Min(share, 1) : 0;
    }

    /// <summary>Stretches from the start to the end of the film, or all of a small one.</summary>
    private static Snapshot[][] Sample(Snapshot[] film)
    {
        int steps = (int)Math.Max(LeastSteps, PointsInStretch / film.Average(snapshot => snapshot.Points.Length));
        int count = Math.Clamp(film.Length / (4 * LeastSteps), 1, Stretches);
        return film.Length <= Stretches * steps && steps > LeastSteps ? [film]
            : [.. Enumerable.Range(0, count).Select(i => film.Skip((int)((film.Length - steps) * (i + 0.5) / count)).Take(steps).ToArray())];
    }

    /// <summary>Of the box around a snapshot's points, as the median over some.</summary>
    private static double Area(Snapshot[] snapshots, double margin) => snapshots.Select(snapshot =>
        (snapshot.Points.Max(point => point.X) - snapshot.Points.Min(point => point.X) + 2 * margin)
        * (snapshot.Points.Max(point => point.Y) - snapshot.Points.Min(point => point.Y) + 2 * margin)).Median();

    /// <summary>What one round of linking shows.</summary>
    private sealed class Census
    {
        // More links than this teach nothing new.
        private const int MostLinks = 3000;

        public List<Link> Links { get; } = [];

        public List<(TrackPoint, TrackPoint)> Pairs { get; } = [];

        public int[] Waiting { get; } = new int[3];

        public int[] Returned { get; } = new int[3];

        public int Points { get; private set; }

        public int Newcomers { get; private set; }

        public void Add(Snapshot snapshot, LinkedStep step, bool showsNewcomers)
        {
            for (int age = 0; age < Waiting.Length; age++)
            {
                Waiting[age] += step.Waiting[age];
            }

            for (int i = 0, every = 1 + step.Links.Count / MostLinks; i < step.Links.Count; i++)
            {
                Link link = step.Links[i];
                Returned[LinkModel.AgeClass(link.Steps)]++;
                if (i % every == 0)
                {
                    Links.Add(link);
                    Pairs.Add((link.From, snapshot.Points[link.To]));
                }
            }

            (Points, Newcomers) = showsNewcomers ? (Points + snapshot.Points.Length, Newcomers + snapshot.Points.Length - step.Links.Count) : (Points, Newcomers);
        }
    }
}
