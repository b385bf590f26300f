using CsCheck;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using EllipseFit.Tracking;

namespace EllipseFit.Tests.Tracking;

public class LinkingTests
{
    [Theory]
    [InlineData(true, false, 0.2, 0.99)]
    [InlineData(false, true, 0.2, 0.97)]
    [InlineData(false, false, 0.1, 0.85)]
    [InlineData(false, false, 0.2, 0.35)]
    public void Nearly_every_link_is_right_and_doubtful_ones_are_left_out(bool isCaged, bool hasLooks, double step, double leastMade)
    {
        (double right, double made, _) = new Swarm(400, 20) { IsCaged = isCaged, HasLooks = hasLooks, StepLength = step }.Link();
        Assert.InRange(right, 0.99, 1);
        Assert.InRange(made, leastMade, 1);
    }

    [Fact]
    public void Lively_objects_are_followed_among_stuck_ones()
    {
        (double right, double made, _) = new Swarm(200, 20) { StuckShare = 0.8, StepLength = 0.1 }.Link();
        Assert.True(right > 0.99 && made > 0.98, $"{right} right, {made} made");
    }

    [Theory]
    [InlineData(300)]
    [InlineData(12)]
    public void Drift_is_measured_through_a_jump_of_several_spacings(int count)
    {
        static (double X, double Y) Drift(int step) => (3.0 * step + (step >= 10 ? 47 : 0), -1.5 * step - (step >= 10 ? 31 : 0));
        (double right, double made, Tracks tracks) = new Swarm(count, 20) { StepLength = 0.05, Drift = Drift }.Link();
        Assert.True(right > 0.98 && made > 0.95, $"{right} right, {made} made");

        // The mean of the objects' own walks is part of the drift.
        double tolerance = 4 * 0.05 * Swarm.Spacing * Math.Sqrt(20.0 / 2 / count);
        Assert.All(tracks.Points, point => Expect.Close([Drift((int)point.Step).X, Drift((int)point.Step).Y], [point.Drift!.Value.X, point.Drift.Value.Y], tolerance));
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(2, 2)]
    public void A_gap_is_bridged_up_to_the_limit(int gap, int expected)
    {
        Tracks tracks = Join(new() { MaximumGap = gap }, [.. new[] { 0, 1, 2, 6, 7, 8 }.Select(step => (step, new TrackPoint(5 + 0.8 * step, 7)))]);
        Assert.Equal(expected, tracks.Points.DistinctBy(point => point.TrackId).Count());
        Assert.All(tracks.Points, point => Assert.Null(point.Drift));
    }

    [Theory]
    [InlineData(null, 2)]
    [InlineData(300.0, 1)]
    public void An_object_that_appears_far_away_is_another_unless_the_distance_is_allowed(double? distance, int expected)
    {
        Tracks tracks = Join(new() { MaximumDistance = distance }, [.. Enumerable.Range(0, 12).Select(step => (step, new TrackPoint(Math.Sin(step) + (step < 6 ? 0 : 200), Math.Cos(2 * step))))]);
        Assert.Equal(expected, tracks.Points.DistinctBy(point => point.TrackId).Count());
    }

    [Fact]
    public void Objects_that_cross_are_told_apart_by_size_or_polarity()
    {
        foreach ((double diameter, double flux) in new[] { (9.0, 300.0), (5, -100) })
        {
            Tracks tracks = Join(new(), [.. Enumerable.Range(0, 20).SelectMany(step =>
                new[] { (step, TrackPoint.Of(2 * step, 0, 5, 100)), (step, TrackPoint.Of(38 - 2 * step, 0.5, diameter, flux)) })]);
            Assert.All(tracks.Points, point => Assert.Equal(point.Row % 2, point.TrackId));
        }
    }

    [Fact]
    public void Objects_that_keep_their_course_are_followed_where_they_cross()
    {
        Random random = new(3);
        (double X, double Y, double Angle)[] starts = [.. Enumerable.Range(0, 100).Select(_ => (200 * random.NextDouble(), 200 * random.NextDouble(), Math.Tau * random.NextDouble()))];
        Tracks tracks = Join(new() { MinimumLength = 15 }, [.. Enumerable.Range(0, 20).SelectMany(step => starts.Select(start =>
            (step, new TrackPoint(start.X + 4 * step * Math.Cos(start.Angle) + 0.2 * random.NextDouble(), start.Y + 4 * step * Math.Sin(start.Angle) + 0.2 * random.NextDouble()))))]);
        Assert.InRange(tracks.Points.GroupBy(point => point.TrackId).Count(track => track.DistinctBy(point => point.Row % 100).Count() == 1), 93, 100);
    }

