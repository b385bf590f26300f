using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Sensing;
using Doubles = System.Numerics.Vector<double>;

namespace EllipseFit.Estimation;

/// <summary>What a frame's own values say about its sensor: their range, their step, and whether they pile up at an end.</summary>
/// <param name="Step">The least difference between neighbouring pixels; 0 where all are equal.</param>
/// <param name="IsNoisy">Whether values below the highest go up and down from pixel to pixel, as in no drawing.</param>
internal readonly record struct GreyLimits(double Lowest, double Highest, double Step, bool PilesLow, bool PilesHigh, bool IsNoisy)
{
    // The step and the noise show in any few rows, so a large frame gives only about this many pixels to them.
    private const int SampledPixels = 1 << 15;

    /// <summary>Whether it has flat colours and no noise, as a mask or a drawing has.</summary>
    public bool IsDrawing => !IsNoisy && PilesLow && PilesHigh;

    /// <summary>Values that are not finite are passed over.</summary>
    [MethodImpl(Lanes.Warm)]
    public static GreyLimits Survey(PixelBuffer pixels, int first, int stride, int width, int height)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Span<(double Low, double High)> rows = Arena.Current.RentSpan<(double, double)>(height);
        Span<double> scratch = Arena.Current.RentSpan<double>(width), spare = Arena.Current.RentSpan<double>(width);
        (double lowest, double highest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int y = 0; y < height; y++)
        {
            rows[y] = pixels.Type switch
            {
                PixelType.Byte when width >= Vector<byte>.Count => RangeOfWhole(pixels.As<byte>().Slice(first + y * stride, width)),
                PixelType.Word when width >= Vector<ushort>.Count => RangeOfWhole(pixels.As<ushort>().Slice(first + y * stride, width)),
                _ => RangeOf(pixels.Run(first + y * stride, scratch)),
            };
            (lowest, highest) = (rows[y].Low < lowest ? rows[y].Low : lowest, rows[y].High > highest ? rows[y].High : highest);
        }

        if (!(highest > lowest))
        {
            return default;
        }

        Texture texture = new(highest, highest - lowest);
        ReadOnlySpan<double> below = [];
        for (int y = 0, varied = 0, every = 1 + width * height / SampledPixels; y < height; y++)
        {
            bool isSampled = every == 1 || (rows[y].High > rows[y].Low ? varied++ % every == 0 : y % every == 0);
            ReadOnlySpan<double> row = isSampled && below.IsEmpty ? pixels.Run(first + y * stride, y % 2 == 0 ? scratch : spare) : below;
            below = isSampled ? pixels.Run(first + Math.Min(y + 1, height - 1) * stride, y % 2 == 0 ? spare : scratch) : [];
            if (isSampled)
            {
                texture.Add(row, below);
            }
        }

        // Noise thins out towards its ends, so more pixels at an end than on the next two steps means clipping or a plateau.
        (double step, long lowExcess, long highExcess) = (texture.Step, 0, 0);
        for (int y = 0; y < height; y++)
        {
            lowExcess += rows[y].Low < lowest + 2.5 * step ? Excess(pixels, first + y * stride, scratch, lowest, 2.5 * step) : 0;
            highExcess += rows[y].High > highest - 2.5 * step ? Excess(pixels, first + y * stride, scratch, highest, 2.5 * step) : 0;
        }

        return new(lowest, highest, step, lowExcess > 3, highExcess > 3, texture.IsNoisy);
    }

    /// <summary>Comparisons pass over NaN, so only a row with an infinity needs more care.</summary>
    [MethodImpl(Lanes.Hot)]
    private static unsafe (double Low, double High) RangeOf(ReadOnlySpan<double> row)
    {
        if (row.Length < 2 * Doubles.Count)
        {
            return FiniteRangeOf(row);
        }

        Doubles low = new(double.PositiveInfinity), high = -low;
        fixed (double* first = row)
        {
            for (double* at = first, last = first + row.Length - 2 * Doubles.Count; at < first + row.Length; at += 2 * Doubles.Count)
            {
                Doubles one = Vector.Load(at < last ? at : last), other = Vector.Load((at < last ? at : last) + Doubles.Count);
                (low, high) = (Lanes.Min(other, Lanes.Min(one, low)), Lanes.Max(other, Lanes.Max(one, high)));
            }
        }

        (double least, double most) = (Lanes.Least(low), -Lanes.Least(-high));
        return double.IsFinite(most - least) ? (least, most) : FiniteRangeOf(row);
    }

    private static (double Low, double High) FiniteRangeOf(ReadOnlySpan<double> row)
    {
        Doubles infinity = new(double.PositiveInfinity), low = infinity, high = -infinity;
        for (int x = 0; x < row.Length; x += Doubles.Count)
        {
            // Adding 0·value turns an infinity into NaN, which no comparison picks.
            Doubles value = Load(row, x);
            value += value * Doubles.Zero;
            (low, high) = (Lanes.Min(value, low), Lanes.Max(value, high));
        }

        return (Lanes.Least(low), -Lanes.Least(-high));
    }

    /// <param name="row">At least a vector long.</param>
    [MethodImpl(Lanes.Hot)]
    private static (double Low, double High) RangeOfWhole<T>(Span<T> row)
        where T : unmanaged
    {
        Vector<T> low = Vector.LoadUnsafe(ref row[^Vector<T>.Count]), high = low;
        for (int x = 0; x + Vector<T>.Count < row.Length; x += Vector<T>.Count)
        {
            Vector<T> value = Vector.LoadUnsafe(ref row[x]);
            (low, high) = (Vector.Min(low, value), Vector.Max(high, value));
        }

        return (Least(low), Largest<T>() - Least(~high));
    }

    /// <summary>Generic arithmetic would keep these loops from being compiled ahead.</summary>
    [MethodImpl(Lanes.Inline)]
    private static int Largest<T>() => typeof(T) == typeof(byte) ? byte.MaxValue : ushort.MaxValue;

    [MethodImpl(Lanes.Inline)]
    private static Vector<T> All<T>(double value) => typeof(T) == typeof(byte) ? new Vector<byte>((byte)value).As<byte, T>() : new Vector<ushort>((ushort)value).As<ushort, T>();

    [MethodImpl(Lanes.Inline)]
    private static float Least<T>(Vector<T> values)
    {
        Vector<ushort> words = typeof(T) == typeof(byte) ? Vector.Min(Vector.WidenLower(values.As<T, byte>()), Vector.WidenUpper(values.As<T, byte>())) : values.As<T, ushort>();
        return Lanes.Least(Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.Min(Vector.WidenLower(words), Vector.WidenUpper(words)))));
    }

    /// <summary>How many more pixels of a row equal a value than lie near it.</summary>
    private static long Excess(PixelBuffer pixels, int start, Span<double> scratch, double end, double reach) => pixels.Type switch
    {
        PixelType.Byte => ExcessOfWhole(pixels.As<byte>().Slice(start, scratch.Length), end, reach),
        PixelType.Word => ExcessOfWhole(pixels.As<ushort>().Slice(start, scratch.Length), end, reach),
        _ => Excess(pixels.Run(start, scratch), end, reach),
    };

    [MethodImpl(Lanes.Hot)]
    private static long ExcessOfWhole<T>(Span<T> row, double end, double reach)
        where T : unmanaged
    {
        (Vector<T> value, Vector<T> farthest, long excess, int x) = (All<T>(end), All<T>(Math.Min(Math.Ceiling(reach) - 1, Largest<T>())), 0, 0);
        for (; x + Vector<T>.Count <= row.Length; x += Vector<T>.Count)
        {
            Vector<T> own = Vector.LoadUnsafe(ref row[x]), distance = Vector.Max(own, value) - Vector.Min(own, value);
            excess += (2 * Lanes.CountBytes(Vector.Equals(distance, default).As<T, byte>()) - Lanes.CountBytes(Vector.LessThanOrEqual(distance, farthest).As<T, byte>())) / Unsafe.SizeOf<T>();
        }

        for (; x < row.Length; x++)
        {
            double distance = Math.Abs((typeof(T) == typeof(byte) ? Unsafe.As<T, byte>(ref row[x]) : Unsafe.As<T, ushort>(ref row[x])) - end);
            excess += distance == 0 ? 1 : distance < reach ? -1 : 0;
        }

        return excess;
    }

    [MethodImpl(Lanes.Hot)]
    private static long Excess(ReadOnlySpan<double> row, double end, double reach)
    {
        // A comparison gives −1 where it holds.
        Vector<long> excess = default;
        for (int x = 0; x < row.Length; x += Doubles.Count)
        {
            Doubles distance = Vector.Abs(Load(row, x) - new Doubles(end));
            excess += Vector.LessThan(distance, new Doubles(reach)) - (Vector.Equals(distance, Doubles.Zero) << 1);
        }

        return Vector.Sum(excess);
    }

    /// <summary>A vector of a row, with NaN past its end.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Doubles Load(ReadOnlySpan<double> row, int start) => start + Doubles.Count <= row.Length ? Vector.LoadUnsafe(in row[start]) : LoadEnd(row, start);

    [MethodImpl(Lanes.Hot)]
    private static Doubles LoadEnd(ReadOnlySpan<double> row, int start)
    {
        Doubles values = new(double.NaN);
        for (int lane = 0; start + lane < row.Length; lane++)
        {
            values = values.WithElement(lane, row[start + lane]);
        }

        return values;
    }

    /// <summary>What neighbouring pixels show: their least difference, and how often it changes sign.</summary>
    private struct Texture(double highest, double range)
    {
        private Doubles least = new(range);
        private Vector<long> pixels, turns;

        public readonly double Step => Lanes.Least(least);

        public readonly bool IsNoisy => -Vector.Sum(turns) > -0.1 * Vector.Sum(pixels);

        [MethodImpl(Lanes.Hot)]
        public unsafe void Add(ReadOnlySpan<double> row, ReadOnlySpan<double> below)
        {
            int length = Doubles.Count + 2;
            if (row.Length < length)
            {
                Span<double> padded = stackalloc double[2 * length];
                padded.Fill(double.NaN);
                row.CopyTo(padded);
                below.CopyTo(padded[length..]);
                Add(padded[..length], padded[length..]);
                return;
            }

            (Doubles step, Doubles scale, Doubles top) = (least, new(1 / range), new(highest));
            Vector<long> counted = default, turned = default;
            fixed (double* first = row, under = below)
            {
                for (nint x = 0, last = row.Length - length; x < row.Length; x += Doubles.Count)
                {
                    // The last vector steps back, so that its neighbours are inside the row. A difference of 0 becomes NaN, which no comparison picks.
                    nint at = Math.Min(x, last);
                    Doubles value = Vector.Load(first + at), next = Vector.Load(first + at + 1), across = next - value, down = Vector.Load(under + at) - value;
                    step = Lanes.Min(Vector.Abs(across) | Vector.Equals<double>(across, Doubles.Zero), step);
                    step = Lanes.Min(Vector.Abs(down) | Vector.Equals<double>(down, Doubles.Zero), step);
                    counted += Vector.LessThan(value, top);
                    turned += Vector.LessThan(across * scale * ((Vector.Load(first + at + 2) - next) * scale), new Doubles(-1e-10));
                }
            }

            (least, pixels, turns) = (step, pixels + counted, turns + turned);
        }
    }
}
