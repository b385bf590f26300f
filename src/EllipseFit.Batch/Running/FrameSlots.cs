using EllipseFit.Imaging.Measuring;
using EllipseFit.Sensing;

namespace EllipseFit.Batch.Running;

/// <summary>Lets a batch's threads work on only as many frames at once as the memory holds, and on one until a frame's size is known.</summary>
internal sealed class FrameSlots(FrameBudget budget)
{
    private static readonly TimeSpan CancellationCheck = TimeSpan.FromMilliseconds(100);

    private readonly object gate = new();
    private int taken;

    /// <summary>Whether the frames that were let in have turned out to be too large to go together.</summary>
    public bool IsCrowded => Volatile.Read(ref taken) is int count && !budget.Holds(count, count);

    private bool HasRoom => taken == 0 || (budget.Known.IsCompleted && budget.Holds(taken + 1, taken + 1));

    public void Note(EllipseImage frame)
    {
        bool isFirst = !budget.Known.IsCompleted;
        budget.Note(frame);
        if (isFirst)
        {
            Release(0);
        }
    }

    /// <summary>Waits for one slot.</summary>
    public Lease Take(CancellationToken cancellation)
    {
        lock (gate)
        {
            while (!HasRoom)
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(gate, CancellationCheck);
            }

            taken++;
            return new(this, 1);
        }
    }

    /// <summary>As many as are free now, which may be none.</summary>
    public Lease TakeUpTo(int wanted)
    {
        lock (gate)
        {
            int before = taken;
            while (taken - before < wanted && HasRoom)
            {
                taken++;
            }

            return new(this, taken - before);
        }
    }

    private void Release(int count)
    {
        lock (gate)
        {
            taken -= count;
            Monitor.PulseAll(gate);
        }
    }

    internal readonly struct Lease(FrameSlots slots, int count) : IDisposable
    {
        public int Count => count;

        public void Dispose() => slots.Release(count);
    }
}
