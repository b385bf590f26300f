using EllipseFit.Geometry;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Text;

/// <summary>Reads a camera from named values.</summary>
internal static class CameraRow
{
    private static readonly string[] Fields =
    [
        nameof(Camera.Gain), nameof(Camera.Offset), nameof(Camera.ReadNoise), nameof(Camera.Step), nameof(Camera.Saturation),
        nameof(Camera.Gamma), nameof(Camera.PixelSize), nameof(Camera.PixelSizeError), nameof(Camera.Unit),
        nameof(Camera.GainError), nameof(Camera.OffsetError), nameof(Camera.ReadNoiseError),
    ];

    // Allowed beside the fields, and of no effect on a fit.
    private static readonly string[] Remarks = [CameraJson.VersionKey, "Name", "Comment"];

    /// <summary>Throws a <see cref="FormatException"/> or an <see cref="ArgumentException"/> that names the field at fault.</summary>
    public static Camera Read(Row row)
    {
        if (row.WholeNumber(CameraJson.VersionKey) is > CameraJson.Version and int version)
        {
            throw new FormatException($"The camera is in version {version} of the format, and this EllipseFit reads up to {CameraJson.Version}. Update EllipseFit.");
        }

        // A misspelt field would otherwise be estimated, and nobody would know.
        if (row.Names.FirstOrDefault(name => !Fields.Concat(Remarks).Any(known => Row.IsSameName(known, name))) is string unknown)
        {
            throw new FormatException($"A camera has no field '{unknown}'. Its fields are {string.Join(", ", Fields)}.{row.DelimiterHint()}");
        }

        Camera camera = new()
        {
            Gain = row.Number(nameof(Camera.Gain)),
            Offset = row.Number(nameof(Camera.Offset)),
            ReadNoise = row.Number(nameof(Camera.ReadNoise)),
            Step = row.Number(nameof(Camera.Step)),
            Saturation = row.Number(nameof(Camera.Saturation)),
            Curve = ReadCurve(row),
            PixelSize = row.Number(nameof(Camera.PixelSize)),
            PixelSizeError = row.Number(nameof(Camera.PixelSizeError)),
            Unit = LengthUnits.Recognize(row.Text(nameof(Camera.Unit))) ?? row.Text(nameof(Camera.Unit)),
            GainError = row.Number(nameof(Camera.GainError)),
            OffsetError = row.Number(nameof(Camera.OffsetError)),
            ReadNoiseError = row.Number(nameof(Camera.ReadNoiseError)),
        };
        return camera.Validate();
    }

    public static ToneCurve? ReadCurve(Row row) => row.Text(nameof(Camera.Gamma)) switch
    {
        null => null,

        // A camera's copy has its empty columns too, and shows 1 where no gamma was given: that must not vouch for a JPEG.
        "1" when row.Has(nameof(Camera.GainError)) && row[nameof(Camera.GainError)] is null => null,
        string text when char.IsLetter(text[0]) => ToneCurve.From(text),
        _ => ToneCurve.From(row.Number(nameof(Camera.Gamma))!),
    };
}
