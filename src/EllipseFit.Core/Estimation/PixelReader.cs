using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

/// <summary>Reads stored pixels a vector at a time, as linear values on a working scale.</summary>
internal readonly struct PixelReader
{
    private readonly PixelBuffer pixels;
    private readonly int origin, stride;
    private readonly ToneCurve? curve;
    private readonly double zero, factor;
    private readonly float roughZero, gain, offset;

    /// <param name="origin">The index that the pixel (0, 0) would have.</param>
    [MethodImpl(Lanes.Inline)]
    public PixelReader(PixelBuffer pixels, int origin, int stride, GreyScale tone, WorkingScale scale)
    {
        (this.pixels, this.origin, this.stride, curve) = (pixels, origin, stride, tone.IsLinear ? null : tone.Curve);
        (zero, factor) = curve is null ? (scale.Origin, 1 / scale.Unit) : (0, 1 / tone.FullScale);

        // A level near the pixels comes off them without rounding, and what single precision loses of it is added back.
        (roughZero, gain) = ((float)zero, (float)(tone.FullScale / scale.Unit));
        offset = (float)(curve is null ? (roughZero - zero) * factor : -scale.Origin / scale.Unit);
    }

    /// <summary>From one pixel onwards. Lanes past the row's end mean nothing.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats At(int x, int y)
    {
        if (pixels.Type > PixelType.Word)
        {
            pixels.Load(origin + y * stride + x, out Vector<double> low, out Vector<double> high);
            return Of(low, high);
        }

        Floats stored = pixels.Load(origin + y * stride + x);
        return curve is null ? Lanes.MulAdd(stored - new Floats(roughZero), Lanes.All(factor), new Floats(offset)) : Undo(stored * (float)factor);
    }

    /// <summary>From two halves of a vector of stored values.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Of(Vector<double> low, Vector<double> high)
    {
        Floats scaled = Vector.Narrow((low - new Vector<double>(zero)) * factor, (high - new Vector<double>(zero)) * factor);
        return curve is null ? scaled : Undo(scaled);
    }

    [MethodImpl(Lanes.Inline)]
    private Floats Undo(Floats share) => Lanes.MulAdd(curve!.ToLight(share), new Floats(gain), new Floats(offset));
}
