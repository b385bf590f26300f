using EllipseFit.Imaging.Reading.Fits;
using EllipseFit.Imaging.Reading.Jpeg;
using EllipseFit.Imaging.Reading.Png;
using EllipseFit.Imaging.Reading.Tiff;

namespace EllipseFit.Imaging.Reading;

/// <summary>Chooses the reader by a file's first bytes.</summary>
internal static class FileFormats
{
    private const int HeadLength = 520;

    public static IEnumerable<Page> ReadPages(InputFile file)
    {
        ReadOnlySpan<byte> head = file.Read(0, Math.Min(HeadLength, file.Length), "its header");
        if (head.IsEmpty)
        {
            throw file.Error(ImageFileProblem.Empty, "the file is empty");
        }

        if (Begins(head, [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A]))
        {
            return new[] { new Page(channel => PngReader.Read(file, channel)) };
        }

        if (Begins(head, "II*\0"u8) || Begins(head, "MM\0*"u8) || Begins(head, "II+\0"u8) || Begins(head, "MM\0+"u8))
        {
            return TiffReader.ReadPages(file);
        }

        if (Begins(head, [0xFF, 0xD8, 0xFF]))
        {
            return new[] { new Page(channel => JpegReader.Read(file, channel)) };
        }

        // The size of the second header is small, which tells a bitmap from text that starts with these letters.
        if (Begins(head, "BM"u8) && (head.Length < 18 || head[15..18].IndexOfAnyExcept((byte)0) < 0))
        {
            return new[] { new Page(channel => BmpReader.Read(file, channel)) };
        }

        if (NetpbmReader.Recognizes(head))
        {
            return new NetpbmReader(file).ReadPages();
        }

        return Begins(head, "SIMPLE  ="u8) ? FitsReader.ReadPages(file) : throw file.Unsupported(ForeignFormats.Explain(head));
    }

    /// <summary>A file that ends inside a signature goes to its reader too, which reports the cut.</summary>
    private static bool Begins(ReadOnlySpan<byte> head, ReadOnlySpan<byte> signature) =>
        head.StartsWith(signature) || (head.Length >= 2 && signature.StartsWith(head));
}
