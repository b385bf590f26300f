using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Optics.Vectorized;

/// <summary>
/// The pixels of a window that matter, as tiles one vector wide and one row high, numbered row by row. Leaving out the
/// rest makes a fit's cost follow the outline's length, not its area.
/// </summary>
internal readonly unsafe struct TileGrid
{
    private readonly int* map;

    // For each tile: its block, its row and the tile below it.
    private readonly int* places;

    /// <param name="wanted">Row by row, whether each block of columns is wanted.</param>
    [MethodImpl(Lanes.Hot)]
    public TileGrid(Arena arena, PixelRegion window, ReadOnlySpan<bool> wanted)
    {
        (int blocks, int height, int count) = (BlocksOf(window), window.Height, MemoryMarshal.AsBytes(wanted).Count((byte)1));
        (Window, Blocks, Count) = (window, blocks, count);
        int* cells = map = arena.Rent<int>(wanted.Length + 3 * count), own = places = cells + wanted.Length;
        new Span<int>(cells, wanted.Length).Fill(count);
        fixed (bool* first = wanted)
        {
            bool* line = first;
            for (int row = 0, tile = 0; row < height; row++, line += blocks)
            {
                for (int from = 0; from < blocks; from += Vector128<byte>.Count)
                {
                    for (uint rest = BitsOf(line + from, blocks - from, first + wanted.Length); rest != 0; rest &= rest - 1)
                    {
                        int block = from + BitOperations.TrailingZeroCount(rest);
                        (own[3 * tile], own[3 * tile + 1], own[3 * tile + 2]) = (block, row, count);
                        if (row > 0 && cells[block * height + row - 1] is int above && above < count)
                        {
                            own[3 * above + 2] = tile;
                        }

                        cells[block * height + row] = tile++;
                    }
                }
            }
        }
    }

    public PixelRegion Window { get; }

    /// <summary>Tiles across the window.</summary>
    public int Blocks { get; }

    public int Count { get; }

    public static int BlocksOf(PixelRegion window) => (window.Width + Lanes.Width - 1) / Lanes.Width;

    /// <summary>Every tile of a window.</summary>
    public static TileGrid Cover(Arena arena, PixelRegion window)
    {
        Span<bool> wanted = arena.RentSpan<bool>(BlocksOf(window) * window.Height);
        wanted.Fill(true);
        return new(arena, window, wanted);
    }

    public int BlockOf(int tile) => places[3 * tile];

    public int RowOf(int tile) => places[3 * tile + 1];

    /// <summary>A block's tiles from the top. One that is left out has the number <see cref="Count"/>.</summary>
    public int* Column(int block) => map + block * Window.Height;

    /// <summary>The tile under another, or <see cref="Count"/> where there is none.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Below(int tile) => places[3 * tile + 2];

    /// <summary>The mean of the values to the right of and below a tile's. Tiles that are left out count as 0.</summary>
    /// <remarks>A run of tiles ends in unused pixels or at the border, so the next tile's first pixel does no harm.</remarks>
    [MethodImpl(Lanes.Inline)]
    public Floats Beside(Strip values, int tile) => (Vector.Load((float*)(values.Start + tile) + 1) + values.Start[Below(tile)]) * 0.5f;

    /// <summary>The tile at a place, or <see cref="Count"/> where there is none.</summary>
    public int TileAt(int block, int row) => (uint)block < (uint)Blocks && (uint)row < (uint)Window.Height ? Column(block)[row] : Count;

    /// <summary>A bit for each of up to 16 flags, with no read past the end of all.</summary>
    [MethodImpl(Lanes.Inline)]
    private static uint BitsOf(bool* flags, int count, bool* end)
    {
        (uint bits, count) = (0, Math.Min(count, Vector128<byte>.Count));
        if (flags + Vector128<byte>.Count <= end)
        {
            return (Vector128.Load((byte*)flags) << 7).ExtractMostSignificantBits() & ((1u << count) - 1);
        }

        for (int i = 0; i < count; i++)
        {
            bits |= flags[i] ? 1u << i : 0;
        }

        return bits;
    }
}
