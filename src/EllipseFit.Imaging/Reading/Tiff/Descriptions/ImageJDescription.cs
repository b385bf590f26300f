using System.Globalization;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading.Facts;

namespace EllipseFit.Imaging.Reading.Tiff.Descriptions;

/// <summary>
/// The lines of key=value that ImageJ puts on the first page. Its grey-value calibration (cf, c0, c1), which also marks
/// signed 16-bit data, is not applied: readers return the stored values.
/// </summary>
internal sealed class ImageJDescription
{
    private const int PerInch = 2, PerCentimetre = 3;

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
        ImageCount = Math.Max(1, double.TryParse(_values.GetValueOrDefault("images"), NumberStyles.None, CultureInfo.InvariantCulture, out double images) ? images : 1);

        (double? x, double? y) = (first.Fraction(TiffField.XResolution), first.Fraction(TiffField.YResolution));

        // Micro-Manager gives a centimetre where it has no calibration.
        bool isMicroManager = first.Has(TiffField.MicroManager);
        if (Unit("unit") is not string unit || (isMicroManager && x == 1))
        {
            return;
        }

        Calibration = FileCalibration.From(1 / x, unit, 1 / (y ?? x), Unit("yunit") ?? unit);
        long resolutionUnit = first.Integer(TiffField.ResolutionUnit, 1);
        if (Calibration is not null && resolutionUnit is PerInch or PerCentimetre)
        {
            // Other programs name the unit that they think in, and give the resolution as TIFF defines it. An inch is also
            // TIFF's default, so it is believed only where the other reading would be absurd.
            string counted = resolutionUnit == PerInch ? "inch" : "cm";
            PixelScale? stated = FileCalibration.From(1 / x, counted, 1 / (y ?? x), counted);
            IsUnitInDoubt = resolutionUnit == PerInch && x is >= 50 and <= 5000 && stated is not null && stated != Calibration;
            Calibration = IsUnitInDoubt ? null
                : resolutionUnit == PerInch && x < 50 ? Calibration
                : isMicroManager ? stated : stated?.ConvertTo(Calibration.Unit);
        }
    }

    /// <summary>The resolution may be per inch or per the named unit, and either would be a likely size.</summary>
    public bool IsUnitInDoubt { get; }

    public double ImageCount { get; }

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
