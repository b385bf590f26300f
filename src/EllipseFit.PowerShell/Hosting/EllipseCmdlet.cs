using System.Management.Automation;
using EllipseFit.PowerShell.Binding;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>The base of every cmdlet. It owns Ctrl+C, progress and errors; a cmdlet overrides Begin, Process and Finish.</summary>
public abstract class EllipseCmdlet : PSCmdlet, IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly List<IDisposable> owned = [];
    private ProgressBar? progress;

    /// <summary>Cancelled by Ctrl+C, and when the pipeline ends early.</summary>
    internal CancellationToken Cancellation => stop.Token;

    internal ProgressBar Progress => progress ??= new ProgressBar(this);

    public void Dispose()
    {
        // The source is left undisposed: it holds no timer, and workers may still be reading its token.
        stop.Cancel();
        foreach (IDisposable resource in owned)
        {
            resource.Dispose();
        }

        owned.Clear();
        GC.SuppressFinalize(this);
    }

    /// <summary>Disposes of a resource when the pipeline ends, however it ends.</summary>
    internal T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Add(resource);
        return resource;
    }

    /// <summary>Reports one bad input; the rest go on.</summary>
    internal void WriteError(ErrorKind kind, string message, object? target = null) => WriteError(kind.ToRecord(message, target));

    /// <summary>Ends the command. Use it as <c>throw Fail(…)</c>, so that the compiler sees the end too.</summary>
    internal Exception Fail(ErrorKind kind, string message, object? target = null)
    {
        ErrorRecord record = kind.ToRecord(message, target);
        ThrowTerminatingError(record);
        return record.Exception;
    }

    /// <summary>Makes something of the parameters, and ends the command if the library refuses them.</summary>
    internal T Checked<T>(Func<T> make, ErrorKind? kind = null)
    {
        try
        {
            return make();
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            throw Fail(kind ?? Errors.InvalidOption, error.Message);
        }
    }

    /// <summary>
    /// Runs long work on another thread while this one, which alone may write, shows its progress. The work must heed
    /// <see cref="Cancellation"/>.
    /// </summary>
    internal T RunWithProgress<T>(Func<T> work, Func<(long Done, long? Total)> count, string noun)
    {
        Task<T> task = Task.Factory.StartNew(work, Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (Task.WaitAny([task], ProgressBar.Interval, Cancellation) < 0)
        {
            (long done, long? total) = count();
            Progress.Report(done, total, noun);
        }

        return task.GetAwaiter().GetResult();
    }

    internal void RunWithProgress(Action work, Func<(long Done, long? Total)> count, string noun) => RunWithProgress(
        () =>
        {
            work();
            return true;
        },
        count,
        noun);

    protected virtual void Begin()
    {
    }

    protected virtual void Process()
    {
    }

    protected virtual void Finish()
    {
    }

    protected sealed override void BeginProcessing()
    {
        foreach (string warning in EmptyArguments.Warnings(MyInvocation))
        {
            WriteWarning(warning);
        }

        Run(static cmdlet => cmdlet.Begin());
    }

    protected sealed override void ProcessRecord() => Run(static cmdlet => cmdlet.Process());

    protected sealed override void EndProcessing()
    {
        Run(static cmdlet => cmdlet.Finish());
        progress?.Complete();
    }

    protected sealed override void StopProcessing() => stop.Cancel();

    private void Run(Action<EllipseCmdlet> step)
    {
        try
        {
            step(this);
        }
        catch (Exception error) when (stop.IsCancellationRequested && error.GetBaseException() is OperationCanceledException)
        {
            throw new PipelineStoppedException();
        }
    }
}
