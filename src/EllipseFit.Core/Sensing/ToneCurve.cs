using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Sensing;

/// <summary>The curve between light and stored values, both as fractions of full scale.</summary>
/// <param name="Exponent">light = stored ^ exponent, so a consumer camera has about 2.2.</param>
internal sealed record ToneCurve(double Exponent, bool IsSrgb = false)
{
    public static ToneCurve Linear { get; } = new(1);

    public static ToneCurve Srgb { get; } = new(2.4, IsSrgb: true);

    public bool IsLinear => Exponent == 1;

    public static ToneCurve From(object value)
    {
        if (value is string name && name.Trim().Equals("sRGB", StringComparison.OrdinalIgnoreCase))
        {
            return Srgb;
        }

        string? text = Convert.ToString(value, CultureInfo.InvariantCulture);
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double exponent) && exponent is >= 0.1 and <= 10
            ? new ToneCurve(exponent)
            : throw new ArgumentException($"Gamma must be sRGB or a number from 0.1 to 10, not '{text}'.");
    }

    /// <summary>Both directions are odd functions, so that noise about black keeps its sign.</summary>
    public double ToLight(double stored)
    {
        double size = Math.Abs(stored);
        double light = !IsSrgb ? Math.Pow(size, Exponent) : size <= 0.04045 ? size / 12.92 : Math.Pow((size + 0.055) / 1.055, Exponent);
        return Math.CopySign(light, stored);
    }

    /// <summary>The same in single precision. What is not finite becomes NaN.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats ToLight(Floats stored)
    {
        Floats light = stored;
        ConvertToLight(ref light);
        return light;
    }

    /// <summary>The logarithm of the light's slope, but for a constant.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats LogSlopeAtStored(Floats stored) =>
        Lanes.Log(IsSrgb ? Lanes.Max(Vector.Abs(stored) + new Floats(0.055f), new Floats(0.0943f)) : Lanes.Max(Vector.Abs(stored), new Floats(1e-6f))) * (float)(Exponent - 1);

    /// <summary>The same where the light is given.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats LogSlopeAtLight(Floats light) => Lanes.Log(Lanes.Max(Vector.Abs(light), new Floats(IsSrgb ? 0.003041f : 1e-9f))) * (float)(1 - 1 / Exponent);

    public double ToStored(double light)
    {
        double size = Math.Abs(light);
        double stored = !IsSrgb ? Math.Pow(size, 1 / Exponent) : size <= 0.0031308 ? size * 12.92 : 1.055 * Math.Pow(size, 1 / Exponent) - 0.055;
        return Math.CopySign(stored, light);
    }

    /// <summary>By reference, since a method that passes a vector by value cannot be compiled ahead.</summary>
    [MethodImpl(Lanes.Hot)]
    private void ConvertToLight(ref Floats values)
    {
        Floats stored = values;
        Floats size = Vector.Abs(stored), raised = IsSrgb ? (size + new Floats(0.055f)) * (1 / 1.055f) : Lanes.Max(size, new Floats(1e-30f));
        Floats light = Lanes.Exp(Lanes.Min(Lanes.Log(raised) * (float)Exponent, new Floats(80)));
        light = IsSrgb ? Vector.ConditionalSelect(Vector.GreaterThan(size, new Floats(0.04045f)), light, size * (1 / 12.92f)) : light;
        values = Lanes.MulAdd(stored, Floats.Zero, light | (stored & new Floats(-0f)));
    }
}
