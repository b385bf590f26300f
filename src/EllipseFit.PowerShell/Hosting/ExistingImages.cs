using EllipseFit.Batch.Running;
using EllipseFit.Imaging.Reading;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>Knows the files that not even -Force replaces with another kind. A slip in the order of two paths must not cost a measurement.</summary>
internal static class ExistingImages
{
    /// <summary>An image by its content, or by its name unless it holds text: it may be damaged, or in a format that is not read.</summary>
    public static bool IsImage(string path) =>
        File.Exists(path) && (ImageRows.IsImage(path) || (InputFinder.HasImageName(path) && Head(path).Any(letter => letter < ' ' && !char.IsWhiteSpace((char)letter))));

    /// <summary>Whether a file is a PNG of 8-bit colour, as the plots are.</summary>
    public static bool IsColorPng(string path) => Head(path) is [0x89, (byte)'P', (byte)'N', (byte)'G', ..] and { Length: > 25 } head && head[24..26] is [8, 2];

    public static string Refusal(string path) => $"'{path}' is an image, and not even -Force replaces it with another kind of file. Choose another path, or delete it first.";

    private static byte[] Head(string path)
    {
        try
        {
            using InputFile file = InputFile.Open(path, CancellationToken.None);
            return file.Read(0, Math.Min(file.Length, 512), "its header");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // What cannot be read cannot be shown to be text.
            return error is ImageFileException { Problem: ImageFileProblem.Empty } ? [] : [0];
        }
    }
}
