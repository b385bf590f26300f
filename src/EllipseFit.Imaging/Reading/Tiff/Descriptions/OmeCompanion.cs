using System.Text;

namespace EllipseFit.Imaging.Reading.Tiff.Descriptions;

/// <summary>The file that holds an OME-TIFF's metadata for it: plain XML, or another TIFF of the data set.</summary>
internal static class OmeCompanion
{
    private const int LongestText = 1 << 28;

    /// <summary>Null if it is absent or unreadable. Only the image's own folder is searched, wherever the name points.</summary>
    public static string? Read(InputFile image, string name)
    {
        try
        {
            string path = Path.Join(Path.GetDirectoryName(image.Path), name[(name.LastIndexOfAny(['/', '\\', ':']) + 1)..]);
            using InputFile file = InputFile.Open(path, image.Cancellation);
            return file.Read(0, 2, "its header") is [(byte)'I', (byte)'I'] or [(byte)'M', (byte)'M']
                ? new TiffChain(file).ReadFirst().Texts(TiffField.ImageDescription).Find(text => text.Contains("OME", StringComparison.Ordinal))
                : Encoding.UTF8.GetString(file.Read(0, Math.Min(file.Length, LongestText), "its text"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
