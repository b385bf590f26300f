using EllipseFit.Geometry;

namespace EllipseFit.Sensing;

/// <summary>What is known of a camera. A fit estimates each field that is left null.</summary>
public sealed record Camera
{
    /// <summary>Photoelectrons per grey value.</summary>
    public double? Gain { get; init; }

    /// <summary>The grey value of no light.</summary>
    public double? Offset { get; init; }

    /// <summary>Photoelectrons, RMS.</summary>
    public double? ReadNoise { get; init; }

    /// <summary>The distance between neighbouring grey values; 0 where they are not rounded.</summary>
    public double? Step { get; init; }

    /// <summary>The highest grey value, which stands for that much light or more.</summary>
    public double? Saturation { get; init; }

    /// <summary>A number (light = stored ^ gamma) or the text <c>sRGB</c>.</summary>
    public object Gamma
    {
        get => Curve is { IsSrgb: true } ? "sRGB" : Curve?.Exponent ?? 1.0;
        init => Curve = ToneCurve.From(value);
    }

    /// <summary>The size of a pixel on the object, in <see cref="Unit"/>.</summary>
    public double? PixelSize { get; init; }

    public double? PixelSizeError { get; init; }

    public string? Unit { get; init; }

    public double? GainError { get; init; }

    public double? OffsetError { get; init; }

    public double? ReadNoiseError { get; init; }

    /// <summary>One grey value for each photon, and no other noise.</summary>
    internal static Camera PhotonCounter { get; } = new() { Gain = 1, Offset = 0, ReadNoise = 0, Step = 1 };

    /// <summary>Null where no gamma was given.</summary>
    internal ToneCurve? Curve { get; init; }

    /// <summary>False for a camera that gives a pixel size and nothing else.</summary>
    internal bool DescribesSensor => Curve is not null || (Gain ?? Offset ?? ReadNoise ?? Step ?? Saturation) is not null;

    /// <summary>The paper's quantiser, which saturates at C photons.</summary>
    internal static Camera PaperQuantizer(double photons, int binHalfWidth) => binHalfWidth == 0
        ? PhotonCounter
        : PhotonCounter with { Step = 2 * binHalfWidth, Saturation = 2 * binHalfWidth * Math.Ceiling(photons / (2 * binHalfWidth)) - binHalfWidth };

    /// <summary>Returns this camera, or throws an <see cref="ArgumentException"/> that names the field at fault.</summary>
    internal Camera Validate()
    {
        Require(Gain, nameof(Gain), value => value > 0, "above 0");
        Require(Offset, nameof(Offset), _ => true, "a finite number");
        Require(ReadNoise, nameof(ReadNoise), value => value >= 0, "0 or more");
        Require(Step, nameof(Step), value => value >= 0, "0 or more");
        Require(Saturation, nameof(Saturation), value => value > (Offset ?? double.NegativeInfinity), "above the offset");
        Require(PixelSize, nameof(PixelSize), value => value > 0, "above 0");
        Require(PixelSizeError, nameof(PixelSizeError), value => value >= 0 && PixelSize is not null, "0 or more, beside a PixelSize");
        if ((PixelSize is not null && Unit is null) || (Unit is not null && LengthUnits.Recognize(Unit) is null or LengthUnits.Pixel))
        {
            throw new ArgumentException("A camera's PixelSize needs a Unit of nm, um, mm or m.");
        }

        return this;
    }

    private static void Require(double? value, string name, Func<double, bool> isValid, string rule)
    {
        if (value is double number && !(double.IsFinite(number) && isValid(number)))
        {
            throw new ArgumentException(FormattableString.Invariant($"A camera's {name} must be {rule}, not {number}."));
        }
    }
}
