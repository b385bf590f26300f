using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading;

/// <summary>An open file whose reads are checked against its length, and the errors that name it.</summary>
internal sealed class InputFile(string path, Stream stream, CancellationToken cancellation) : IDisposable
{
    public string Path => path;

    public Stream Stream => stream;

    /// <summary>The length when it was opened, so that a file that grows is read as it was then.</summary>
    public long Length { get; } = stream.Length;

    public CancellationToken Cancellation => cancellation;

    public static InputFile Open(string path, CancellationToken cancellation)
    {
        FileInfo info = new(path);
        if (!info.Exists && Directory.Exists(path))
        {
            throw new ImageFileException(path, ImageFileProblem.Unreadable, "it is a folder");
        }

        // Pipes and devices have no length either, and opening one could wait for ever.
        FileInfo target = info.LinkTarget is null ? info : (FileInfo)info.ResolveLinkTarget(returnFinalTarget: true)!;
        if (target.Exists && target.Length == 0)
        {
            throw new ImageFileException(path, ImageFileProblem.Empty, "the file is empty");
        }

        return new(path, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete), cancellation);
    }

    public bool Holds(long offset, double count) => offset >= 0 && count >= 0 && offset + count <= Length;

    public void Require(long offset, double count, string part)
    {
        if (!Holds(offset, count))
        {
            throw Truncated(part);
        }
    }

    public void Read(long offset, Span<byte> buffer, string part)
    {
        cancellation.ThrowIfCancellationRequested();
        Require(offset, buffer.Length, part);
        stream.Position = offset;
        stream.ReadExactly(buffer);
    }

    public byte[] Read(long offset, long count, string part)
    {
        Require(offset, count, part);
        byte[] bytes = Allocate(count);
        Read(offset, bytes, part);
        return bytes;
    }

    public byte[] Allocate(double count) => count <= Array.MaxLength
        ? GC.AllocateUninitializedArray<byte>((int)count)
        : throw Error(ImageFileProblem.TooLarge, "one block of it is larger than the limit of 2 GiB");

    /// <summary>Refuses a frame's size before anything is allocated for it.</summary>
    public void CheckSize(long width, long height)
    {
        if (width < 1 || height < 1)
        {
            throw Corrupt($"its header gives a size of {width}×{height} pixels");
        }

        if ((double)width * height > EllipseImage.MaximumPixels)
        {
            throw Error(ImageFileProblem.TooLarge, $"its header claims {width}×{height} pixels, and the limit is {EllipseImage.MaximumPixels} a frame");
        }
    }

    /// <summary>Refuses an absurd number of frames at once. A stack that is merely cut short still gives its whole frames.</summary>
    /// <param name="leastBytes">The fewest that one frame can take in the file.</param>
    public void CheckFrameCount(double count, double leastBytes)
    {
        const int beyondAnyRecording = 10_000_000;
        string claim = FormattableString.Invariant($"its header claims {count:F0} frames");
        if (count > ImageFile.MaximumFrames)
        {
            throw Error(ImageFileProblem.TooLarge, $"{claim}, and the limit is {ImageFile.MaximumFrames}");
        }

        if (count >= beyondAnyRecording && count * leastBytes > 2.0 * Length)
        {
            throw Corrupt($"{claim}, but it has only {Length} bytes");
        }
    }

    public ImageFileException Error(ImageFileProblem problem, string cause, Exception? inner = null) => new(path, problem, cause, inner);

    public ImageFileException Truncated(string part) =>
        Error(ImageFileProblem.Truncated, $"the file is truncated: it ends after {Length} bytes, before the end of {part}");

    public ImageFileException Corrupt(string cause, Exception? inner = null) => Error(ImageFileProblem.Corrupt, $"the file is damaged: {cause}", inner);

    public ImageFileException TooLittleData(long width, long height) =>
        Corrupt($"it holds too little data for the {width}×{height} pixels that its header claims");

    public ImageFileException Unsupported(string cause) => Error(ImageFileProblem.UnsupportedFormat, cause);

    public ImageFileException NoSuchChannel(int channel, long count) => Error(
        ImageFileProblem.ChannelNotFound,
        $"there is no channel {channel}; it has {(count == 1 ? "only channel 0" : $"channels 0 to {count - 1}")}");

    public void Dispose() => stream.Dispose();
}
