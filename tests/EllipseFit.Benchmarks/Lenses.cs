using EllipseFit.Calibration;
using EllipseFit.Detection;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Lenses;
using EllipseFit.Tests.Support;
using OpenCvSharp;

namespace EllipseFit.Benchmarks;

/// <summary>Calibration against known lenses and against OpenCV.</summary>
internal static class Lenses
{
    private const int Trials = 300;

    public static void Accuracy()
    {
        foreach (LensModel model in Enum.GetValues<LensModel>())
        {
            double[][] scores = [.. Enumerable.Range(1000, Trials).Select(seed =>
            {
                Random random = new(seed);
                SimulatedLens truth = SimulatedLens.Draw(random, model).OnBoard(seed);
                return truth.Scores(new LensCalibrator(truth.Setup, default).Measure(truth.Views(random, 6 + random.Next(10))));
            })];
            Console.WriteLine($"{model}, the 95% intervals of {Trials} lenses: " + string.Join(", ", LensTerms.Of(model).Select((term, i) =>
                $"{LensTerms.Names[term]} {scores.Average(lens => Math.Abs(lens[i]) < 1.96 ? 100 : 0):F0}%")));
        }

        if (SharedData.SkipReason is string reason)
        {
            Console.WriteLine($"The images are skipped. {reason}");
            return;
        }

        (LensCalibration known, CsvRow stated) = (BoardPhotographer.Calibrate("data/workshop", "board-*.png", new(6, 4), 30), SharedData.ReadCsv("data/workshop/lens.csv")[0]);
        Console.WriteLine("workshop, off by: " + string.Join(", ", LensTerms.Names.Take(6).Select((name, term) => $"{name} {known.ValueOf(term) - stated[name]:G2} ± {known.ErrorOf(term):G2}")));
        PlaneMap table = PlaneMap.Of(BoardPhotographer.Calibrate("data/workshop", "board-*.png", new(6, 4), 30, "plane.png"), null);
        FitResult[] holes = [.. EllipseFinder.Find(RealImages.Load("data/workshop/plate.png")).Select(fit => PlaneFit.Convert(fit, table, asCircle: false)!)];
        (double Center, double Diameter)[] misses = [.. SharedData.ReadCsv("data/workshop/plate.csv").Select(row =>
            holes.Min(hole => (double.Hypot(hole.CenterX - row["CenterX"], hole.CenterY - row["CenterY"]), Math.Abs(hole.Diameter - row["Diameter"]))))];
        Console.WriteLine($"plate, off by at most: centres {misses.Max(miss => miss.Center):F4} mm, diameters {misses.Max(miss => miss.Diameter):F4} mm");
        LensCalibration rings = BoardPhotographer.Calibrate("data/ring-boards", "*.png", new(10, 7));
        Console.WriteLine($"ring-boards, for 1150: {rings.FocalLengthX:F2} and {rings.FocalLengthY:F2} ± {rings.FocalLengthXError:F2}");
        foreach ((string set, BoardLayout layout) in RealImages.Boards)
        {
            BoardPhotograph[] photographs = RealImages.Photographs(set);
            double theirs = OpenCvRival.CalibrationError(
                photographs.Select(photograph => Array.ConvertAll(photograph.Dots, dot => (new Point3f((float)dot["BoardX"], (float)dot["BoardY"], 0), new Point2f((float)dot["X"], (float)dot["Y"])))),
                photographs[0].Image.Width,
                photographs[0].Image.Height);
            LensCalibration lens = BoardPhotographer.Calibrate($"data/dot-grids/{set}", "*", layout);
            LensDot[] all = [.. lens.GetViews().SelectMany(view => view.GetDots())];
            Console.WriteLine($"{set}: {lens.RmsError:F4} px on {lens.DotCount} of {photographs.Sum(photograph => photograph.Dots.Length)} dots, "
                + $"{Math.Sqrt(all.Average(dot => dot.Distance * dot.Distance)):F4} with those that stand out; OpenCV {theirs:F4}, a ratio of {lens.RmsError / theirs:F3}");
        }
    }

