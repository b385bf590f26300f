using System.Runtime.ExceptionServices;

namespace EllipseFit.Batch.Running;

internal static class Workers
{
    /// <summary>Hands out the indices one at a time, in order. The first failure stops the rest, and is thrown as it is.</summary>
    public static void Run(int count, int threads, Action<int, CancellationToken> work, CancellationToken cancellation)
    {
        if (threads == 1 || count <= 1)
        {
            for (int index = 0; index < count; index++)
            {
                cancellation.ThrowIfCancellationRequested();
                work(index, cancellation);
            }

            return;
        }

        using CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        ExceptionDispatchInfo? failure = null;
        int next = -1;
        Task[] others = [.. Enumerable.Range(0, Math.Min(threads, count) - 1)
            .Select(_ => Task.Factory.StartNew(Loop, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        Loop();
        Task.WaitAll(others, CancellationToken.None);
        cancellation.ThrowIfCancellationRequested();
        failure?.Throw();

        void Loop()
        {
            try
            {
                while (!stop.IsCancellationRequested && Interlocked.Increment(ref next) is int index && index < count)
                {
                    work(index, stop.Token);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                stop.Cancel();
            }
        }
    }
}
