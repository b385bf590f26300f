using System.Management.Automation;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.PowerShell.Binding;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>The full path of a file that is yet to be read, and its length, which is 0 if it is missing.</summary>
internal sealed record ImagePath(string Path, long Length);

/// <summary>Turns whatever names images (objects, paths, wildcards, file objects, lists of these) into their frames.</summary>
internal sealed class ImageInput(EllipseCmdlet cmdlet, ReadOptions options)
{
    private readonly HashSet<int>? wanted = options.Frames is null ? null : [.. options.Frames];
    private readonly int? channel = options.Channel;
    private string? lastWarning;

    /// <summary>Why something is no image.</summary>
    public static string Refusal(object? item) => Values.IsDeserialized<EllipseImage>(item)
        ? "The image has been through a job, remoting or Export-Clixml, which leave out its pixels. Pass its path, or save it with Export-EllipseImage."
        : $"Expected an image, a path or a file, not {Values.Describe(item)}.";

    /// <summary>The next frame of a file; null at its end, and after an error.</summary>
    public static EllipseImage? Next(IEnumerator<EllipseImage> file, string path, out ErrorRecord? failure)
    {
        failure = null;
        try
        {
            return file.MoveNext() ? file.Current : null;
        }
        catch (ImageFileException error)
        {
            failure = Errors.Of(error).ToRecord(error, path);
            return null;
        }
    }

    /// <summary>The frames, one at a time on this thread. Each bad input gives an error, and the rest go on.</summary>
    public IEnumerable<EllipseImage> Read(object? input, bool isLiteral = false) => Resolve(input, isLiteral).SelectMany(item => item switch
    {
        EllipseImage image => [image],
        ImagePath file => ReadFile(file.Path),
        _ => Reject(item),
    });

    /// <summary>Each input as an <see cref="EllipseImage"/>, an <see cref="ImagePath"/>, an error or, if it is none of ours, itself.</summary>
    public IEnumerable<object?> Resolve(object? input, bool isLiteral) => Values.Unwrap(input) switch
    {
        EllipseImage image => Select(image),
        string path => Expand(path, isLiteral),
        Array { Rank: > 1 } or Array and (double[] or double[][]) => [input],
        _ when Values.AsList(input) is { } list => list.SelectMany(item => Resolve(item, isLiteral)),
        _ when Paths.OfItem(input) is string path => Expand(path, isLiteral: true),
        _ => [input],
    };

    /// <summary>Starts on a file. Nothing is read before the first call of <see cref="Next"/>, which any thread may make.</summary>
    public IEnumerator<EllipseImage> Open(string path) => ImageFile.Read(path, options, cmdlet.Cancellation).GetEnumerator();

    /// <summary>Writes what the reader of a frame has to say, once for all the frames of a stack.</summary>
    public void Warn(string? warning)
    {
        if (warning is not null && warning != lastWarning)
        {
            cmdlet.WriteWarning(lastWarning = warning);
        }
    }

    /// <summary>Writes the error for something that <see cref="Resolve"/> made no image of.</summary>
    public EllipseImage[] Reject(object? item)
    {
        cmdlet.WriteError(item as ErrorRecord ?? Errors.InvalidInput.ToRecord(Refusal(item), item));
        return [];
    }

    private static object Inspect(string path) =>
        new FileInfo(path) is { Exists: true } file ? new ImagePath(path, file.Length)
        : Directory.Exists(path) ? Errors.NotAFile.ToRecord($"'{path}' is a folder. Name its images with a wildcard, as in '{Path.Combine(path, "*.png")}'.", path)
        : new ImagePath(path, 0);

    private IEnumerable<EllipseImage> ReadFile(string path)
    {
        using IEnumerator<EllipseImage> file = Open(path);
        ErrorRecord? failure;
        while (Next(file, path, out failure) is EllipseImage image)
        {
            Warn(image.Notes.Warning);
            yield return image;
        }

        if (failure is not null)
        {
            cmdlet.WriteError(failure);
        }
    }

    private object[] Select(EllipseImage image)
    {
        if (channel is not null && image.Channel is null && (channel != 0 || image.Source is not null))
        {
            return [Errors.InvalidOption.ToRecord($"{image} has no channels any more. Give -Channel where the file is read.", image)];
        }

        bool isWanted = wanted?.Contains(image.Frame) ?? !(options.SkipsThumbnails && image.Notes.IsThumbnail);
        return isWanted && (channel is null || image.Channel is null || image.Channel == channel) ? [options.Upright ? Orientation.SetUpright(image) : image] : [];
    }

    private IEnumerable<object> Expand(string path, bool isLiteral)
    {
        try
        {
            IReadOnlyList<string> files = isLiteral ? [Paths.Literal(cmdlet.SessionState, path)] : Paths.Expand(cmdlet.SessionState, path);
            return files.Count > 0 ? files.Select(Inspect) : [Errors.FileNotFound.ToRecord($"No file matches '{path}'.", path)];
        }
        catch (ArgumentException error)
        {
            return [Errors.FileNotFound.ToRecord(error.Message, path)];
        }
    }
}
