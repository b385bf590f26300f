using CsCheck;
using EllipseFit.Imaging.Text;
using EllipseFit.Populations;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Statistics;
using static EllipseFit.Tests.Support.LogNormalSizes;

namespace EllipseFit.Tests.Populations;

public class DistributionTests
{
    private static readonly Gen<double[]> Sizes = Gen.Double[0.5, 900].Array[2, 60];

    [Fact]
    public void By_number_the_statistics_are_the_textbook_ones() => Sizes.Always(
        sizes => Expect.Close(
            [sizes.Mean(), sizes.StandardDeviation(), .. WeightedSample.Shares.Select(share => sizes.QuantileCustom(share, QuantileDefinition.Hazen))],
            [.. Read(Sum(sizes.Select(Of))).Select(statistic => statistic.Value!.Value)],
            1e-9),
        count: 40);

    [Fact]
    public void Neither_values_nor_errors_depend_on_the_order_of_the_rows() => Sizes.Always(
        sizes =>
        {
            Specimen[] rows = [.. sizes.Select(size => Of(size) with { Value = Math.Round(size / 200) })];
            Assert.Equal(Read(Sum(rows, Weighting.Volume)), Read(Sum(Enumerable.Reverse(rows), Weighting.Volume)));
        },
        count: 20);

    [Fact]
    public void A_histogram_holds_every_row_once() => Gen.Select(Sizes, Properties.OneOf(1e-9, 1, -3e7)).Always(
        (sizes, factor) =>
        {
            HistogramBin[] bins = Sum(sizes.Select(size => Of(size) with { Value = factor * size }), Weighting.Area).GetHistogram();
            Assert.InRange(bins.Length, 1, 100);
            Assert.All(bins, bin => Assert.Equal(sizes.Count(size => factor * size >= bin.Low && factor * size < bin.High), bin.Count));
            Assert.Equal(sizes.Length, bins.Sum(bin => bin.Count));
            Expect.Close(100, bins[^1].CumulativePercent, 1e-9);
        },
        count: 40);

    // With 300 trials, a true coverage of 95% is seen as under 90% about once in 5,000.
    [Theory]
    [InlineData(0.3, 0, 40, 0)]
    [InlineData(0.5, 0, 300, 0)]
    [InlineData(0.2, 3, 300, 0)]
    [InlineData(0.1, 0, 100, 0.05)]
    public void The_errors_cover_the_population(double spread, int power, int count, double scaleError)
    {
        (double Coverage, double Padding)[] scores = new LogNormalSizes(spread, (Weighting)power).Score(count, 300, 1, scaleError);
        Assert.All(scores.Where((_, k) => Names[k] != "Deviation"), score => Assert.True(score is { Coverage: >= 0.9, Padding: < 1.4 }, $"{score}"));
    }

    [Fact]
    public void Pooling_a_large_sample_keeps_the_error_of_its_mean()
    {
        Random random = new(1);
        SizeDistribution result = Sum(Enumerable.Range(0, 50_000).Select(_ => Of(new LogNormalSizes(0.4).Draw(random))));
        Expect.Close(1, result.MeanError!.Value * Math.Sqrt(result.Count) / result.StandardDeviation!.Value, 0.12);
    }

    [Fact]
    public void The_border_favours_no_size()
    {
        // Discs strewn over one border of a strip 100 wide, and found where 30% of the outline shows.
        Random random = new(1);
        List<Specimen> found = [];
        for (int i = 0; i < 40_000; i++)
        {
            (double radius, double x) = (i % 2 == 0 ? 4 : 25, 150 * random.NextDouble());
            double visible = Math.Acos(Math.Clamp((x - 100) / radius, -1, 1)) / Math.PI;
            Row row = new([("Diameter", 2 * radius), ("HasSize", visible > 0.3), ("VisibleFraction", visible), ("Flags", visible < 1 ? "CutByBorder" : "None")]);
            found.Add(SpecimenRow.Read(row, "Diameter", Weighting.Number, null));
        }

        SizeDistribution result = Sum(found);
        Expect.Close(29, result.Mean!.Value, 3 * result.MeanError!.Value);
        Assert.True(found.Where(one => one.HasSize).Average(one => one.Value) > 29 + 5 * result.MeanError);
    }

    [Fact]
    public void A_core_is_left_out_but_not_what_lies_in_a_dish()
    {
        // The child comes first, and the second frame has the same ids and no file to tell it by.
        SizeDistribution result = Sum([
            Of(10) with { Id = 0, ParentId = 1 }, Of(39) with { Id = 1 },
            Of(10) with { Id = 0, ParentId = 1 }, Of(41) with { Id = 1 }]);
        Assert.Equal((3, new LeftOut(0, 0, 1, 0), 30), (result.Count, result.LeftOut, result.Mean));
    }

    [Fact]
    public void The_rows_of_a_track_tell_no_more_than_one_of_them()
    {
        Specimen[] objects = [.. Enumerable.Range(0, 100).Select(id => Of(10 + id / 10.0) with { TrackId = id })];
        Expect.Close(1, Sum(objects.SelectMany(one => Enumerable.Repeat(one, 25))).MeanError!.Value / Sum(objects).MeanError!.Value, 0.2);
    }

    [Fact]
    public void Values_that_agree_keep_their_own_error_and_one_value_has_none()
    {
        Expect.Close(0.05, Sum(Enumerable.Repeat(Of(10) with { Error = 0.1 }, 4)).MeanError!.Value, 1e-12);
        Assert.Equal([(10, null), (null, null), (10, null), (10, null), (10, null)], Read(Sum([Of(10)])));
        Assert.Single(Sum([Of(10)]).GetHistogram());
    }

    [Fact]
    public void It_warns_of_many_unsized_rows_and_of_a_few_that_outweigh_the_rest()
    {
        Specimen[] sized = [.. Enumerable.Range(10, 30).Select(size => Of(size))];
        Assert.Null(Sum([.. sized, .. Enumerable.Repeat(Specimen.Unsized, 10)]).Warning);
        Assert.Contains("11 without a size", Sum([.. sized, .. Enumerable.Repeat(Specimen.Unsized, 11)]).Warning, StringComparison.Ordinal);
        Assert.Contains("too small", Sum([.. sized, Of(200)], Weighting.Volume).Warning, StringComparison.Ordinal);
    }
}
