namespace EllipseFit.Imaging.Reading;

/// <summary>Why a file, or the rest of it, could not be read.</summary>
public enum ImageFileProblem
{
    NotFound,

    /// <summary>The system refused: no permission, a lock, a folder, a failing disk.</summary>
    Unreadable,

    Empty,

    /// <summary>Not an image, or a format or a feature of one that is not read.</summary>
    UnsupportedFormat,

    /// <summary>The file ends early. It may still be being written.</summary>
    Truncated,

    Corrupt,

    /// <summary>Past a stated limit, or too large for the memory that is available.</summary>
    TooLarge,

    FrameNotFound,

    ChannelNotFound,
}

/// <summary>A file could not be read. The message names the file and the cause.</summary>
public sealed class ImageFileException : IOException
{
    internal ImageFileException(string path, ImageFileProblem problem, string cause, Exception? inner = null)
        : base($"Cannot read '{path}': {cause.TrimEnd('.')}.", inner) => (Path, Problem) = (path, problem);

    public string Path { get; }

    public ImageFileProblem Problem { get; }
}
