using EllipseFit.Baselines;
using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Plots;

/// <summary>The panels that show one condition of an experiment. Each has a title of its own, unless it is given another.</summary>
internal sealed class ConditionPanels(SvgCanvas canvas, TrialSet trials, TrialGroup group, CancellationToken cancellation)
{
    // More than this for one estimator only make the file larger.
    private const int MostOutlines = 500;

    // Those that scatter least go on top.
    private static readonly Estimator[] Layers = [Estimator.DirectGradient, Estimator.DirectPoints, Estimator.Published, Estimator.MaximumLikelihood];

    public void DrawSample(Box room, string? title, bool labelY)
    {
        if (group.Sample is not { } sample)
        {
            return;
        }

        Backdrop backdrop = Backdrop.Of(sample.Image).Crop(group.View);
        Chart chart = Chart.OfPixels(room, backdrop.Region);
        backdrop.Draw(canvas, chart, cancellation);
        canvas.Clip(chart.Box, () =>
        {
            MarkStyle.DrawBand(canvas, chart, sample.Region);
            DrawAnswers(chart, sample.Answers, 1.5, 1);
            MarkStyle.DrawTruth(canvas, chart, sample.Answers.Select(answer => answer.Truth).OfType<Ellipse>().FirstOrDefault(), 0.75);
        });
        chart.DrawAxes(canvas, title ?? backdrop.Title, labelY);
    }

    public void DrawOutlines(Box room, string? title, bool labelY)
    {
        Chart chart = Chart.OfPixels(room, group.View);
        Comparison[] drawn = [.. trials.Estimators.SelectMany(estimator => group.Successes(estimator).Take(MostOutlines))];
        canvas.Clip(chart.Box, () =>
        {
            DrawAnswers(chart, drawn, 0.8, Math.Clamp(2 / Math.Sqrt((double)drawn.Length / trials.Estimators.Count), 0.1, 1));

            // The truths of saved rows differ by their rounding.
            foreach (Ellipse truth in drawn.Select(answer => answer.Truth).OfType<Ellipse>()
                .DistinctBy(truth => Rounded(Outline.From(chart.ToPage(truth)))))
            {
                MarkStyle.DrawOutline(canvas, chart, truth, MarkStyle.Truth with { Width = 1.1 });
            }
        });
        int failures = group.Trials.Count(trial => !trial.Succeeded);
        chart.DrawAxes(canvas, title ?? (failures > 0 ? $"All trials ({failures} {(failures == 1 ? "fit" : "fits")} failed)" : "All trials"), labelY);
    }

    /// <summary>Each estimator's errors in falling order. A failure ranks before any error.</summary>
    public void DrawSortedErrors(Box box, string? title, bool labelY)
    {
        int CountOf(Estimator estimator) => group.Trials.Count(trial => trial.Estimator == estimator);
        Chart chart = new(box, new Axis(1, Math.Max(2, trials.Estimators.Max(CountOf)), "Rank of the trial") { IsWhole = true }, trials.AlgebraicAxis);
        chart.DrawGrid(canvas);
        foreach (Estimator estimator in Layers.Intersect(trials.Estimators))
        {
            double[] errors = [.. group.Successes(estimator).Select(trial => trial.AlgebraicError).OfType<double>().OrderDescending()];
            double first = 1 + CountOf(estimator) - errors.Length;
            canvas.Stroke(chart.ToPage(errors.Select((error, i) => (first + i, Math.Max(chart.Y.From, error)))), new Pen(Palette.Of(estimator), 1.6));
        }

        chart.DrawAxes(canvas, title ?? "Sorted errors", labelY);
    }

    private static Outline Rounded(Outline outline) =>
        new(Math.Round(outline.X, 1), Math.Round(outline.Y, 1), Math.Round(outline.Sxx, 1), Math.Round(outline.Sxy, 1), Math.Round(outline.Syy, 1));

    private void DrawAnswers(Chart chart, IEnumerable<Comparison> answers, double width, double opacity)
    {
        foreach (Comparison answer in answers.Where(answer => answer.Succeeded).OrderBy(answer => Array.IndexOf(Layers, answer.Estimator)))
        {
            cancellation.ThrowIfCancellationRequested();
            MarkStyle.DrawOutline(canvas, chart, answer.Ellipse, new Pen(Palette.Of(answer.Estimator), width, opacity));
        }
    }
}
