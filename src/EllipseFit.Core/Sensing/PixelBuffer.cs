using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Sensing;

/// <summary>The types that hold pixels. Each holds every value of those before it, and its number is its size.</summary>
internal enum PixelType
{
    Byte = 1,
    Word = 2,
    Single = 4,
    Double = 8,
}

/// <summary>Grey values, row by row, in a type that holds them exactly. Every way of reading gives the same values in any type.</summary>
internal readonly record struct PixelBuffer
{
    // Arrays of the narrow types run on by so many bytes, so that the widest vector can be loaded from any pixel.
    private const int Slack = 64;

    private readonly Array values;

    /// <summary>Keeps the array.</summary>
    public PixelBuffer(double[] values) => (this.values, Length, Type) = (values, values.Length, PixelType.Double);

    /// <summary>Room for pixels, not cleared.</summary>
    public PixelBuffer(PixelType type, int length)
    {
        (Type, Length) = (type, length);
        values = type switch
        {
            PixelType.Byte => GC.AllocateUninitializedArray<byte>(length + Slack),
            PixelType.Word => GC.AllocateUninitializedArray<ushort>(length + Slack / 2),
            PixelType.Single => GC.AllocateUninitializedArray<float>(length + Slack / 4),
            _ => GC.AllocateUninitializedArray<double>(length),
        };
        Array.Clear(values, length, values.Length - length);
    }

    public PixelType Type { get; }

    public int Length { get; }

    public double this[int index]
    {
        [MethodImpl(Lanes.Inline)]
        get => Type == PixelType.Double ? Unsafe.As<double[]>(values)[index]
            : Type == PixelType.Byte ? Unsafe.As<byte[]>(values)[index]
            : Type == PixelType.Word ? Unsafe.As<ushort[]>(values)[index]
            : Unsafe.As<float[]>(values)[index];
    }

    /// <summary>The pixels in their own type, which must be the one asked for.</summary>
    public Span<T> As<T>() => ((T[])values).AsSpan(0, Length);

    /// <summary>All the pixels, not to be changed. It makes a copy unless they are doubles.</summary>
    public double[] AsDoubles() => values as double[] ?? ToArray();

    public double[] ToArray()
    {
        double[] copy = GC.AllocateUninitializedArray<double>(Length);
        CopyTo(0, copy);
        return copy;
    }

    /// <summary>As many pixels as the scratch has room for: in place if they are doubles, and otherwise in the scratch.</summary>
    [MethodImpl(Lanes.Inline)]
    public ReadOnlySpan<double> Run(int start, Span<double> scratch)
    {
        if (Type == PixelType.Double)
        {
            return new(Unsafe.As<double[]>(values), start, scratch.Length);
        }

        CopyTo(start, scratch);
        return scratch;
    }

    /// <summary>A vector of pixels from one onwards, with 0 past the last of all. Only doubles are rounded.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Load(int start)
    {
        if (Type != PixelType.Double)
        {
            return LoadNarrow(start);
        }

        Load(start, out Vector<double> low, out Vector<double> high);
        return Vector.Narrow(low, high);
    }

    /// <summary>The same pixels in two halves, none of them rounded.</summary>
    [MethodImpl(Lanes.Inline)]
    public void Load(int start, out Vector<double> low, out Vector<double> high)
    {
        if (Type != PixelType.Double)
        {
            Vector.Widen(LoadNarrow(start), out low, out high);
        }
        else if (start + Lanes.Width <= Length)
        {
            ref double at = ref Unsafe.As<double[]>(values)[start];
            (low, high) = (Vector.LoadUnsafe(ref at), Vector.LoadUnsafe(ref at, (nuint)Vector<double>.Count));
        }
        else
        {
            LoadEnd(start, out Vector<double> first, out Vector<double> second);
            (low, high) = (first, second);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void CopyTo(int start, Span<double> run)
    {
        if (Type == PixelType.Double)
        {
            As<double>().Slice(start, run.Length).CopyTo(run);
            return;
        }

        (PixelBuffer own, int done) = (this, 0);
        for (; done + Lanes.Width <= run.Length; done += Lanes.Width)
        {
            Vector.Widen(own.LoadNarrow(start + done), out Vector<double> low, out Vector<double> high);
            low.StoreUnsafe(ref run[done]);
            high.StoreUnsafe(ref run[done + Vector<double>.Count]);
        }

        for (; done < run.Length; done++)
        {
            run[done] = this[start + done];
        }
    }

    /// <summary>Only doubles are rounded.</summary>
    [MethodImpl(Lanes.Hot)]
    public void CopyTo(int start, Span<float> run)
    {
        int done = 0;
        for (; done + Lanes.Width <= run.Length; done += Lanes.Width)
        {
            Load(start + done).StoreUnsafe(ref run[done]);
        }

        for (; done < run.Length; done++)
        {
            run[done] = (float)this[start + done];
        }
    }

    /// <summary>A copy of some of the pixels, in the same type.</summary>
    public PixelBuffer Take(PixelWalk walk)
    {
        PixelBuffer taken = new(Type, walk.Count);
        switch (Type)
        {
            case PixelType.Byte:
                walk.Copy(As<byte>(), taken.As<byte>());
                break;
            case PixelType.Word:
                walk.Copy(As<ushort>(), taken.As<ushort>());
                break;
            case PixelType.Single:
                walk.Copy(As<float>(), taken.As<float>());
                break;
            default:
                walk.Copy(As<double>(), taken.As<double>());
                break;
        }

        return taken;
    }

    [MethodImpl(Lanes.Inline)]
    private Floats LoadNarrow(int start)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)start, (uint)Length);
        if (Type == PixelType.Single)
        {
            return Vector.LoadUnsafe(ref Unsafe.As<float[]>(values)[start]);
        }

        Vector<ushort> words = Type == PixelType.Word
            ? Vector.LoadUnsafe(ref Unsafe.As<ushort[]>(values)[start])
            : Vector.WidenLower(Vector.LoadUnsafe(ref Unsafe.As<byte[]>(values)[start]));
        return Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(words)));
    }

    /// <summary>Returns no vector, since its callers could then not be compiled ahead.</summary>
    private void LoadEnd(int start, out Vector<double> low, out Vector<double> high)
    {
        Span<double> padded = stackalloc double[Lanes.Width];
        As<double>()[start..].CopyTo(padded);
        (low, high) = (new(padded), new(padded[Vector<double>.Count..]));
    }
}
