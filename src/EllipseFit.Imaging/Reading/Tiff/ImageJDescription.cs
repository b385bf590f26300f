using System.Globalization;
using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>
/// The lines of key=value that ImageJ puts on the first page. Its grey-value calibration (cf, c0, c1), which also marks
/// signed 16-bit data, is not applied: readers return the stored values.
/// </summary>
internal sealed class ImageJDescription
{
    private readonly Dictionary<string, string> _values = [];
    private readonly StackAxes _axes;

    public ImageJDescription(string text, TiffDirectory first)
    {
        foreach (string line in text.Split('\n'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [string key, string value])
            {
                _values[key] = value;
            }
        }

        // Where the channels are the samples of each pixel, they are not pages as well.
        int channels = Count("channels");
        bool areSamples = channels == first.Integer(TiffField.SamplesPerPixel, 1) && Count("images") != (double)channels * Count("slices") * Count("frames");
        string order = _values.GetValueOrDefault("order", "").ToUpperInvariant();
        _axes = new StackAxes(StackAxes.IsOrder(order) ? order : "CZT", areSamples ? 1 : channels, Count("slices"), Count("frames"));
        ImageCount = Count("images");

        // Micro-Manager names the unit um but gives the resolution in centimetres, and a centimetre where it has no calibration.
        (double? x, double? y) = (first.Fraction(TiffField.XResolution), first.Fraction(TiffField.YResolution));
        bool isMicroManager = first.Has(TiffField.MicroManager);
        if (Unit("unit") is string unit && !(isMicroManager && x == 1))
        {
            unit = isMicroManager && first.Integer(TiffField.ResolutionUnit, 1) == 3 ? "cm" : unit;
            Calibration = FileCalibration.From(1 / x, unit, 1 / (y ?? x), Unit("yunit") ?? unit);
        }
    }

    public int ImageCount { get; }

    public int ChannelCount => _axes.Channels;

    public PixelScale? Calibration { get; }

    public StackPosition? PositionOf(int page) => _axes.PositionOf(page);

    private int Count(string key) => int.TryParse(_values.GetValueOrDefault(key), out int count) && count > 0 ? count : 1;

    /// <summary>ImageJ writes a letter beyond ASCII, such as the µ of µm, as a backslash, a u and four hexadecimal digits.</summary>
    private string? Unit(string key) => _values.GetValueOrDefault(key) switch
    {
        ['\\', 'u', _, _, _, _, ..] text when ushort.TryParse(text.AsSpan(2, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ushort letter)
            => (char)letter + text[6..],
        var text => text,
    };
}