    /// <summary>OpenCV reads our file and projects with it, and we read each format that it then writes.</summary>
    public static void Files()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        foreach (LensModel model in Enum.GetValues<LensModel>())
        {
            (double worst, int misread) = (0, 0);
            for (int seed = 0; seed < 20; seed++)
            {
                Random random = new(seed);
                LensCalibration lens = new(new(model, SimulatedLens.Draw(random, model).Terms), 800, 600);
                File.WriteAllText(Path.Combine(folder.FullName, "ours.yml"), OpenCvLens.ToOpenCv(lens));
                using FileStorage ours = new(Path.Combine(folder.FullName, "ours.yml"), FileStorage.Modes.Read);
                using Mat matrix = ours["camera_matrix"]!.ReadMat(), distortion = ours["distortion_coefficients"]!.ReadMat();
                worst = Math.Max(worst, Disagreement(lens, matrix, distortion, random));
                foreach (string path in ((string[])["yml", "xml", "json"]).Select(extension => Path.Combine(folder.FullName, $"theirs.{extension}")))
                {
                    using (FileStorage theirs = new(path, FileStorage.Modes.Write))
                    {
                        theirs.Write("camera_matrix", matrix);
                        theirs.Write("distortion_coefficients", distortion);
                        theirs.Write("fisheye_model", (int)model);
                    }

                    misread += LensFile.Read(path).Projection.Terms.SequenceEqual(lens.Projection.Terms) ? 0 : 1;
                }
            }

            Console.WriteLine($"{model}: projectPoints differs by at most {worst:G2} px; {misread} of OpenCV's 60 files were misread");
        }

        folder.Delete(recursive: true);
    }

    public static void Scale()
    {
        SimulatedLens truth = new(LensModel.Brown, [700, 700, 395, 305, -0.2, 0.08, 0, 0, 0.001, 0]) { Columns = 20, Rows = 15, Faults = 0.05 };
        Random random = new(1);
        BoardView[] many = [.. Enumerable.Range(0, int.MaxValue).Select(_ => truth.See(truth.DrawStance(random), random)).Where(view => view.Dots.Length == 300).Take(300)];
        (Point3f, Point2f)[][] points = [.. many[..30].Select(view => Array.ConvertAll(view.Dots, dot => (new Point3f(dot.Column, dot.Row, 0), new Point2f((float)dot.Outline.X, (float)dot.Outline.Y))))];
        Cost[] costs = Timing.Race(
            1,
            _ => new LensCalibrator(truth.Setup, default).Measure(many[..30]),
            _ => OpenCvRival.CalibrationError(points, SimulatedLens.Width, SimulatedLens.Height),
            _ => new LensCalibrator(truth.Setup, default).Measure(many));
        Console.WriteLine($"30 views of 300 dots {costs[0]}, {costs[0].Microseconds / costs[1].Microseconds:F2} of calibrateCamera's {costs[1].Microseconds / 1000:F0} ms");
        Console.WriteLine($"300 views            {costs[2]}, {costs[2].Microseconds / costs[0].Microseconds:F1} times as long");
    }

    private static double Disagreement(LensCalibration lens, Mat matrix, Mat distortion, Random random)
    {
        double reach = lens.Model == LensModel.Fisheye ? 6 : 1.2;
        Point3d[] points = [.. Enumerable.Range(0, 200).Select(_ => new Point3d(reach * (random.NextDouble() - 0.5), reach * (random.NextDouble() - 0.5), 1 + random.NextDouble()))];
        using Mat space = Mat.FromArray(points), zero = Mat.Zeros(3, 1, MatType.CV_64FC1), pixels = new();
        if (lens.Model == LensModel.Fisheye)
        {
            Cv2.FishEye.ProjectPoints(space, pixels, zero, zero, matrix, distortion);
        }
        else
        {
            Cv2.ProjectPoints(space, zero, zero, matrix, distortion, pixels);
        }

        return points.Select((point, i) => lens.Project(point.X, point.Y, point.Z) is var ours ? pixels.At<Point2d>(i).DistanceTo(new(ours[0], ours[1])) : 0).Max();
    }
}
