using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Measuring;

/// <summary>Says how many frames the memory can hold at once, going by the largest so far. Any thread may use it.</summary>
internal sealed class FrameBudget(long bytes)
{
    // A frame that waits takes up to 8 bytes a pixel, and more with its colours. The search of a field of dots takes about 20 in all,
    // and that of one large ellipse about 75.
    private const int WaitingBytesPerPixel = 16;
    private const int WorkingBytesPerPixel = 80;

    private readonly TaskCompletionSource known = new();
    private readonly object gate = new();
    private long largest;

    /// <summary>Ends when a first frame has been noted.</summary>
    public Task Known => known.Task;

    /// <summary>What a container's or the runtime's limit allows and other programs leave, less a share for the shell.</summary>
    public static FrameBudget OfThisProcess()
    {
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        long unclaimed = memory.HighMemoryLoadThresholdBytes - memory.MemoryLoadBytes + memory.TotalCommittedBytes;
        return new(Math.Min(memory.TotalAvailableMemoryBytes, unclaimed) / 4 * 3);
    }

    public static bool RanOut(Exception? error) => error?.GetBaseException() is OutOfMemoryException;

    /// <summary>The cause of a failed fit. The runtime's own words for a lack of memory say nothing to a user.</summary>
    public static string Explain(Exception error) =>
        RanOut(error) ? "There is not enough memory to fit it. Allow more, or give a smaller -Region." : error.Message;

    public void Note(EllipseImage frame)
    {
        lock (gate)
        {
            largest = Math.Max(largest, frame.Values.Length);
        }

        known.TrySetResult();
    }

    /// <summary>Whether there is room for some frames, of which some are being fitted. A lone frame is always tried.</summary>
    public bool Holds(int frames, int working) =>
        frames <= 1 || Volatile.Read(ref largest) * ((long)working * WorkingBytesPerPixel + (long)(frames - working) * WaitingBytesPerPixel) <= bytes;
}
