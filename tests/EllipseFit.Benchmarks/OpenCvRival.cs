using EllipseFit.Geometry;
using EllipseFit.Sensing;
using OpenCvSharp;

namespace EllipseFit.Benchmarks;

/// <summary>What an OpenCV user would do instead.</summary>
internal static class OpenCvRival
{
    /// <summary>The image in 8 bits, as OpenCV's thresholds want it. This is never timed.</summary>
    public static Mat ToMat(EllipseImage image)
    {
        double scale = 255 / Math.Max(255, image.Pixels.Max());
        Mat mat = new(image.Height, image.Width, MatType.CV_8UC1);
        mat.SetArray(Array.ConvertAll(image.Pixels, value => (byte)Math.Round(value * scale)));
        return mat;
    }

    /// <summary>Gaussian blur, Otsu's threshold, the longest contour and the direct fit.</summary>
    public static Ellipse FitEllipse(Mat image)
    {
        using Mat smooth = new(), binary = new();
        Cv2.GaussianBlur(image, smooth, new Size(5, 5), 0);
        Cv2.Threshold(smooth, binary, 0, 255, ThresholdTypes.Binary | ThresholdTypes.Otsu);
        Cv2.FindContours(binary, out Point[][] contours, out _, RetrievalModes.External, ContourApproximationModes.ApproxNone);
        RotatedRect box = Cv2.FitEllipseDirect(contours.MaxBy(contour => contour.Length)!);
        return new Ellipse(box.Center.X, box.Center.Y, box.Size.Width / 2, box.Size.Height / 2, box.Angle).Normalize();
    }

    /// <summary>The RMS error of a calibration with the default model, from each view's board points and their centres.</summary>
    public static double CalibrationError(IEnumerable<(Point3f Board, Point2f Image)[]> views, int width, int height) => Cv2.CalibrateCamera(
        views.Select(view => view.Select(dot => dot.Board)), views.Select(view => view.Select(dot => dot.Image)), new Size(width, height), new double[3, 3], new double[5], out _, out _);
}
