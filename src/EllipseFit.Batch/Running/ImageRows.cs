using EllipseFit.Batch.Settings;
using EllipseFit.Detection;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Reading;
using EllipseFit.Published;
using EllipseFit.Sensing;

namespace EllipseFit.Batch.Running;

/// <summary>Reads an image file and fits its frames: the <see cref="MeasureFile"/> of a real batch.</summary>
/// <param name="errorId">Names a failure as the other cmdlets do.</param>
internal sealed class ImageRows(BatchSettings settings, Func<Exception, string> errorId, Action<string> warn, FrameBudget? budget = null)
{
    // With threads to spare, a stack's frames are fitted in groups of up to this many frames and pixels for each.
    private const int FramesPerThread = 64;
    private const int PixelsPerThread = 1 << 20;

    private readonly FrameSlots slots = new(budget ?? FrameBudget.OfThisProcess());

    /// <summary>Whether a reader would take the file for one of its own. It reads only the headers.</summary>
    public static bool IsImage(string path)
    {
        bool isText = false;
        try
        {
            using InputFile file = InputFile.Open(path, CancellationToken.None);
            isText = file.Read(0, Math.Min(file.Length, 16), "its header").All(letter => letter >= ' ' || char.IsWhiteSpace((char)letter));
            return isText ? FileFormats.ReadPages(file).Any() : FileFormats.Recognizes(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A note that starts with "P2" or "BM" is no damaged image.
            return !isText && error is ImageFileException { Problem: ImageFileProblem.Truncated or ImageFileProblem.Corrupt or ImageFileProblem.TooLarge };
        }
    }

    public IEnumerable<BatchRow> Measure(string path, Func<int> threads, CancellationToken cancellation)
    {
        using FrameSlots.Lease own = slots.Take(cancellation);
        ReadOptions reading = new(settings.Frame, settings.Channel) { Upright = settings.Upright, SkipsThumbnails = true };
        using IEnumerator<EllipseImage> frames = ImageFile.Read(path, reading, cancellation).GetEnumerator();
        List<EllipseImage> group = [];
        int? lastFrame = null;
        EllipseFollower? follower = settings.Follow ? new() : null;
        for (bool hasMore = true; hasMore; group.Clear())
        {
            int share = threads();
            using FrameSlots.Lease more = slots.TakeUpTo(follower is null ? share - 1 : 0);
            hasMore = ReadGroup(frames, group, 1 + more.Count, out ImageFileException? failure);
            if (lastFrame is null && slots.IsCrowded)
            {
                // The file is then fitted alone, after the rest.
                throw new InsufficientMemoryException();
            }

            BatchRow[][] rows = new BatchRow[group.Count][];
            Workers.Run(group.Count, 1 + more.Count, (index, token) => rows[index] = Fit(group[index], follower, Math.Max(1, share / group.Count), token), cancellation);
            foreach (BatchRow row in rows.SelectMany(frame => frame))
            {
                lastFrame = row.Frame;
                yield return row;
            }

            // The whole frames of a stack that was cut short keep their rows, and the error follows them.
            if (failure is not null)
            {
                yield return new(Explain(failure), lastFrame + 1);
            }
        }
    }

    /// <summary>False at the end of the file, or of what can be read of it.</summary>
    private bool ReadGroup(IEnumerator<EllipseImage> frames, List<EllipseImage> group, int threads, out ImageFileException? failure)
    {
        failure = null;
        try
        {
            long pixels = 0;
            do
            {
                if (!frames.MoveNext())
                {
                    return false;
                }

                slots.Note(frames.Current);
                group.Add(frames.Current);
                pixels += frames.Current.Values.Length;
            }
            while (threads > 1 && group.Count < FramesPerThread * threads && (group.Count < threads || pixels < (long)PixelsPerThread * threads));
            return true;
        }
        catch (ImageFileException error)
        {
            failure = error;
            return false;
        }
    }

    private RowError Explain(ImageFileException failure)
    {
        bool isAbsent = failure.Problem == ImageFileProblem.NotFound;
        string hint = isAbsent && failure.Path.Contains('\uFFFD', StringComparison.Ordinal) ? " Its name is not valid Unicode: rename it." : "";
        return new(errorId(failure), failure.Message + hint, isAbsent || failure.Problem == ImageFileProblem.Unreadable) { RanOutOfMemory = FrameBudget.RanOut(failure) };
    }

    private BatchRow[] Fit(EllipseImage image, EllipseFollower? follower, int threads, CancellationToken cancellation)
    {
        try
        {
            Measurement measurement = ImageMeasurer.Measure(image, settings.Measure, Estimator, releaseImage: false);
            foreach (string warning in new[] { image.Notes.Warning, measurement.Warning }.OfType<string>())
            {
                warn(warning);
            }

            return [.. measurement.Fits.Select(fit => new BatchRow(fit))];
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            bool isTransient = error is not (ArgumentException or BoardNotFoundException);
            string message = $"Frame {image.Frame} of '{image.Source}': {FrameBudget.Explain(error)}";
            return [new(new RowError(errorId(error), message, isTransient) { RanOutOfMemory = FrameBudget.RanOut(error) }, image.Frame)];
        }

        IReadOnlyList<FitResult> Estimator(EllipseImage frame, FitOptions options)
        {
            if (follower is not null)
            {
                return [follower.Next(frame, options, threads, cancellation)];
            }

            if (!settings.Find)
            {
                return [settings.Model == ModelKind.Published ? PublishedFitter.Fit(frame, options, cancellation) : EllipseFitter.Fit(frame, options, cancellation)];
            }

            // An empty frame still gets a row, or a missing part would go unnoticed.
            IReadOnlyList<FitResult> fits = EllipseFinder.Find(frame, options, settings.ToFindOptions() with { Threads = threads }, cancellation);
            return fits.Count > 0 ? fits : [new FitResult(Estimate.Nothing, new FitOrigin(frame, frame.Bounds))];
        }
    }
}
