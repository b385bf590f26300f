using EllipseFit.Calibration;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Lenses;

/// <summary>Reads a lens from our own file, OpenCV's or ROS's, whatever its name.</summary>
internal static class LensFile
{
    // OpenCV's samples save every view's points beside the lens.
    private const int LargestFile = 16 << 20;

    /// <summary>Throws a <see cref="FormatException"/> that names the file and the cause.</summary>
    public static LensCalibration Read(string path)
    {
        try
        {
            FileInfo file = new(path);
            return !file.Exists ? throw new FormatException(Directory.Exists(path) ? "It is a folder." : "It does not exist.")
                : file.Length > LargestFile ? throw new FormatException("It is larger than 16 MB, so it is no lens file.")
                : Read(Document.Parse(CameraFile.Decode(File.ReadAllBytes(path))));
        }
        catch (Exception error) when (error is FormatException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new FormatException($"Cannot read the lens file '{path}'. {error.Message}", error);
        }
    }

    /// <summary>From a file's top level, a CSV row or a hashtable.</summary>
    public static LensCalibration Read(Row row)
    {
        LensCalibration lens = LensJson.Holds(row) || (row.Has("Version") && !OpenCvLens.Holds(row)) ? LensJson.Read(row) : OpenCvLens.Read(row);
        return !(lens.FocalLengthX > 0 && lens.FocalLengthY > 0) ? throw new FormatException("Its focal lengths must be above 0. Those of a camera that was never calibrated are 0.")
            : lens.Width < 1 || lens.Height < 1 || lens.Width.HasValue != lens.Height.HasValue ? throw new FormatException("The image's width and height must both be above 0, or both be left out.")
            : lens;
    }
}
