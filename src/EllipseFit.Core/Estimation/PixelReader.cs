using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

/// <summary>Reads stored pixels a vector at a time, as linear values on a working scale. Equal pixels give equal values in any type.</summary>
internal readonly struct PixelReader
{
    private const long ExponentBits = 0x7FFL << 52;

    private readonly PixelBuffer pixels;
    private readonly int origin, stride;
    private readonly ToneCurve? curve;

    // A pixel less the zero, times a power of two, rounds alike in single and in double precision. The factor and the offset do the rest.
    private readonly double zero, power;
    private readonly float factor, offset, gain, black;
    private readonly bool needsDoubles;

    /// <param name="origin">The index that the pixel (0, 0) would have.</param>
    [MethodImpl(Lanes.Inline)]
    public PixelReader(PixelBuffer pixels, int origin, int stride, GreyScale tone, WorkingScale scale)
    {
        (this.pixels, this.origin, this.stride, curve) = (pixels, origin, stride, tone.IsLinear ? null : tone.Curve);
        (double level, double unit) = curve is null ? (scale.Origin, scale.Unit) : (0, tone.FullScale);
        bool isSingle = Math.Abs((float)level - level) < unit / 2;
        (zero, power) = (isSingle ? (float)level : level, BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(1 / unit) & ExponentBits));
        (factor, offset, needsDoubles) = ((float)(1 / (unit * power)), (float)((zero - level) / unit), pixels.Type > PixelType.Word || !isSingle);
        (gain, black) = ((float)(tone.FullScale / scale.Unit), (float)(-scale.Origin / scale.Unit));
    }

    /// <summary>From one pixel onwards. Lanes past the row's end mean nothing.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats At(int x, int y)
    {
        if (needsDoubles)
        {
            pixels.Load(origin + y * stride + x, out Vector<double> low, out Vector<double> high);
            return Of(low, high);
        }

        return Finish((pixels.Load(origin + y * stride + x) - Lanes.All(zero)) * (float)power);
    }

    /// <summary>From two halves of a vector of stored values.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Of(Vector<double> low, Vector<double> high) => Finish(Vector.Narrow((low - new Vector<double>(zero)) * power, (high - new Vector<double>(zero)) * power));

    [MethodImpl(Lanes.Inline)]
    private Floats Finish(Floats rough)
    {
        Floats scaled = Lanes.MulAdd(rough, new Floats(factor), new Floats(offset));
        return curve is null ? scaled : Lanes.MulAdd(curve.ToLight(scaled), new Floats(gain), new Floats(black));
    }
}
