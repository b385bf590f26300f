using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;
using OpenCvSharp;

namespace EllipseFit.Benchmarks;

/// <summary>Form, arcs, concentricity and fits of points: the figures of the quality-control guide.</summary>
internal static class Workshop
{
    private static readonly FitOptions Circle = new() { Shape = Shape.Parse("Circle") };

    public static void Run()
    {
        Points();
        Simulated();
        Speed();
        if (SharedData.SkipReason is string reason)
        {
            Console.WriteLine(reason);
            return;
        }

        foreach ((CsvRow truth, FitResult fit) in WorkshopScores.Parts())
        {
            Console.WriteLine($"{truth.Text("File"),-16} form {fit.FormDeviation:F2} of {truth.Text("FormDeviation"),1}, diameter off by {fit.Diameter - truth["Diameter"]:F3} px {fit.Reason}");
        }

        Console.WriteLine($"washers          concentricity {WorkshopScores.Concentricity():F1} µm RMS from the machine");
    }

    private static void Points()
    {
        ProbeTrials half = new(new(100, 80, 60, 35, 20), 80, 0.5, 0.5);
        Ellipse Direct(int seed) => Cv2.FitEllipseDirect(half.Draw(seed).Select(point => new Point2f((float)point.X, (float)point.Y))) is var box
            ? new Ellipse(box.Center.X, box.Center.Y, box.Size.Width / 2, box.Size.Height / 2, box.Angle).Normalize()
            : default;
        FitResult[] fits = [.. Enumerable.Range(0, 2000).Select(half.Fit)];
        double ours = half.RmsError(fits.Select(fit => fit.GetPixelEllipse())), theirs = half.RmsError(Enumerable.Range(0, fits.Length).Select(Direct));
        Console.WriteLine($"half an ellipse  RMS error {ours:F3}, {ours / theirs:F2} of fitEllipseDirect's; coverage {half.Coverage(fits):P1}");
    }

    /// <summary>Size, blur, noise, shading and the fault all vary together.</summary>
    private static void Simulated()
    {
        Random random = new(1);
        List<(double Deviation, double Error)> forms = [], fillets = [];
        const int Count = 150;
        for (int seed = 0; seed < Count; seed++)
        {
            double Draw(double low, double high) => double.Lerp(low, high, random.NextDouble());
            (double radius, double height, int lobes) = (Draw(25, 70), Draw(3, 7), random.Next(3, 9));
            Workpiece part = new((int)(2 * radius + 36), Draw(0.4, 1.6), Draw(0.003, 0.05), seed) { Shading = Draw(0, 0.2) };
            (double form, Func<double, double, double> shape) = (seed % 4) switch
            {
                0 => (0, Workpiece.Polar(_ => radius)),
                1 => (height / 4, Workpiece.Polar(angle => radius + height / 8 * Math.Cos(lobes * angle))),
                2 => (height, Workpiece.Burred(radius, height)),
                _ => (height, Workpiece.Burred(radius, -height)),
            };
            FitResult round = EllipseFitter.Fit(part.Draw(shape), Circle), fillet = EllipseFitter.Fit(part.Draw(Workpiece.Fillet(radius, Draw(60, 180))), Circle with { Arc = true });
            forms.AddRange(round.FormDeviation is double measured ? [(measured - form, round.FormDeviationError!.Value)] : []);
            fillets.AddRange(fillet.IsUsable ? [(fillet.Diameter - 2 * radius, fillet.DiameterError)] : []);
        }

        foreach ((string name, List<(double Deviation, double Error)> trials) in new[] { ("simulated form", forms), ("simulated fillet", fillets) })
        {
            Console.WriteLine($"{name,-16} {trials.Count} of {Count} measured, RMS error {Math.Sqrt(trials.Average(trial => trial.Deviation * trial.Deviation)):F2} px, "
                + $"coverage {trials.Average(trial => Math.Abs(trial.Deviation) <= 1.96 * trial.Error ? 1.0 : 0):P0}, worst {trials.Max(trial => Math.Abs(trial.Deviation) / trial.Error):F1} errors");
        }
    }

    private static void Speed()
    {
        EllipseImage image = new Workpiece(32).Draw(Workpiece.Polar(_ => 10));
        Cost[] costs = Timing.Race(200, _ => EllipseFitter.Fit(image), _ => GC.KeepAlive(EllipseFitter.Fit(image).FormDeviation));
        Console.WriteLine($"a 32x32 fit      {costs[0]}; with its form {costs[1]}");
    }
}
