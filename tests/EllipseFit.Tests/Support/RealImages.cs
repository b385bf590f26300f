using EllipseFit.Detection;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Support;

/// <summary>A photograph of a board, with its dots as OpenCV measured them.</summary>
internal sealed record BoardPhotograph(EllipseImage Image, CsvRow[] Dots)
{
    public CsvRow Nearest(FitResult fit) => Dots.MinBy(dot => double.Hypot(dot["X"] - fit.CenterX, dot["Y"] - fit.CenterY))!;
}

/// <summary>The public images in the shared folder, and the scores that are quoted for them.</summary>
internal static class RealImages
{
    public static IReadOnlyDictionary<string, BoardLayout> Boards { get; } = new Dictionary<string, BoardLayout>
    {
        ["ros"] = new(10, 10),
        ["boofcv-regular"] = new(10, 8),
        ["boofcv-hexagonal"] = new(14, 24, Staggered: true),
    };

    public static IEnumerable<EllipseImage> Frames(string relative) => ImageFile.ReadFrames(SharedData.PathOf(relative), (IEnumerable<int>?)null, null, default);

    public static EllipseImage Load(string relative) => Frames(relative).First();

    public static BoardPhotograph[] Photographs(string set) =>
    [
        .. SharedData.ReadCsv("data/dot-grids/opencv-centers.csv").GroupBy(row => row.Text("File"))
            .Where(file => file.Key.StartsWith(set + "/", StringComparison.Ordinal))
            .Select(file => new BoardPhotograph(Load("data/dot-grids/" + file.Key), [.. file])),
    ];

    /// <summary>Each dot cut out to half its spacing and fitted with 4×4 pixels averaged into one, with its offset from the full-size fit.</summary>
    public static IEnumerable<(FitResult Fit, double Offset)> BinnedDots(BoardPhotograph photograph)
    {
        foreach (CsvRow dot in photograph.Dots)
        {
            double spacing = photograph.Dots.Where(other => other != dot).Min(other => double.Hypot(other["X"] - dot["X"], other["Y"] - dot["Y"]));
            int side = (int)Math.Round(spacing / 4);
            PixelRegion region = new((int)Math.Round(dot["X"] + 0.5) - 2 * side, (int)Math.Round(dot["Y"] + 0.5) - 2 * side, 4 * side, 4 * side);
            if (photograph.Image.Bounds.Contains(region))
            {
                double[] full = photograph.Image.CopyPixels(region), binned = new double[side * side];
                for (int i = 0; i < full.Length; i++)
                {
                    binned[i / region.Width / 4 * side + i % region.Width / 4] += full[i] / 16;
                }

                FitResult fine = EllipseFitter.Fit(new EllipseImage(region.Width, region.Height, full));
                FitResult coarse = EllipseFitter.Fit(new EllipseImage(side, side, binned));
                yield return (coarse, double.Hypot(coarse.CenterX - (fine.CenterX - 1.5) / 4, coarse.CenterY - (fine.CenterY - 1.5) / 4));
            }
        }
    }

    /// <summary>The intersection over the union of a fit's pixels and those of a label.</summary>
    public static double Overlap(Outline outline, EllipseImage labels, Func<double, bool> isLabel)
    {
        PixelRegion near = outline.Bounds(1).Intersect(labels.Bounds);
        double[] values = labels.CopyPixels(near);
        int[] inside = [.. Enumerable.Range(0, near.Count).Where(i => outline.RelativeRadius(near.X + i % near.Width, near.Y + i / near.Width) <= 1)];
        int shared = inside.Count(i => isLabel(values[i]));
        return shared == 0 ? 0 : shared / (double)(inside.Length + labels.Pixels.Count(isLabel) - shared);
    }

    /// <summary>F1 at an overlap of one half, against the data set's outlines.</summary>
    public static double NucleiScore()
    {
        EllipseImage labels = Load("data/nuclei/labels.tif");
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(Load("data/nuclei/image.tif"));
        double[] names = [.. labels.Pixels.Distinct().Where(label => label > 0)];
        int found = names.Count(name => fits.Any(fit => Overlap(fit.Estimate.Outline, labels, label => label == name) >= 0.5));
        return 2.0 * found / (names.Length + fits.Count);
    }

    /// <summary>A robust fit from a circle of the mask's area, off centre by a fifth of its radius in a direction.</summary>
    public static (FitResult Fit, double Overlap, double StartOverlap) FitPupil(string maskPath, double direction)
    {
        EllipseImage mask = Load(maskPath);
        int[] pixels = [.. Enumerable.Range(0, mask.Pixels.Length).Where(i => mask.Pixels[i] > 0)];
        double radius = Math.Sqrt(pixels.Length / Math.PI);
        Outline start = Outline.Circle(pixels.Average(i => i % mask.Width), pixels.Average(i => i / mask.Width), radius)
            .Translate(radius / 5 * Math.Cos(direction), radius / 5 * Math.Sin(direction));
        FitOptions options = new() { Robust = true, Polarity = Polarity.Dark, InitialEllipse = start.ToEllipse() };
        FitResult fit = EllipseFitter.Fit(Load(maskPath.Replace("-mask", "", StringComparison.Ordinal)), options);
        return (fit, fit.Estimate.Outline.IsValid ? Overlap(fit.Estimate.Outline, mask, value => value > 0) : 0, Overlap(start, mask, value => value > 0));
    }
}
