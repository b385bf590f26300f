using static System.FormattableString;

namespace EllipseFit.Imaging.Plots;

/// <summary>The polar chart of a roundness tester: the edge's departure from the outline, greatly magnified, about a circle. Angles run as in the image.</summary>
internal static class RoundnessPlot
{
    private const double Width = 520, Top = 92, Outer = 205, Inner = 85;

    // In degrees: a line across a wider gap would show an edge where none was seen.
    private const double WidestGap = 12;

    // Up to so many places, such as a bolt circle's holes, are dots and no line.
    private const int MostDots = 23;

    /// <param name="places">By rising angle, in degrees.</param>
    public static SvgCanvas Draw(string title, string unit, IReadOnlyList<(double Angle, double Departure, double Error)> places)
    {
        (double lowest, double highest, double error) = (places.Min(place => place.Departure), places.Max(place => place.Departure), places.Max(place => place.Error));

        // Noise is not magnified until it looks like form.
        Axis axis = Axis.Around([lowest, highest, -3 * error, 3 * error], "");
        (double centerX, double centerY, unit) = (Width / 2, Top + Outer, unit == "um" ? "µm" : unit);
        SvgCanvas canvas = new(Width, centerY + Outer + 62, title);
        double RadiusOf(double departure) => double.Lerp(Inner, Outer, axis.Share(departure));
        (double X, double Y) At(double angle, double radius) =>
            (centerX + radius * Math.Cos(double.DegreesToRadians(angle)), centerY + radius * Math.Sin(double.DegreesToRadians(angle)));
        void Ring(double departure, Pen pen) => canvas.Stroke(new Geometry.Ellipse(centerX, centerY, RadiusOf(departure), RadiusOf(departure), 0), pen);

        canvas.Heading(20, title);
        canvas.Text(20, 42, Invariant($"Peak to valley {highest - lowest:G3} {unit}. The rings give the departure in {unit}."));
        for (int angle = 0; angle < 360; angle += 30)
        {
            canvas.Stroke([At(angle, Inner), At(angle, Outer + 4)], new Pen(Palette.Faint));
            (double x, double y) = At(angle, Outer + 20);
            canvas.Text(x, y, Invariant($"{angle}°"), anchor: 0.5, color: Palette.Muted);
        }

        (Pen outline, Pen extreme, Pen edge) = (new(Palette.Ink), new(Palette.Orange, 1.2, Dash: 4), new(Palette.Blue, 1.8));
        (double Value, string Text)[] ticks = [.. axis.Ticks(6)];
        Array.ForEach(ticks, tick => Ring(tick.Value, new Pen(Palette.Faint)));
        Ring(0, outline);
        Ring(lowest, extreme);
        Ring(highest, extreme);
        foreach (List<(double Angle, double Departure)> run in Runs(places))
        {
            (double X, double Y)[] points = [.. run.Select(place => At(place.Angle, RadiusOf(place.Departure)))];
            if (points is [(double x, double y)])
            {
                canvas.Dot(x, y, places.Count > MostDots ? 1.8 : 4, edge.Color);
            }
            else
            {
                canvas.Stroke(points, edge);
            }
        }

        Array.ForEach(ticks, tick => canvas.Text(centerX + 4, centerY - RadiusOf(tick.Value) - 6, tick.Text, size: 10, color: Palette.Muted));
        Legend.Draw(canvas, 20, canvas.Height - 16, [(edge, "Edge"), (outline, "Fitted outline"), (extreme, "Peak and valley")]);
        return canvas;
    }

    /// <summary>The stretches without a gap. The last goes on to the first place, if that follows closely.</summary>
    private static List<List<(double Angle, double Departure)>> Runs(IReadOnlyList<(double Angle, double Departure, double Error)> places)
    {
        double widest = places.Count > MostDots ? Math.Max(WidestGap, 2.0 * 360 / places.Count) : -1;
        List<List<(double Angle, double Departure)>> runs = [];
        foreach ((double angle, double departure, _) in places.Append(places[0] with { Angle = places[0].Angle + 360 }))
        {
            if (runs.Count == 0 || angle - runs[^1][^1].Angle > widest)
            {
                runs.Add([]);
            }

            runs[^1].Add((angle, departure));
        }

        return runs[^1].Count == 1 ? runs[..^1] : runs;
    }
}
