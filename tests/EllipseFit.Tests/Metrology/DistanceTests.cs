using CsCheck;
using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Metrology;

public class DistanceTests
{
    [SharedFact]
    public void The_washers_agree_with_the_coordinate_machine() => Assert.InRange(WorkshopScores.Concentricity(), 0, 3);

    [Theory]
    [InlineData(20, 7)]
    [InlineData(2, 5)]
    [InlineData(12, -1)]
    [InlineData(8, -1)]
    public void The_gap_is_the_clearance_or_the_wall_and_negative_where_they_cross(double distance, double gap) =>
        Expect.Close(gap, new EllipseDistance(Placed(Outline.Circle(0.6 * distance, -0.8 * distance, 3), 1), Placed(Outline.Circle(0, 0, 10))).Gap!.Value, 1e-9);

    [Fact]
    public void The_gap_is_the_least_distance_between_the_outlines() => Gen.Select(Properties.Outlines, Properties.Outlines).Always((first, second) =>
    {
        double[] distances = [.. Enumerable.Range(0, 2000).Select(i => OrthogonalFit.DistanceOf(first, OutlineNormal.At(second, Math.Tau * i / 2000).Along(0)))];
        double gap = new EllipseDistance(Placed(first, 1), Placed(second)).Gap!.Value;
        Expect.Close(distances.Min() * distances.Max() < 0 ? 0 : distances.Min(Math.Abs), Math.Max(gap, 0), 0.01);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    [InlineData(3)]
    [InlineData(100)]
    public void The_errors_cover_the_truth_down_to_no_distance(double distance)
    {
        // Of 300 trials, 95% are covered give or take 1.3%.
        (ProbeTrials outer, ProbeTrials inner) = (new(new(0, 0, 50, 50, 0), 40, 1, 0.3), new(new(distance, 0, 20, 20, 0), 40, 1, 0.3));
        EllipseDistance[] rows = [.. Enumerable.Range(0, 300).Select(seed => new EllipseDistance(PlacedOutline.Of(inner.Fit(seed)), PlacedOutline.Of(outer.Fit(1000 + 7 * seed))))];
        Assert.InRange(rows.Count(row => Math.Abs(row.Distance - distance) <= 1.96 * row.DistanceError), 273, 300);
        Assert.InRange(rows.Count(row => Math.Abs(row.Gap!.Value - Math.Max(30 - distance, distance - 70)) <= 1.96 * row.GapError), 273, 300);
    }

    [Fact]
    public void The_error_of_the_pixel_size_grows_with_the_distance() =>
        Expect.Close(1, new EllipseDistance(Placed(Outline.Circle(1000, 0, 3), 1) with { ScaleError = 0.001 }, Placed(Outline.Circle(0, 0, 3))).DistanceError, 1e-9);

    [Fact]
    public void Rows_find_their_parents_in_any_order_and_in_frames_with_no_name()
    {
        PlacedOutline Row(string? source, int id, int? parent, double x) => Placed(Outline.Circle(x, 0, 1), id) with { Source = source, ParentId = parent };
        ParentPairs pairs = new();
        PlacedOutline[] rows = [Row("a", 0, 1, 1), Row("b", 1, 0, 2), Row("b", 0, null, 20), Row("a", 1, null, 10), Row(null, 0, 1, 3), Row(null, 1, null, 30), Row(null, 0, 1, 4)];
        Array.ForEach(rows, pairs.Add);
        Assert.Equal([(1.0, 10.0), (2, 20), (3, 30)], pairs.Take(isEnd: false).Select(pair => (pair.Child.Outline.X, pair.Parent!.Outline.X)).ToArray());
        Assert.Null(Assert.Single(pairs.Take(isEnd: true).ToArray()).Parent);
    }

    private static PlacedOutline Placed(Outline outline, int id = 0) => new(outline, new double[25], "px") { Id = id, HasCenter = true, HasSize = true };
}
