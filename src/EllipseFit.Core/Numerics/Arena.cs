using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace EllipseFit.Numerics;

/// <summary>A row of vectors in an <see cref="Arena"/>. Indices are checked in debug builds only.</summary>
internal readonly unsafe struct Strip(Floats* start, int count)
{
    public Floats* Start { get; } = start;

    public int Count { get; } = count;

    public Span<float> Values => new(Start, Count * Lanes.Width);

    public ref Floats this[int index]
    {
        [MethodImpl(Lanes.Inline)]
        get
        {
            Debug.Assert((uint)index < (uint)Count, "The index lies outside the strip.");
            return ref Start[(uint)index];
        }
    }

    [MethodImpl(Lanes.Hot)]
    public Strip SetToProduct(Strip first, Strip second)
    {
        Strip own = this;
        for (int tile = 0; tile < own.Count; tile++)
        {
            own[tile] = first[tile] * second[tile];
        }

        return own;
    }
}

/// <summary>
/// Aligned scratch memory that each thread reuses, so that a fit leaves the garbage collector next to nothing. What is
/// rented inside a scope must not outlive it.
/// </summary>
internal sealed unsafe class Arena
{
    private const int Alignment = 64;
    private const int FirstBlock = 256 << 10;

    // Every thread has an arena, so under a small cap on memory each may keep only a little.
    private static readonly long Available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    private static readonly long KeptBytes = Math.Min(48 << 20, Available / 256);
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    [ThreadStatic]
    private static Arena? current;

    private readonly List<byte[]> blocks = [];
    private readonly List<WeakReference<byte[]>> released = [];
    private int block;
    private int used;

    public static Arena Current => current ??= new();

    public Scope Open() => new(this, block, used);

    /// <summary>Room for some values, not cleared.</summary>
    [MethodImpl(Lanes.Warm)]
    public T* Rent<T>(int count)
        where T : unmanaged
    {
        int bytes = checked((count * sizeof(T) + Alignment - 1) & -Alignment);
        while (block == blocks.Count || blocks[block].Length - Alignment - used < bytes)
        {
            if (block == blocks.Count)
            {
                blocks.Add(Obtain(Math.Max(bytes, FirstBlock << Math.Min(block, 6)) + Alignment));
            }
            else
            {
                (block, used) = (block + 1, 0);
            }
        }

        nint first = ((nint)Unsafe.AsPointer(ref blocks[block][0]) + Alignment - 1) & -Alignment;
        used += bytes;
        return (T*)(first + used - bytes);
    }

    public Span<T> RentSpan<T>(int count)
        where T : unmanaged => new(Rent<T>(count), count);

    /// <summary>A strip that is not cleared, with a spare vector of zeros behind it for loads that straddle its end.</summary>
    [MethodImpl(Lanes.Warm)]
    public Strip RentStrip(int count)
    {
        Floats* start = Rent<Floats>(count + 1);
        start[count] = Floats.Zero;
        return new(start, count);
    }

    private byte[] Obtain(int bytes)
    {
        for (int i = 0; i < released.Count; i++)
        {
            if (released[i].TryGetTarget(out byte[]? spare) && spare.Length >= bytes && spare.Length / 2 < bytes)
            {
                released.RemoveAt(i);
                return spare;
            }
        }

        return GC.AllocateUninitializedArray<byte>(bytes, pinned: true);
    }

    /// <summary>Lets the collector have the blocks, but not at once: the next frame of a stack would pay dearly for new ones.</summary>
    private void Release()
    {
        released.RemoveAll(spare => !spare.TryGetTarget(out _));
        released.AddRange(blocks.Select(bytes => new WeakReference<byte[]>(bytes)));
        if (GC.GetTotalMemory(forceFullCollection: false) < Available / 8)
        {
            _ = Task.Delay(Grace).ContinueWith(static (_, held) => GC.KeepAlive(held), blocks.ToArray(), TaskScheduler.Default);
        }

        blocks.Clear();
    }

    internal readonly struct Scope(Arena arena, int block, int used) : IDisposable
    {
        public void Dispose()
        {
            (arena.block, arena.used) = (block, used);
            if (block == 0 && used == 0 && arena.blocks.Count > 2 && arena.blocks.Sum(bytes => (long)bytes.Length) > KeptBytes)
            {
                arena.Release();
            }
        }
    }
}
