using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Experiments;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Experiments;

public class ExperimentTests
{
    private static readonly Scene Still =
        new() { Width = 70, Height = 61, Ellipse = new(36.3, 29.4, 22, 13, 20), Blur = 1, Foreground = 180, Background = 30 };

    [SharedFact]
    public void The_conditions_are_those_of_the_reference()
    {
        SyntheticCondition[] conditions = [.. Enum.GetValues<ExperimentName>().SelectMany(name => SyntheticCondition.Of(name, 1))];
        Assert.Equal(25, conditions.DistinctBy(condition => (condition.Experiment, condition.Name)).Count());
        Assert.All(SharedData.ReadCsv("reference/conditions.csv").Zip(conditions), pair =>
        {
            (CsvRow row, SyntheticCondition condition) = pair;
            Assert.Equal(
                (row.Text("Experiment"), row["C"], row["BinHalfWidth"]), (condition.Experiment, condition.Scene.Foreground, condition.Scene.BinHalfWidth));
            Assert.Equal(row["PublishedSnr"], condition.Snr!.Value, 1e-4);
            Assert.Equal(row["BoundSemiMajorAxis"], condition.Bounds[2], 0.01 * row["BoundSemiMajorAxis"]);
        });
    }

    [Fact]
    public void A_summary_counts_failures_and_leaves_them_out_of_its_statistics()
    {
        SyntheticCondition condition = SyntheticCondition.Of(ExperimentName.Grid, 1)[2];
        ExperimentRow Row(double shift, bool succeeded) => new(
            new Comparison(
                Estimator.Published, succeeded, condition.Truth with { CenterX = condition.Truth.CenterX + shift }, condition.Truth, new UnitBox(32, 32))
            {
                Errors = [1, 1, 1, 1, double.NaN],
                CoversTruth = shift < 2,
            },
            condition,
            0);
        ExperimentSummary[] summaries = [.. ExperimentSummary.Of([Row(-1, true), Row(7, true), Row(100, false)])];
        Assert.Equal(Comparison.Parameters, summaries.Select(summary => summary.Parameter));
        Assert.Equal((3, 1, 3, 5, 0.5, 0.5), (summaries[0].Trials, summaries[0].Failures, summaries[0].Bias, summaries[0].RmsError, summaries[0].Coverage, summaries[0].RegionCoverage));
        Assert.Null(summaries[4].Coverage);
    }

    [Fact]
    public void An_estimator_with_no_answer_gives_a_row_that_says_so()
    {
        EstimatorRunner runner = new(new EllipseImage(9, 9, new double[81]), new FitOptions(), new Ellipse(4, 4, 3, 2, 0));
        Assert.All(Enum.GetValues<Estimator>().Select(estimator => new ComparisonRow(runner.Run(estimator, default))), row =>
            Assert.Equal((false, double.NaN, double.NaN), (row.Succeeded, row.CenterX, row.AlgebraicError)));
    }

    [Fact]
    public void Angles_deviate_the_short_way_round() =>
        Assert.Equal(-2, new Comparison(Estimator.DirectPoints, true, new(0, 0, 2, 1, 89), new(0, 0, 2, 1, -89), new UnitBox(9, 9)).Deviation(4));

    [Fact]
    public void Binned_frames_keep_the_truth_in_register_and_have_the_depth_asked_for()
    {
        ImageSimulator simulator = new(Still);
        StillFrames frames = Gather(Enumerable.Range(0, 4).Select(frame => simulator.Create(1, frame)), new PixelRegion(5, 3, 62, 55));
        RealCondition[] conditions = RealCondition.Of(frames, [1, 3], [8, 5]);
        Assert.Null(frames.Movement);
        Assert.All(conditions, condition => Assert.All(
            Enumerable.Range(0, 4), i =>
                Assert.InRange(condition.Run(0, [Estimator.MaximumLikelihood], default)[0].Comparison.Deviation(i)!.Value, -0.12, 0.12)));
        Assert.Equal((20, 18), (conditions[3].CreateImage(0, default).Width, conditions[3].CreateImage(0, default).Height));
        Assert.All(conditions[3].CreateImage(0, default).GetPixels(), value => Assert.Equal(4, value % 8));
        Assert.Equal(frames.Frames[1].GetPixels(), conditions[0].CreateImage(1, default).GetPixels());
    }

    [Fact]
    public void Frames_that_do_not_go_together_are_noticed()
    {
        EllipseImage Frame(Scene scene) => new ImageSimulator(scene).Create(1);
        Assert.InRange(Gather([Frame(Still), Frame(Still with { Ellipse = Still.Ellipse with { CenterX = 38.3 } })]).Movement!.Value, 0.9, 1.1);
        Assert.Throws<ArgumentException>(() => Gather([Frame(Still), Frame(Still with { Width = 71 })]));
        Assert.Throws<ArgumentException>(() => RealCondition.Of(Gather([Frame(Still), Frame(Still)]), [16], [8]));
        Assert.Throws<ArgumentException>(() => RealCondition.Of(Gather(Enumerable.Repeat(Frame(Still with { Foreground = 30 }), 2)), [1], [8]));
    }

    [SharedFact]
    public void On_real_frames_maximum_likelihood_has_the_least_algebraic_error()
    {
        StillFrames frames = Gather(
            SharedData.Files("data/still-ellipse", "*.png").SelectMany(file => ImageFile.ReadFrames(file, null, null, CancellationToken.None)));
        Assert.All(RealCondition.Of(frames, [4, 8, 16], [8, 5]), condition => Assert.Equal(
            Estimator.MaximumLikelihood,
            ExperimentSummary.Of([.. Enumerable.Range(0, frames.Frames.Count).SelectMany(trial => condition.Run(trial, EstimatorRunner.Defaults, default))])
                .Where(summary => summary.Failures < summary.Trials).MinBy(summary => summary.MedianAlgebraicError)!.Estimator));
    }

    private static StillFrames Gather(IEnumerable<EllipseImage> images, PixelRegion? region = null)
    {
        StillFrames frames = new();
        foreach (EllipseImage image in images)
        {
            frames.Add(image, StillFrames.Fit(image, region, default));
        }

        return frames;
    }
}
