using EllipseFit.Baselines;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Imaging.Plots;

/// <summary>The spread of one quantity, for each estimator in each condition.</summary>
internal static class BoxPlot
{
    /// <param name="parameter">The index of one of the five parameters, whose deviation from the truth is shown.</param>
    public static void DrawDeviations(SvgCanvas canvas, Box box, TrialSet trials, int parameter)
    {
        string[] labels = ["Centre x", "Centre y", "Semi-major axis", "Semi-minor axis", "Angle"];
        Spread[] spreads = Gather(trials, trial => trial.Deviation(parameter));

        // As in the paper, a few wild trials do not set the scale; they are marked on the frame.
        Axis axis = Axis.Around(
            spreads.SelectMany(spread => new[] { spread.Low, spread.High }).Append(0), $"Estimate − truth ({(parameter < 4 ? "px" : "degrees")})");
        Chart chart = Draw(canvas, box, trials, spreads, axis);
        canvas.Stroke([chart.ToPage(chart.X.From, 0), chart.ToPage(chart.X.To, 0)], MarkStyle.Truth with { Width = 1 });
        chart.DrawAxes(canvas, labels[parameter]);
    }

    public static void DrawAlgebraicErrors(SvgCanvas canvas, Box box, TrialSet trials) =>
        Draw(canvas, box, trials, Gather(trials, trial => trial.AlgebraicError), trials.AlgebraicAxis).DrawAxes(canvas, "Whole ellipse");

    private static Spread[] Gather(TrialSet trials, Func<Comparison, double?> quantity) =>
    [
        .. from place in Enumerable.Range(0, trials.Groups.Count)
           from slot in Enumerable.Range(0, trials.Estimators.Count)
           let values = trials.Groups[place].Successes(trials.Estimators[slot]).Select(quantity).OfType<double>().Where(double.IsFinite).ToArray()
           where values.Length > 0
           select new Spread(place + 0.8 * ((slot + 0.5) / trials.Estimators.Count - 0.5), Palette.Of(trials.Estimators[slot]), values),
    ];

    private static Chart Draw(SvgCanvas canvas, Box box, TrialSet trials, Spread[] spreads, Axis axis)
    {
        Axis conditions = new(-0.5, trials.Groups.Count - 0.5, trials.AxisLabel) { Marks = [.. trials.Groups.Select((group, i) => ((double)i, group.Tick))] };
        Chart chart = new(box, conditions, axis);
        chart.DrawGrid(canvas);
        double half = Math.Min(14, 0.32 * chart.Zoom / trials.Estimators.Count);
        double Y(double value) => Math.Clamp(chart.ToPage(0, value).Y, box.Top, box.Bottom);
        foreach (Spread spread in spreads)
        {
            (double x, Pen pen) = (chart.ToPage(spread.Place, axis.From).X, new Pen(spread.Color));
            (double X, double Y)[] body = new Box(x - half, Y(spread.Upper), 2 * half, Y(spread.Lower) - Y(spread.Upper)).Corners;
            canvas.Stroke([(x, Y(spread.Low)), (x, Y(spread.High))], pen);
            canvas.Fill([body], spread.Color.Mix(Palette.White, 0.45));
            canvas.Stroke(body, pen, isClosed: true);
            canvas.Stroke(
                [(x - half, Y(spread.Values.Median())), (x + half, Y(spread.Values.Median()))], new Pen(spread.Color.Mix(Palette.Black, 0.5), 1.5));
            (double low, double high) = (spread.Low, spread.High);
            foreach (double y in spread.Values.Where(value => value < low || value > high).Select(value => Math.Round(Y(value))).Distinct())
            {
                canvas.Dot(x, y, y <= box.Top + 0.5 || y >= box.Bottom - 0.5 ? 2.4 : 1.1, spread.Color);
            }
        }

        return chart;
    }

    /// <summary>Tukey's box: the quartiles, and whiskers to the last values within 1.5 times their distance.</summary>
    private sealed record Spread(double Place, Rgb Color, double[] Values)
    {
        public double Lower { get; } = Values.LowerQuartile();

        public double Upper { get; } = Values.UpperQuartile();

        public double Low => Values.Where(value => value >= Lower - 1.5 * (Upper - Lower)).Min();

        public double High => Values.Where(value => value <= Upper + 1.5 * (Upper - Lower)).Max();
    }
}
