using System.Globalization;
using EllipseFit.Calibration;
using EllipseFit.Imaging.Text;
using static System.FormattableString;

namespace EllipseFit.Imaging.Lenses;

/// <summary>A lens as OpenCV's <c>FileStorage</c> and ROS's <c>camera_info</c> hold it. They share their names.</summary>
internal static class OpenCvLens
{
    private const string ModelKey = "distortion_model";

    // What OpenCV's samples, its tutorials and ROS's messages call each part. Letter case and underscores do not matter.
    private static readonly string[] MatrixKeys = ["camera_matrix", "K", "mtx", "intrinsic_matrix"];
    private static readonly string[] DistortionKeys = ["distortion_coefficients", "dist_coeffs", "dist_coeff", "distortion_coeffs", "D", "dist"];
    private static readonly string[] SizeKeys = ["image_size", "camera_resolution", "resolution"];

    // The terms after the fifth, of the rational, thin-prism and tilted models.
    private static readonly string[] Further = ["k4", "k5", "k6", "s1", "s2", "s3", "s4", "tauX", "tauY"];

    public static bool Holds(Row row) => Key(row, MatrixKeys) is not null;

    /// <summary>Every number has a point, since YAML 1.1 reads 1e-05 as text.</summary>
    public static string List(IEnumerable<double> numbers) => $"[{string.Join(", ", numbers.Select(Number))}]";

    public static string ToOpenCv(LensCalibration lens) => Lines(
    [
        "%YAML:1.0",
        "---",
        .. Size(lens),
        .. Matrix("camera_matrix", 3, [.. lens.GetCameraMatrix().SelectMany(row => row)], isTagged: true),
        $"{ModelKey}: {NameOf(lens.Model)}",
        $"fisheye_model: {(lens.Model == LensModel.Fisheye ? 1 : 0)}",
        .. Matrix("distortion_coefficients", 1, lens.GetDistortionCoefficients(), isTagged: true),
        .. lens.RmsError is double rms ? [$"avg_reprojection_error: {Number(rms)}"] : Array.Empty<string>(),
    ]);

    /// <param name="name">ROS allows letters, digits and underscores in it, and the rest become underscores.</param>
    /// <exception cref="ArgumentException">The lens has no image size.</exception>
    public static string ToRos(LensCalibration lens, string name) => Lines(
    [
        .. lens.Width is null ? throw new ArgumentException("ROS needs the image's size, and the lens has none. Add image_width and image_height to its file.") : Size(lens),
        $"camera_name: \"{string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'))}\"",
        .. Matrix("camera_matrix", 3, [.. lens.GetCameraMatrix().SelectMany(row => row)], isTagged: false),
        $"{ModelKey}: {NameOf(lens.Model)}",
        .. Matrix("distortion_coefficients", 1, lens.GetDistortionCoefficients(), isTagged: false),
        .. Matrix("rectification_matrix", 3, [1, 0, 0, 0, 1, 0, 0, 0, 1], isTagged: false),
        .. Matrix("projection_matrix", 3, [.. lens.GetCameraMatrix().SelectMany(row => row.Append(0))], isTagged: false),
    ]);

