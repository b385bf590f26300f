using EllipseFit.Calibration;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Calibration;

public class CalibratorTests
{
    private static SimulatedLens Wide { get; } = new(LensModel.Brown, [600, 601, 395, 308, -0.25, 0.08, 0, 0, 0.001, -0.0005]);

    private static SimulatedLens Fisheye { get; } = new(LensModel.Fisheye, [250, 250, 404, 297, -0.03, 0.004, 0, 0, 0, 0]);

    [Theory]
    [InlineData(LensModel.Brown)]
    [InlineData(LensModel.Fisheye)]
    public void The_errors_cover_lenses_and_boards_of_every_kind(LensModel model)
    {
        const int Trials = 45;
        double[][] scores = [.. Enumerable.Range(0, Trials).Select(seed =>
        {
            Random random = new(seed);
            SimulatedLens truth = SimulatedLens.Draw(random, model).OnBoard(seed);
            return truth.Scores(Measure(truth, truth.Views(random, 6 + random.Next(8))));
        })];

        // Three deviations of a binomial share, with a lens's terms counted as three since they err together.
        Assert.InRange(scores.SelectMany(lens => lens).Average(score => Math.Abs(score) < 1.96 ? 1 : 0), 0.95 - 3 * Math.Sqrt(0.95 * 0.05 / (3 * Trials)), 1);
        Assert.InRange(Math.Sqrt(scores.SelectMany(lens => lens[..4]).Average(score => score * score)), 0.6, 1.3);
    }

    [Fact]
    public void Photographs_of_twelve_large_dots_give_a_strong_fisheye()
    {
        (SimulatedLens truth, Random random) = (Fisheye with { Columns = 4, Rows = 3, Radius = 0.33 }, new(1));
        Stance[] stances = [.. Enumerable.Range(0, 6).Select(i => new Stance(i, 0.2 + 0.08 * i, 2 * i, 1.5 + 0.1 * i, 0.15, 1.1 * i))];
        LensCalibration lens = Measure(truth, [.. stances.Select(stance => BoardPhotographer.ToView(truth.Photograph(stance, truth.Dots(), random), new(4, 3)))]);
        Assert.All(truth.Scores(lens), score => Assert.InRange(score, -4, 4));
        Assert.True(lens.RmsError < 0.02 && lens.FocalLengthXError < 0.05 && lens.DotCount == 72, $"{lens.RmsError} {lens.FocalLengthXError} {lens.DotCount}");
    }

    [Fact]
    public void Terms_that_are_zero_are_held_and_the_rest_are_kept()
    {
        LensCalibration lens = Measure(Wide, Wide.Views(new(1), 12));
        Assert.True(lens is { K3: 0, K3Error: > 0, K4: null, K2: > 0, P1: > 0, P2: < 0 });
        Expect.Close(0.6, lens.DotDiameter!.Value, 1e-4);
        Expect.Close(Wide.Noise * Math.Sqrt(2), lens.RmsError!.Value, 0.002);
        Assert.Empty(lens.GetAdvice());
    }

    [Fact]
    public void Ink_spread_does_not_pull_the_lens()
    {
        BoardView[] views = Wide.Views(new(2), 10);
        LensCalibration spread = Measure(Wide, [.. views.Select(view => view with { Dots = [.. view.Dots.Select(dot => dot with { Outline = dot.Outline.Grow(0.2) })] })]);
        Expect.Close(Measure(Wide, views).FocalLengthX, spread.FocalLengthX, spread.FocalLengthXError!.Value);
    }

    [Fact]
    public void A_stray_dot_and_a_view_at_another_zoom_are_named_and_left_out()
    {
        BoardView[] views = Wide.Views(new(3), 12);
        views[2].Dots[9] = views[2].Dots[9] with { Outline = views[2].Dots[9].Outline.Translate(3, 0) };
        views[5] = (Wide with { Terms = [660, 660, .. Wide.Terms[2..]] }).Views(new(4), 1)[0];
        LensCalibration lens = Measure(Wide, views);
        Assert.All(Wide.Scores(lens), score => Assert.InRange(score, -4, 4));
        Assert.Equal([5], Enumerable.Range(0, 12).Where(view => !lens.GetViews()[view].IsUsed));
        Assert.Matches("gives their dots: view 5.*1 dot stands out.* of view 2", string.Join(' ', lens.GetAdvice()));
    }

