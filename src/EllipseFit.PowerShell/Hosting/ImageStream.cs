using System.Diagnostics;
using System.Management.Automation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>Works on an image on any thread, and returns the writing that is left for the pipeline's thread.</summary>
/// <param name="isFromFile">Nobody else holds the image, so the results should let go of it.</param>
internal delegate Action ImageWork(EllipseImage image, bool isFromFile);

/// <summary>Reads and works on a pipeline's images on several threads, and writes the results and errors in input order.</summary>
internal sealed class ImageStream : IDisposable
{
    // A guess at a compressed file's pixels before it is opened.
    private const int PixelsPerByte = 16;

    // So few quick jobs gain nothing from threads, and may be all that comes for a while.
    private const int ShortBurst = 8;

    // A producer that pauses for longer than this may be live.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

    private readonly EllipseCmdlet cmdlet;
    private readonly ImageInput input;
    private readonly ImageWork work;
    private readonly OrderedWork queue;
    private long? lastReturn;
    private int sincePause;
    private long done;

    public ImageStream(EllipseCmdlet cmdlet, ImageInput input, int threads, ImageWork work)
    {
        (this.cmdlet, this.input, this.work) = (cmdlet, input, work);
        queue = new OrderedWork(threads, cmdlet.Cancellation) { WhileWaiting = ShowProgress };
    }

    /// <summary>The job for an input that is no image (a fit, say), or null to refuse it.</summary>
    public Func<object?, Func<Action>?>? OtherWork { get; init; }

    /// <summary>How many threads the running job may use for itself.</summary>
    public int ThreadsPerJob => queue.ThreadsPerJob;

    /// <summary>Takes the input of one pipeline record.</summary>
    public void Add(object? items, bool isLiteral)
    {
        // Results can be written only during a call. Holding them until the next record pays only if that comes soon.
        TimeSpan pause = lastReturn is long last ? Stopwatch.GetElapsedTime(last) : TimeSpan.MaxValue;
        foreach (object? item in input.Resolve(items, isLiteral))
        {
            Submit(item);
        }

        sincePause = pause > Pause && pause > queue.MeanJobTime ? 0 : Math.Min(sincePause + 1, ShortBurst);
        if (sincePause == 0 || (sincePause < ShortBurst && queue.MeanJobTime < Pause))
        {
            queue.Drain();
        }

        lastReturn = Stopwatch.GetTimestamp();
    }

    public void Finish() => queue.Drain();

    public void Dispose() => queue.Dispose();

    private void Submit(object? item)
    {
        switch (item)
        {
            case EllipseImage image:
                Submit(image, isFromFile: false);
                break;
            case ImagePath file:
                queue.Submit(() => Start(file.Path), Math.Min(PixelsPerByte * file.Length, OrderedWork.Heavy / 2));
                break;
            case not ErrorRecord when OtherWork?.Invoke(item) is { } job:
                queue.Submit(() => new Delivery(job()));
                break;
            default:
                queue.Post(() => input.Reject(item));
                break;
        }
    }

    private void Submit(EllipseImage image, bool isFromFile)
    {
        queue.Budget.Note(image);
        queue.Submit(() => new Delivery(Run(image, isFromFile)), image.Values.Length);
    }

    /// <summary>
    /// A file's first frame is read and worked on in one job, so that a folder of photographs is decoded in parallel. The
    /// rest of a stack waits for its turn.
    /// </summary>
    private Delivery Start(string path)
    {
        IEnumerator<EllipseImage> file = input.Open(path);
        try
        {
            YieldIfShortOfMemory(null, null);
            EllipseImage? first = ImageInput.Next(file, path, out ErrorRecord? failure);
            YieldIfShortOfMemory(first, failure);
            Action? write = first is null ? null : Run(first, isFromFile: true);
            return new Delivery(() => Continue(write, file, path, failure), file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Gives up a job that the queue had better run again alone.</summary>
    private void YieldIfShortOfMemory(EllipseImage? frame, ErrorRecord? failure)
    {
        if (frame is not null)
        {
            queue.Budget.Note(frame);
        }

        if (queue.IsCrowded || (!queue.IsAlone && FrameBudget.RanOut(failure?.Exception)))
        {
            throw new InsufficientMemoryException();
        }
    }

    private void Continue(Action? writeFirst, IEnumerator<EllipseImage> file, string path, ErrorRecord? failure)
    {
        if (writeFirst is not null)
        {
            writeFirst();
            queue.Interpose(() =>
            {
                while (ImageInput.Next(file, path, out failure) is EllipseImage image)
                {
                    Submit(image, isFromFile: true);
                }
            });
        }

        if (failure is not null)
        {
            cmdlet.WriteError(failure);
        }
    }

    private Action Run(EllipseImage image, bool isFromFile)
    {
        Action write;
        try
        {
            write = work(image, isFromFile);
        }
        catch (Exception error) when (!cmdlet.Cancellation.IsCancellationRequested && (queue.IsAlone || !FrameBudget.RanOut(error)))
        {
            string name = image.Source is null ? "the image" : $"'{image.Source}'";
            ErrorRecord failure = Errors.OfFit(error).ToRecord($"Frame {image.Frame} of {name}: {FrameBudget.Explain(error)}", image.Source ?? (object)image, error);
            write = () => cmdlet.WriteError(failure);
        }

        string? warning = isFromFile ? image.Notes.Warning : null;
        return () =>
        {
            input.Warn(warning);
            write();
            done++;
            ShowProgress();
        };
    }

    private void ShowProgress() => cmdlet.Progress.Report(done, null, "images done");
}