    /// <summary>Throws a <see cref="FormatException"/> that names the cause.</summary>
    public static LensCalibration Read(Row row)
    {
        string matrixKey = Key(row, MatrixKeys) ?? throw new FormatException($"It has neither a FocalLengthX nor a camera_matrix.{row.DelimiterHint()}");
        double[] matrix = NumberTable.Read(row, matrixKey, 9);
        if (matrix is not [_, _, _, 0, _, _, 0, 0, 1])
        {
            throw new FormatException($"{matrixKey} must be fx, 0, cx, 0, fy, cy, 0, 0, 1. It may be transposed, as MATLAB's is.");
        }

        if (matrix[1] != 0 || (row.Number("xi") ?? 0) != 0)
        {
            throw new FormatException($"It has {(matrix[1] != 0 ? "a skew" : "the xi of a mirror")}, which EllipseFit's lenses lack. Calibrate without it.");
        }

        double[] coefficients = NumberTable.Read(row, Key(row, DistortionKeys) ?? throw new FormatException("It has no distortion_coefficients."));
        LensModel model = ReadModel(row, coefficients);
        double[] terms = [matrix[0], matrix[4], matrix[2], matrix[5], 0, 0, 0, 0, 0, 0];
        foreach ((int term, double value) in LensTerms.Distortion(model).Zip(coefficients))
        {
            terms[term] = value;
        }

        (int? width, int? height) = Key(row, SizeKeys) is string sizeKey && NumberTable.Read(row, sizeKey, 2) is var size
            ? Array.TrueForAll(size, side => double.IsInteger(side) && side <= int.MaxValue) ? ((int)size[0], (int)size[1]) : throw new FormatException($"{sizeKey} must be two whole numbers.")
            : (row.WholeNumber("image_width") ?? row.WholeNumber("width"), row.WholeNumber("image_height") ?? row.WholeNumber("height"));
        return new(new(model, terms), width, height) { RmsError = row.Number("avg_reprojection_error") };
    }

    private static LensModel ReadModel(Row row, double[] coefficients)
    {
        string? name = row.Text(ModelKey);
        LensModel? named = name?.ToLowerInvariant() switch
        {
            null => null,
            "plumb_bob" or "rational_polynomial" or "radtan" or "brown" => LensModel.Brown,
            "equidistant" or "fisheye" or "kannala_brandt" => LensModel.Fisheye,
            _ => throw new FormatException($"{ModelKey}: '{name}' is neither plumb_bob nor equidistant."),
        };
        LensModel? flagged = row.Boolean("fisheye_model") is bool isFisheye ? isFisheye ? LensModel.Fisheye : LensModel.Brown : null;
        LensModel model = named is not null && flagged is not null && named != flagged ? throw new FormatException($"{ModelKey} and fisheye_model contradict each other.")
            : named ?? flagged ?? (coefficients.Length != 4 ? LensModel.Brown : throw new FormatException(
                $"Its 4 distortion coefficients may be a fisheye's or k1, k2, p1, p2. Add '{ModelKey}: equidistant' or '{ModelKey}: plumb_bob'."));
        if (model == LensModel.Fisheye ? coefficients.Length != 4 : coefficients.Length is not (4 or 5 or 8 or 12 or 14))
        {
            throw new FormatException($"It has {coefficients.Length} distortion coefficients, where a {model} lens has {(model == LensModel.Fisheye ? "4" : "4, 5, 8, 12 or 14")}.");
        }

        string[] lacked = [.. Further.Zip(coefficients.Skip(5)).Where(term => term.Second != 0).Select(term => term.First)];
        return lacked.Length == 0
            ? model
            : throw new FormatException($"It has terms that EllipseFit's lenses lack, and they are not 0: {string.Join(", ", lacked)}. Calibrate without them, or with Measure-EllipseLens.");
    }

    private static string? Key(Row row, string[] names) => Array.Find(names, name => row[name] is not null);

    private static string NameOf(LensModel model) => model == LensModel.Fisheye ? "equidistant" : "plumb_bob";

    private static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture).Split('E') is var parts
        ? $"{parts[0]}{(parts[0].Contains('.') ? "" : ".0")}{(parts.Length > 1 ? "e" + parts[1] : "")}"
        : "";

    private static string[] Size(LensCalibration lens) => lens.Width is null ? [] : [Invariant($"image_width: {lens.Width}"), Invariant($"image_height: {lens.Height}")];

    private static string[] Matrix(string name, int rows, double[] data, bool isTagged) =>
    [
        $"{name}:{(isTagged ? " !!opencv-matrix" : "")}", Invariant($"  rows: {rows}"), Invariant($"  cols: {data.Length / rows}"),
        .. isTagged ? ["  dt: d"] : Array.Empty<string>(), $"  data: {List(data)}",
    ];

    private static string Lines(string[] lines) => string.Join('\n', lines) + "\n";
}
