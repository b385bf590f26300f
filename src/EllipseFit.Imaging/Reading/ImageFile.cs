using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading;

/// <summary>Reads image files and videos, whose formats it tells apart by their content.</summary>
public static class ImageFile
{
    /// <summary>The most frames that a file may have.</summary>
    internal const int MaximumFrames = 100_000_000;

    /// <summary>
    /// The file's frames with their stored values, each decoded when it is asked for. Where a file is damaged or a
    /// frame is missing, the sequence gives the whole frames before that and then throws.
    /// </summary>
    /// <param name="frames">The frames to keep, counting from 0, or null for all. They come once each, in the file's order.</param>
    /// <param name="channel">The hyperstack channel or the colour sample to keep, or null.</param>
    /// <exception cref="ImageFileException">Thrown while enumerating.</exception>
    public static IEnumerable<EllipseImage> ReadFrames(
        string path, IEnumerable<int>? frames = null, int? channel = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Read(path, new ReadOptions(frames, channel), cancellation);
    }

    internal static IEnumerable<EllipseImage> Read(string path, ReadOptions options, CancellationToken cancellation = default) =>
        Guard(path, () => InputFile.Open(Path.GetFullPath(path), cancellation), new FrameSelection(options));

    /// <summary>Reads a file that is already in memory.</summary>
    internal static IEnumerable<EllipseImage> Read(string name, byte[] content, ReadOptions options) =>
        Guard(name, () => new InputFile(name, new MemoryStream(content), CancellationToken.None), new FrameSelection(options));

    private static IEnumerable<EllipseImage> Guard(string path, Func<InputFile> open, FrameSelection selection)
    {
        using InputFile file = Attempt(path, open);
        using IEnumerator<EllipseImage> images = selection.Decode(file).GetEnumerator();
        Func<EllipseImage?> next = () => images.MoveNext() ? images.Current : null;
        while (Attempt(file.Path, next) is EllipseImage image)
        {
            yield return image;
        }
    }

    private static T Attempt<T>(string path, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not ImageFileException && Explain(path, error) is ImageFileException explained)
        {
            throw explained;
        }
    }

    private static ImageFileException? Explain(string path, Exception error) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException => new(path, ImageFileProblem.NotFound, "the file does not exist", error),
        ArgumentException { ParamName: "path" } => new(path, ImageFileProblem.NotFound, "that is not a valid path", error),
        UnauthorizedAccessException => new(path, ImageFileProblem.Unreadable, "access is denied", error),
        EndOfStreamException => new(path, ImageFileProblem.Truncated, "the file was truncated while it was being read", error),
        IOException => new(path, ImageFileProblem.Unreadable, error.Message, error),
        OutOfMemoryException => new(path, ImageFileProblem.TooLarge, "there is not enough memory for a frame of it, which takes up to 8 bytes a pixel", error),
        _ => null,
    };
}
