using System.Numerics;
using EllipseFit.Calibration;
using EllipseFit.Detection;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Lenses;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;
using static EllipseFit.Tests.Support.SimulatedLens;

namespace EllipseFit.Tests.Support;

/// <summary>Draws the true, egg-shaped images of circles through a simulated lens, and takes images to views as the cmdlet does.</summary>
internal static class BoardPhotographer
{
    private const int Corners = 360, LinesPerPixel = 8;

    /// <summary>Dark circles on the board's plane. A negative radius is a hole in one.</summary>
    public static EllipseImage Photograph(this SimulatedLens lens, Stance stance, IEnumerable<(Complex Place, double Radius)> circles, Random random)
    {
        // Each crossing of a fine line steps the cover up or down from there to the right.
        double[] steps = new double[Height * (Width + 2)];
        foreach ((Complex place, double radius) in circles)
        {
            Complex[] rim = [.. Enumerable.Range(0, Corners + 1)
                .Select(i => lens.Project(stance.Carry(place - lens.Middle + Complex.FromPolarCoordinates(Math.Abs(radius), Math.Sign(radius) * Math.Tau * i / Corners))) + new Complex(0.5, 0.5))];
            foreach ((Complex from, Complex to) in rim.Zip(rim[1..]))
            {
                (double top, double bottom) = (Math.Max(0, Math.Min(from.Imaginary, to.Imaginary)), Math.Min(Height, Math.Max(from.Imaginary, to.Imaginary)));
                for (int line = (int)(top * LinesPerPixel); line < bottom * LinesPerPixel; line++)
                {
                    (double upper, double lower) = (Math.Max(top, (double)line / LinesPerPixel), Math.Min(bottom, (line + 1.0) / LinesPerPixel));
                    double x = Math.Clamp(double.Lerp(from.Real, to.Real, ((upper + lower) / 2 - from.Imaginary) / (to.Imaginary - from.Imaginary)), 0, Width);
                    (double height, int at) = (Math.Sign(from.Imaginary - to.Imaginary) * (lower - upper), line / LinesPerPixel * (Width + 2) + (int)x);
                    (steps[at], steps[at + 1]) = (steps[at] + height * (1 - x % 1), steps[at + 1] + height * (x % 1));
                }
            }
        }

        double[] cover = new double[Width * Height];
        for (int i = 0; i < cover.Length; i++)
        {
            cover[i] = steps[i / Width * (Width + 2) + i % Width] + (i % Width > 0 ? cover[i - 1] : 0);
        }

        return new(Width, Height, Array.ConvertAll(Blur(Blur(cover, 1, Width), Width, Height), share => Math.Round(Normal.Sample(random, 200 - 160 * share, 2))));
    }

    public static IEnumerable<(Complex Place, double Radius)> Dots(this SimulatedLens lens) => Enumerable.Range(0, lens.Columns * lens.Rows).Select(dot => (lens.PlaceOf(dot), lens.Radius));

    public static BoardView ToView(EllipseImage image, BoardLayout layout)
    {
        BoardFits fits = new(new FrameAddress(image.Source, image.Frame, null));
        foreach (FitResult fit in EllipseFinder.Find(image, null, new() { Board = layout, Threads = 1 }))
        {
            fits.TryAdd(SeenDot.Of(fit));
        }

        return fits.ToView(layout, new(image.Width, image.Height), default);
    }

    /// <summary>A lens from the files of a shared folder.</summary>
    public static LensCalibration Calibrate(string folder, string pattern, BoardLayout layout, double spacing = 1, string? plane = null)
    {
        EllipseImage[] images = [.. SharedData.Files(folder, pattern).Select(RealImages.Load)];
        return new LensCalibrator(new(images[0].Width, images[0].Height) { Staggered = layout.Staggered, Spacing = spacing, Unit = "mm" }, default).Measure(
            [.. images.Select(image => ToView(image, layout)), .. plane is null ? [] : new[] { ToView(RealImages.Load($"{folder}/{plane}"), layout) with { IsPlane = true } }]);
    }

    /// <summary>A binomial blur of 1 px along one axis.</summary>
    private static double[] Blur(double[] values, int stride, int length)
    {
        double[] blurred = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            int at = i / stride % length;
            double Near(int offset) => values[i + stride * (Math.Clamp(at + offset, 0, length - 1) - at)];
            blurred[i] = (Near(-2) + 4 * Near(-1) + 6 * values[i] + 4 * Near(1) + Near(2)) / 16;
        }

        return blurred;
    }
}
