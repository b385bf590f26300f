namespace EllipseFit.Geometry;

/// <summary>The units that results come in: px, nm, um, mm and m.</summary>
internal static class LengthUnits
{
    public const string Pixel = "px";

    /// <summary>The unit's own name for a spelling that people and files use, or null.</summary>
    public static string? Recognize(string? text) => text?.Trim().ToLowerInvariant() switch
    {
        "px" or "pixel" or "pixels" => Pixel,
        "nm" or "nanometer" or "nanometers" or "nanometre" or "nanometres" => "nm",
        "um" or "\u00b5m" or "\u03bcm" or "micron" or "microns" or "micrometer" or "micrometers" or "micrometre" or "micrometres" => "um",
        "mm" or "millimeter" or "millimeters" or "millimetre" or "millimetres" => "mm",
        "m" or "meter" or "meters" or "metre" or "metres" => "m",
        _ => null,
    };

    /// <summary>How many of one physical unit make another.</summary>
    public static double Factor(string from, string to) => Nanometres(from) / Nanometres(to);

    private static double Nanometres(string unit) => Recognize(unit) switch
    {
        "nm" => 1,
        "um" => 1e3,
        "mm" => 1e6,
        "m" => 1e9,
        _ => throw new ArgumentException($"'{unit}' is not a unit of length. Use nm, um, mm or m."),
    };
}
