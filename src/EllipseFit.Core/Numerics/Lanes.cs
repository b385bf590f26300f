global using Floats = System.Numerics.Vector<float>;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace EllipseFit.Numerics;

/// <summary>Single-precision vector functions that .NET 8 lacks, inlined so that kernels keep their values in registers.</summary>
internal static class Lanes
{
    /// <summary>
    /// For loops that call little. They are compiled once and never profiled, which would slow a shell's first seconds. Inlined, they would
    /// use up their caller's budget, and then call even a vector's load as a function.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>For busy methods that mostly call others. They are fast from their first call, and the runtime may improve their native code.</summary>
    public const MethodImplOptions Warm = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Width => Floats.Count;

    /// <summary>Whether one register holds two vectors, at full speed.</summary>
    public static bool HasPairs
    {
        [MethodImpl(Inline)]
        get => Vector512.IsHardwareAccelerated && Avx512F.IsSupported && Floats.Count == 8;
    }

    /// <summary>0, 1, 2 and so on.</summary>
    public static Floats Index
    {
        [MethodImpl(Inline)]
        get => new((ReadOnlySpan<float>)[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
    }

    [MethodImpl(Inline)]
    public static Floats All(double value) => new((float)value);

    /// <summary>a·b + c.</summary>
    [MethodImpl(Inline)]
    public static Floats MulAdd(Floats a, Floats b, Floats c)
    {
        if (Fma.IsSupported && Floats.Count == 8)
        {
            return Fma.MultiplyAdd(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector();
        }

        return AdvSimd.IsSupported && Floats.Count == 4 ? AdvSimd.FusedMultiplyAdd(c.AsVector128(), a.AsVector128(), b.AsVector128()).AsVector() : a * b + c;
    }

    /// <summary>The value where the mask is set, and 0 elsewhere.</summary>
    [MethodImpl(Inline)]
    public static Floats Where(Vector<int> mask, Floats value) => Vector.AsVectorSingle(mask) & value;

    /// <summary>A bit for each lane that is set.</summary>
    [MethodImpl(Inline)]
    public static uint Bits(Vector<int> mask) => Floats.Count switch
    {
        4 => mask.AsVector128().ExtractMostSignificantBits(),
        8 => mask.AsVector256().ExtractMostSignificantBits(),
        _ => (uint)mask.AsVector512().ExtractMostSignificantBits(),
    };

    /// <summary>How many bytes of a mask are set.</summary>
    [MethodImpl(Inline)]
    public static int CountBytes(Vector<byte> mask) => BitOperations.PopCount(Floats.Count switch
    {
        4 => mask.AsVector128().ExtractMostSignificantBits(),
        8 => mask.AsVector256().ExtractMostSignificantBits(),
        _ => mask.AsVector512().ExtractMostSignificantBits(),
    });

    /// <summary>One instruction, where <see cref="Vector.Max"/> spends several on NaN. A NaN in a gives b.</summary>
    [MethodImpl(Inline)]
    public static Floats Max(Floats a, Floats b) =>
        Avx.IsSupported && Floats.Count == 8 ? Avx.Max(a.AsVector256(), b.AsVector256()).AsVector() : Vector.ConditionalSelect(Vector.GreaterThan(a, b), a, b);

    [MethodImpl(Inline)]
    public static Floats Min(Floats a, Floats b) =>
        Avx.IsSupported && Floats.Count == 8 ? Avx.Min(a.AsVector256(), b.AsVector256()).AsVector() : Vector.ConditionalSelect(Vector.LessThan(a, b), a, b);

    [MethodImpl(Inline)]
    public static Vector<double> Min(Vector<double> a, Vector<double> b) =>
        Avx.IsSupported && Floats.Count == 8 ? Avx.Min(a.AsVector256(), b.AsVector256()).AsVector() : Vector.ConditionalSelect(Vector.LessThan(a, b), a, b);

    [MethodImpl(Inline)]
    public static Vector<double> Max(Vector<double> a, Vector<double> b) =>
        Avx.IsSupported && Floats.Count == 8 ? Avx.Max(a.AsVector256(), b.AsVector256()).AsVector() : Vector.ConditionalSelect(Vector.GreaterThan(a, b), a, b);

    [MethodImpl(Inline)]
    public static double Least(Vector<double> values)
    {
        if (Avx.IsSupported && Floats.Count == 8)
        {
            Vector128<double> half = Sse2.Min(values.AsVector256().GetLower(), values.AsVector256().GetUpper());
            return Sse2.MinScalar(half, Sse2.UnpackHigh(half, half)).ToScalar();
        }

        double least = values[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            least = Math.Min(least, values[lane]);
        }

        return least;
    }

    [MethodImpl(Inline)]
    public static Floats Clamp(Floats value, float low, float high) => Min(Max(value, new Floats(low)), new Floats(high));

    [MethodImpl(Inline)]
    public static float Least(Floats values)
    {
        if (Avx.IsSupported && Floats.Count == 8)
        {
            Vector128<float> half = Sse.Min(values.AsVector256().GetLower(), values.AsVector256().GetUpper());
            half = Sse.Min(half, Sse.MoveHighToLow(half, half));
            return Sse.MinScalar(half, Sse.Shuffle(half, half, 1)).ToScalar();
        }

        float least = values[0];
        for (int lane = 1; lane < Width; lane++)
        {
            least = Math.Min(least, values[lane]);
        }

        return least;
    }

    /// <summary>The sums of four vectors' lanes, for about the cost of one <see cref="Vector.Sum"/>.</summary>
    [MethodImpl(Inline)]
    public static Vector128<float> Sums(Floats a, Floats b, Floats c, Floats d)
    {
        if (Avx.IsSupported && Floats.Count == 8)
        {
            Vector256<float> ab = Avx.UnpackLow(a.AsVector256(), b.AsVector256()) + Avx.UnpackHigh(a.AsVector256(), b.AsVector256());
            Vector256<float> cd = Avx.UnpackLow(c.AsVector256(), d.AsVector256()) + Avx.UnpackHigh(c.AsVector256(), d.AsVector256());
            Vector256<float> all = Avx.Shuffle(ab, cd, 0b01_00_01_00) + Avx.Shuffle(ab, cd, 0b11_10_11_10);
            return all.GetLower() + all.GetUpper();
        }

        return Vector128.Create(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), Vector.Sum(d));
    }

    [MethodImpl(Inline)]
    public static (float Low, float High) Range(Floats low, Floats high) => (Least(low), -Least(-high));

    /// <summary>Truncates values that fit, without the checks that newer runtimes add for those that do not.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> ToWhole(Floats values) =>
        Avx.IsSupported && Floats.Count == 8 ? Avx.ConvertToVector256Int32WithTruncation(values.AsVector256()).AsVector() : Vector.ConvertToInt32(values);

    [MethodImpl(Inline)]
    public static unsafe Floats Gather(float* table, Vector<int> indices)
    {
        if (Avx2.IsSupported && Floats.Count == 8)
        {
            return Avx2.GatherVector256(table, indices.AsVector256(), sizeof(float)).AsVector();
        }

        Floats values = default;
        for (int lane = 0; lane < Width; lane++)
        {
            values = values.WithElement(lane, table[indices[lane]]);
        }

        return values;
    }

    /// <summary>The values at some indices, and the next ones. One load for each pair is far quicker than two gathers.</summary>
    [MethodImpl(Inline)]
    public static unsafe (Floats At, Floats Next) GatherPairs(float* table, int* indices)
    {
        if (Avx2.IsSupported && Floats.Count == 8)
        {
            Vector256<float> first = Vector256.Create(TwoPairs(table, indices), TwoPairs(table, indices + 4));
            Vector256<float> second = Vector256.Create(TwoPairs(table, indices + 2), TwoPairs(table, indices + 6));
            return (Avx.Shuffle(first, second, 0b10_00_10_00).AsVector(), Avx.Shuffle(first, second, 0b11_01_11_01).AsVector());
        }

        return (Gather(table, Vector.Load(indices)), Gather(table + 1, Vector.Load(indices)));

        [MethodImpl(Inline)]
        static Vector128<float> TwoPairs(float* table, int* indices) => Sse.LoadHigh(Sse2.LoadScalarVector128((double*)(table + indices[0])).AsSingle(), table + indices[1]);
    }

    /// <summary>eˣ for x up to 80, to 3e-7 of its value. It stops at e⁻³⁰, so that products never become slow denormals.</summary>
    [MethodImpl(Inline)]
    public static Floats Exp(Floats x) => PowerOfTwo(x * 1.442695041f);

    /// <summary>ln x for a positive, normal x.</summary>
    [MethodImpl(Inline)]
    public static Floats Log(Floats x)
    {
        // Split off a power of two so that the rest lies in [√½, √2), then sum the series of artanh.
        Vector<int> exponent = (Vector.AsVectorInt32(x) - new Vector<int>(0x3F3504F3)) >> 23;
        Floats rest = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (exponent << 23));
        Floats s = (rest - Floats.One) / (rest + Floats.One);
        Floats square = s * s;
        Floats sum = MulAdd(square, new Floats(2f / 7), new Floats(2f / 5));
        sum = MulAdd(sum, square, new Floats(2f / 3));
        sum = MulAdd(sum, square, new Floats(2));
        return MulAdd(sum, s, Vector.ConvertToSingle(exponent) * 0.69314718f);
    }

    /// <summary>The standard normal density.</summary>
    [MethodImpl(Inline)]
    public static Floats Density(Floats z) => PowerOfTwo(MulAdd(z * z, new Floats(-0.72134752f), new Floats(-1.32574806f)));

    /// <summary>Φ on the side that a number's sign gives, from the tail beyond it.</summary>
    [MethodImpl(Inline)]
    public static Floats Cumulative(Floats side, Floats tail) => Vector.ConditionalSelect(Vector.GreaterThan(side, Floats.Zero), Floats.One - tail, tail);

    /// <summary>Φ to 1.2e-4, by a polynomial that reaches 0 and 1 at ±3.7.</summary>
    [MethodImpl(Inline)]
    public static Floats RoughCumulative(Floats z)
    {
        z = Clamp(z, -3.7f, 3.7f);
        Floats square = z * z, sum = MulAdd(square, new Floats(5.42702452e-8f), new Floats(-3.05868779e-6f));
        sum = MulAdd(sum, square, new Floats(7.4267424e-5f));
        sum = MulAdd(sum, square, new Floats(-1.04532666e-3f));
        sum = MulAdd(sum, square, new Floats(9.7881465e-3f));
        sum = MulAdd(sum, square, new Floats(-6.65855417e-2f));
        return MulAdd(MulAdd(sum, square, new Floats(0.399166588f)), z, new Floats(0.5f));
    }

    /// <summary>(1 − Φ(z))/φ(z) for z ≥ 0, by Abramowitz and Stegun's 26.2.17: the tail is right to 8e-8.</summary>
    [MethodImpl(Inline)]
    public static Floats MillsRatio(Floats z)
    {
        Floats t = Floats.One / MulAdd(z, new Floats(0.2316419f), Floats.One);
        Floats sum = MulAdd(t, new Floats(1.330274429f), new Floats(-1.821255978f));
        sum = MulAdd(sum, t, new Floats(1.781477937f));
        sum = MulAdd(sum, t, new Floats(-0.356563782f));
        sum = MulAdd(sum, t, new Floats(0.319381530f));
        return sum * t;
    }

    [MethodImpl(Inline)]
    private static Floats PowerOfTwo(Floats power)
    {
        // Adding 1.5·2²³ rounds to a whole number and leaves it in the low bits.
        power = Max(power, new Floats(-43.280851f));
        Floats shifted = power + new Floats(12582912f);
        Floats r = power - (shifted - new Floats(12582912f));
        Floats sum = MulAdd(r, new Floats(1.3264742e-3f), new Floats(9.6715180e-3f));
        sum = MulAdd(sum, r, new Floats(5.5507338e-2f));
        sum = MulAdd(sum, r, new Floats(0.24022242f));
        sum = MulAdd(sum, r, new Floats(0.69314698f));
        sum = MulAdd(sum, r, Floats.One);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(sum) + (Vector.AsVectorInt32(shifted) << 23));
    }
}
