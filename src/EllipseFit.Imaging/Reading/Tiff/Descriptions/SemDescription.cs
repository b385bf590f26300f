using System.Globalization;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading.Facts;

namespace EllipseFit.Imaging.Reading.Tiff.Descriptions;

/// <summary>What a scanning electron microscope says about a page in a tag of its maker's.</summary>
/// <param name="ScannedRows">The rows above the data bar, where there is one.</param>
internal sealed record SemDescription(PixelScale? Calibration, int? ScannedRows)
{
    // Zeiss gives the size of a pixel as if the image were this wide.
    private const double ZeissWidth = 1024;
    private const double NanometresPerMetre = 1e9;

    public static SemDescription? Of(TiffLayout layout) =>
        layout.Directory.Texts(TiffField.Fei) is [string fei, ..] ? ReadFei(LinesOf(fei), layout.Height)
        : layout.Directory.Texts(TiffField.Zeiss) is [string zeiss, ..] ? ReadZeiss(LinesOf(zeiss), layout.Width)
        : null;

    private static string[] LinesOf(string text) => text.Split(['\r', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static double? Number(string? text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    private static string? ValueOf(IEnumerable<string> lines, string key) =>
        lines.Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries)).FirstOrDefault(parts => parts.Length == 2 && parts[0] == key)?[1];

    /// <summary>Sections of key=value, in metres.</summary>
    private static SemDescription ReadFei(string[] lines, int height)
    {
        double? Value(string section, string key) => Number(ValueOf(lines.SkipWhile(line => line != $"[{section}]").Skip(1).TakeWhile(line => !line.StartsWith('[')), key));
        double? Size(string key) => NanometresPerMetre * (Value("Scan", key) ?? Value(ValueOf(lines, "Scan") ?? "EScan", key));

        // A file that was saved without its data bar may still give the bar's height.
        double? rows = Value("Image", "ResolutionY") ?? height - Value("PrivateFei", "DatabarHeight");
        return new(FileCalibration.From(Size("PixelWidth"), "nm", Size("PixelHeight") ?? Size("PixelWidth"), "nm"), rows >= 1 && rows < height ? (int)rows : null);
    }

    /// <summary>Lines such as "Pixel Size = 7.344 nm", after a list of numbers whose fourth is that size in metres and in full.</summary>
    private static SemDescription ReadZeiss(string[] lines, int width)
    {
        double? Nanometres(string key) => ValueOf(lines, key)?.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [string size, string unit]
            ? FileCalibration.From(Number(size), unit, Number(size), unit)?.ConvertTo("nm").PixelWidth
            : null;
        double? rounded = Nanometres("Pixel Size");
        double? full = NanometresPerMetre * Number(lines.ElementAtOrDefault(3));
        double? size = (full / rounded is > 0.99 and < 1.01 ? full : rounded) * ZeissWidth / width ?? Nanometres("Image Pixel Size");
        return new(FileCalibration.From(size, "nm", size, "nm"), null);
    }
}