    [Theory]
    [InlineData(7)]
    [InlineData(4)]
    public void A_misnumbered_view_is_left_out(int stride)
    {
        BoardView[] views = Wide.Views(new(9), 8);
        views[1] = views[1] with { Dots = [.. views[1].Dots.Select(dot => dot with { Column = (dot.Column + stride * dot.Row * dot.Row) % 8 })] };
        LensCalibration lens = Measure(Wide, views);
        Assert.All(Wide.Scores(lens), score => Assert.InRange(score, -4, 4));
        Assert.True(lens.ViewCount == 7 && !lens.GetViews()[1].IsUsed);
    }

    [Theory]
    [InlineData(0.5, null)]
    [InlineData(0.866, null)]
    [InlineData(0.7, 0.7)]
    public void The_rows_of_a_staggered_board_have_a_spacing_of_their_own(double between, double? given)
    {
        SimulatedLens truth = Wide with { Staggered = true, Rows = 9, RowSpacing = between, Radius = 0.2 };
        LensCalibration lens = new LensCalibrator(truth.Setup with { RowSpacing = given }, default).Measure(truth.Views(new(5), 8));
        Expect.Close(between, lens.RowSpacing!.Value, 4 * lens.RowSpacingError!.Value);
        Assert.All(truth.Scores(lens), score => Assert.InRange(score, -4, 4));
    }

    [Fact]
    public void A_view_whose_columns_were_numbered_as_rows_keeps_its_spacings()
    {
        SimulatedLens truth = Wide with { Columns = 6, RowSpacing = 1.4 };
        BoardView[] views = truth.Views(new(6), 8);
        views[3] = views[3] with { Dots = [.. views[3].Dots.Select(dot => dot with { Column = dot.Row, Row = 5 - dot.Column })] };
        Assert.True(new LensCalibrator(truth.Setup with { RowSpacing = 1.4 }, default).Measure(views) is { ViewCount: 8, RmsError: < 0.02 });
    }

    [Fact]
    public void Views_that_leave_the_lens_open_or_suit_none_are_refused()
    {
        Random random = new(7);
        BoardView[] Alike(double tilt) => [.. Enumerable.Range(0, 8).Select(i => Wide.See(new(i, tilt, 0, 11 + i / 2.0), random))];
        BoardView one = Wide.Views(random, 1)[0];
        CalibrationProblem Problem(BoardView[] views) => Assert.Throws<CalibrationException>(() => Measure(Wide, views)).Problem;
        Assert.Equal(CalibrationProblem.Undetermined, Problem(Alike(0)));
        Assert.Equal(CalibrationProblem.Undetermined, Problem(Alike(0.5)));
        Assert.Equal(CalibrationProblem.TooFewViews, Problem([one, one, one]));
        Assert.Equal(CalibrationProblem.TooFewViews, Problem([.. Alike(0.3).Select(view => view with { Dots = view.Dots[..9] })]));
        Assert.Equal(CalibrationProblem.Mismatch, Problem((Wide with { Staggered = true }).Views(random, 8)));
    }

    [Fact]
    public void Weak_views_and_a_wrong_model_or_spacing_get_advice()
    {
        Random random = new(8);
        string Advice(SimulatedLens truth, BoardView[] views) => string.Join(' ', Measure(truth, views).GetAdvice());
        Assert.Matches("too few.*too alike.*cover only", Advice(Wide, [.. Enumerable.Range(0, 3).Select(i => Wide.See(new(0, 0.15, 2 * i, 16), random))]));
        Assert.Contains("-Model Fisheye suits", Advice(Wide, (Fisheye with { Terms = [330, 330, .. Fisheye.Terms[2..]] }).Views(random, 10)));
        Assert.Contains("give it two numbers", Advice(Wide, [.. Enumerable.Range(0, 8).Select(i => (Wide with { RowSpacing = 1.05 }).See(new(-i, 0.3, i, 11), random))]));
    }

    [SharedFact]
    public void A_rendered_board_of_rings_gives_its_focal_length() =>
        Expect.Close(1150, BoardPhotographer.Calibrate("data/ring-boards", "*.png", new(10, 7)).FocalLengthX, 0.5);

    [SharedFact]
    public void Photographs_of_a_real_board_fit_as_well_as_in_OpenCV() =>
        Assert.True(BoardPhotographer.Calibrate("data/dot-grids/boofcv-regular", "*.jpg", new(10, 8)) is { DotCount: 480, RmsError: <= 1.01 * 0.4755 });

    private static LensCalibration Measure(SimulatedLens truth, BoardView[] views) => new LensCalibrator(truth.Setup, default).Measure(views);
}
