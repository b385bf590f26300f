using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
    private readonly int* places;

    /// <param name="wanted">For each block of columns in turn, whether each row's tile is wanted.</param>
    [MethodImpl(Lanes.Hot)]
    public TileGrid(Arena arena, PixelRegion window, ReadOnlySpan<bool> wanted)
    {
        (Window, Blocks) = (window, BlocksOf(window));
        int count = MemoryMarshal.AsBytes(wanted).Count((byte)1);
        map = arena.Rent<int>(wanted.Length);
        places = arena.Rent<int>(2 * count);
        Count = count;
        for (int row = 0, tile = 0; row < window.Height; row++)
        {
            for (int block = 0, cell = row; block < Blocks; block++, cell += window.Height)
            {
                map[cell] = count;
                if (wanted[cell])
                {
                    (places[2 * tile], places[2 * tile + 1]) = (block, row);
                    map[cell] = tile++;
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

    public int BlockOf(int tile) => places[2 * tile];

    public int RowOf(int tile) => places[2 * tile + 1];

    /// <summary>A block's tiles from the top. One that is left out has the number <see cref="Count"/>.</summary>
    public int* Column(int block) => map + block * Window.Height;

    /// <summary>The tile under another, or <see cref="Count"/> where there is none.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Below(int tile) => RowOf(tile) + 1 < Window.Height ? Column(BlockOf(tile))[RowOf(tile) + 1] : Count;

    /// <summary>The tile at a place, or <see cref="Count"/> where there is none.</summary>
    public int TileAt(int block, int row) => (uint)block < (uint)Blocks && (uint)row < (uint)Window.Height ? Column(block)[row] : Count;
}
