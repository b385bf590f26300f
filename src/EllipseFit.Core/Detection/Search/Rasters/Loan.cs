using System.Runtime.InteropServices;

namespace EllipseFit.Detection.Search;

/// <summary>
/// Memory for one large raster, which goes back to the system as soon as the loan ends. An arena or the collector would still
/// hold it when a frame's fits need theirs.
/// </summary>
internal sealed unsafe class Loan : IDisposable
{
    /// <summary>In pixels: a smaller raster is better kept in an arena, whose pages need no fetching for the next frame.</summary>
    public const int Worthwhile = 1 << 22;

    private void* memory;

    public bool IsOver { get; private set; }

    public float* Take(int count) => (float*)(memory = memory is null && !IsOver ? NativeMemory.AlignedAlloc((nuint)count * sizeof(float), 64) : throw new InvalidOperationException("A loan is taken once."));

    public void Dispose()
    {
        NativeMemory.AlignedFree(memory);
        memory = null;
        IsOver = true;
    }
}
