using System.Collections.Concurrent;
using System.Diagnostics;
using EllipseFit.Imaging.Measuring;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>
/// Runs jobs on several threads, the caller's among them, and delivers their results on the caller's in the order of
/// submission. Only a few jobs wait at any time, so memory does not grow with the input, and fewer where their frames are
/// large. A job that runs out of memory among others is run again alone, in its turn.
/// </summary>
internal sealed class OrderedWork(int threads, CancellationToken cancellation) : IDisposable
{
    /// <summary>A job of this weight, in pixels, gets no company beyond what keeps each thread busy.</summary>
    public const long Heavy = 1 << 22;

    /// <summary>A job of this weight may take long, so the caller has it run elsewhere and stays free for Ctrl+C.</summary>
    public const long Slow = 1 << 18;

    private const int JobsPerThread = 32;

    private readonly ConcurrentQueue<Entry> waiting = new();
    private readonly SemaphoreSlim wakeUps = new(0);
    private Queue<Entry> undelivered = new();
    private long totalWeight;
    private long busyTicks;
    private long finished;
    private int unfinished;
    private int held;
    private int workers;
    private volatile bool isRepeating;
    private volatile bool isDisposed;

    /// <summary>Called on the caller's thread now and then while it waits, to show progress.</summary>
    public Action? WhileWaiting { get; init; }

    /// <summary>Whoever reads a frame for a job notes it here.</summary>
    public FrameBudget Budget { get; } = FrameBudget.OfThisProcess();

    /// <summary>Whether the running job has all the memory that it will ever get.</summary>
    public bool IsAlone => threads == 1 || isRepeating;

    /// <summary>Whether the jobs that were let in have turned out to need more memory than there is.</summary>
    public bool IsCrowded => !IsAlone && !HasRoomFor(0);

    /// <summary>How many threads a running job may use for itself without crowding the others.</summary>
    public int ThreadsPerJob => Math.Max(1, threads / Math.Max(1, Volatile.Read(ref unfinished)));

    public TimeSpan MeanJobTime => Stopwatch.GetElapsedTime(0, Volatile.Read(ref busyTicks) / Math.Max(1, Volatile.Read(ref finished)));

    private bool IsFull =>
        undelivered.Count >= (threads == 1 ? 1 : JobsPerThread * threads) || (undelivered.Count > threads && totalWeight > Heavy * threads) || !HasRoomFor(1);

    /// <summary>Adds a job, delivers what is ready, and works until there is room for the next.</summary>
    public void Submit(Func<Delivery> work, long weight = 0)
    {
        cancellation.ThrowIfCancellationRequested();
        Entry entry = new(new(() => Attempt(work)), weight);
        Interlocked.Increment(ref held);
        Interlocked.Increment(ref unfinished);
        undelivered.Enqueue(entry);
        totalWeight += weight;
        if (weight >= Slow && !Budget.Known.IsCompleted)
        {
            // Nothing says how many frames the memory holds until one has been read.
            WaitFor(Task.WhenAny(RunElsewhere(entry.Job), Budget.Known));
        }
        else
        {
            waiting.Enqueue(entry);
            WakeWorker();
        }

        while (undelivered.TryPeek(out Entry? first) && (first.Job.IsCompleted || IsFull))
        {
            DeliverFirst();
        }
    }

    /// <summary>Writes something, such as an error, in its turn.</summary>
    public void Post(Action write)
    {
        if (undelivered.Count == 0)
        {
            write();
        }
        else
        {
            Submit(() => new Delivery(write));
        }
    }

    /// <summary>Finishes and delivers all jobs.</summary>
    public void Drain()
    {
        while (undelivered.Count > 0)
        {
            DeliverFirst();
        }
    }

    /// <summary>Lets a delivery submit jobs of its own, which are delivered before any that were waiting.</summary>
    public void Interpose(Action submit)
    {
        (Queue<Entry> later, long laterWeight) = (undelivered, totalWeight);
        (undelivered, totalWeight) = (new(), 0);
        try
        {
            submit();
            Drain();
        }
        finally
        {
            Abandon();
            (undelivered, totalWeight) = (later, laterWeight);
        }
    }

    public void Dispose()
    {
        isDisposed = true;
        wakeUps.Release(threads);
        Abandon();
    }

    private void Abandon()
    {
        while (undelivered.TryDequeue(out Entry? entry))
        {
            Interlocked.Decrement(ref held);
            entry.Job.ContinueWith(
                static job => job.Result.Resource?.Dispose(),
                CancellationToken.None,
                TaskContinuationOptions.OnlyOnRanToCompletion | TaskContinuationOptions.ExecuteSynchronously,
                TaskScheduler.Default);
        }
    }

    private bool HasRoomFor(int more) => Budget.Holds(Volatile.Read(ref held) + more, Math.Min(Volatile.Read(ref unfinished) + more, threads));

    private Delivery Attempt(Func<Delivery> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (!IsAlone && FrameBudget.RanOut(error))
        {
            return new Delivery(() => RepeatAlone(work));
        }
        finally
        {
            Interlocked.Decrement(ref unfinished);
        }
    }

    private void RepeatAlone(Func<Delivery> work)
    {
        while (Volatile.Read(ref unfinished) > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            WorkUntil(Task.Delay(1, cancellation));
        }

        isRepeating = true;
        Interpose(() => Submit(work, Slow));
    }

    private void DeliverFirst()
    {
        (Task<Delivery> job, long weight) = undelivered.Peek();
        WorkUntil(job);
        isRepeating = false;
        undelivered.Dequeue();
        totalWeight -= weight;
        Interlocked.Decrement(ref held);
        Delivery delivery = job.GetAwaiter().GetResult();
        using (delivery.Resource)
        {
            delivery.Write();
        }
    }

    private void WorkUntil(Task job)
    {
        while (!job.IsCompleted)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!waiting.TryDequeue(out Entry? next))
            {
                WaitFor(job);
            }
            else if (next.Weight >= Slow)
            {
                WaitFor(RunElsewhere(next.Job));
            }
            else
            {
                Run(next.Job);
            }
        }
    }

    private Task RunElsewhere(Task<Delivery> job) => Task.Run(() => Run(job), CancellationToken.None);

    private void WaitFor(Task task)
    {
        while (Task.WaitAny([task], ProgressBar.Interval, cancellation) < 0)
        {
            WhileWaiting?.Invoke();
        }
    }

    private void WakeWorker()
    {
        // A lone job is the caller's: a second thread would cost more than it saves.
        if (workers < threads - 1 && Volatile.Read(ref unfinished) > workers + 1)
        {
            workers++;
            new Thread(Work) { IsBackground = true, Name = "EllipseFit worker" }.Start();
        }
        else if (wakeUps.CurrentCount < workers)
        {
            wakeUps.Release();
        }
    }

    private void Work()
    {
        while (!isDisposed)
        {
            if (waiting.TryDequeue(out Entry? next))
            {
                Run(next.Job);
            }
            else
            {
                wakeUps.Wait(CancellationToken.None);
            }
        }
    }

    private void Run(Task<Delivery> job)
    {
        long start = Stopwatch.GetTimestamp();
        job.RunSynchronously(TaskScheduler.Default);
        Interlocked.Add(ref busyTicks, Stopwatch.GetTimestamp() - start);
        Interlocked.Increment(ref finished);
    }

    /// <summary>A class, since queues of a structure would have to be compiled in every new shell.</summary>
    private sealed record Entry(Task<Delivery> Job, long Weight);
}