    [Fact]
    public void Points_that_never_move_keep_their_tracks() => Gen.Select(Gen.Int[1, 9], Gen.Int[1, 6]).Always(
        (count, steps) => Assert.All(
            Join(new(), [.. Enumerable.Range(0, count * steps).Select(row => (row / count, new TrackPoint(row % count * 10, 3)))]).Points,
            point => Assert.Equal(point.Row % count, point.TrackId)),
        30);

    [Fact]
    public void No_track_has_two_points_in_a_step_whatever_the_input() =>
        Gen.Select(Gen.Int[0, 6], Gen.Int[0, 3], Gen.Int[0, 3], (step, x, y) => (step, new TrackPoint(x, y))).Array[1, 40].Always(rows =>
        {
            TrackedPoint[] points = Join(new(), rows).Points;
            Assert.Equal(rows.Length, points.DistinctBy(point => point.Row).Count());
            Assert.Equal(rows.Length, points.DistinctBy(point => (point.TrackId, point.Step)).Count());
        });

    [Fact]
    public void The_assignment_is_the_best_of_all() => Gen.Double[-2, 4].Array[5].Array[1, 5].Always(logOdds =>
    {
        Pairings pairings = new(5);
        foreach (double[] track in logOdds)
        {
            Array.ForEach([.. Enumerable.Range(0, 5).Where(point => track[point] > -1)], point => pairings.Add(point, Math.Exp(track[point])));
            pairings.EndTrack();
        }

        double Best(int track, int taken) => track == logOdds.Length ? 0
            : Enumerable.Range(0, 5).Where(point => (taken >> point & 1) == 0).Select(point => logOdds[track][point] + Best(track + 1, taken | 1 << point)).Append(Best(track + 1, taken)).Max();
        int[] edges = [.. Assignment.Best(pairings, default).Where(edge => edge != Assignment.None)];
        Assert.Equal(edges.Length, edges.DistinctBy(edge => pairings[edge].Point).Count());
        Expect.Close(Best(0, 0), edges.Sum(edge => Math.Log(pairings[edge].Odds)), 1e-9);
    }, 300);

    [Theory]
    [InlineData("10.png 2.png 1.png", "9 1 0")]
    [InlineData("a_t000.tif a_t010.tif a_t020.tif a_t040.tif", "0 1 2 4")]
    [InlineData("20240101_120301.png 20240101_121759.png 20240101_125002.png", "0 1 2")]
    [InlineData("run10/1.png run2/7.png Run2/1.png", "2 1 0")]
    [InlineData("1.png 01.png 2.png", "1 0 2")]
    public void Files_are_steps_by_their_numbers_or_else_by_their_order(string names, string steps)
    {
        FramePlace[] frames = [.. names.Split(' ').Select(name => new FramePlace(name, 0))];
        Assert.Equal(steps, string.Join(' ', frames.Select(frame => Timeline.Of(frames)[frame].Step)));
    }

    [Fact]
    public void A_hyperstack_has_a_series_for_each_channel_and_slice_unless_its_slices_are_time()
    {
        FramePlace[] frames = [.. Enumerable.Range(0, 12).Select(frame => new FramePlace("a.tif", frame, frame % 2, frame / 2 % 3, frame / 6))];
        Assert.All(Timeline.Of(frames), pair => Assert.Equal(new(3 * pair.Key.Channel!.Value + pair.Key.Slice!.Value, pair.Key.TimePoint!.Value), pair.Value));
        Assert.All(Timeline.Of(frames[..6]), pair => Assert.Equal(new(pair.Key.Channel!.Value, pair.Key.Slice!.Value), pair.Value));
    }

    private static Tracks Join(TrackOptions options, (int Step, TrackPoint Point)[] rows) =>
        Tracks.Join(Array.ConvertAll(rows, row => row.Point), Array.ConvertAll(rows, row => new Moment(0, row.Step)), options);
}
