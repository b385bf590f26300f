using EllipseFit.Imaging.Reading.Arrays;
using EllipseFit.Imaging.Reading.Bmp;
using EllipseFit.Imaging.Reading.Fits;
using EllipseFit.Imaging.Reading.Gif;
using EllipseFit.Imaging.Reading.Jpeg;
using EllipseFit.Imaging.Reading.Microscopes;
using EllipseFit.Imaging.Reading.Png;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Imaging.Reading.Video;
using EllipseFit.Imaging.Reading.WebP;

namespace EllipseFit.Imaging.Reading;

/// <summary>Chooses the reader by a file's first bytes.</summary>
internal static class FileFormats
{
    private const int HeadLength = 520;

    /// <param name="hasChannel">A channel will be picked, which a video must know before it starts.</param>
    public static IEnumerable<Page> ReadPages(InputFile file, bool hasChannel = false)
    {
        byte[] head = ReadHead(file);
        return ReaderOf(file, head, hasChannel)?.Invoke()
            ?? throw (head is [] ? file.Error(ImageFileProblem.Empty, "the file is empty") : file.Unsupported(ForeignFormats.Explain(head)));
    }

    /// <summary>Whether the file starts as one of the formats does. Nothing is decoded, and no program is started.</summary>
    public static bool Recognizes(InputFile file) => ReaderOf(file, ReadHead(file), hasChannel: false) is not null;

    private static byte[] ReadHead(InputFile file) => file.Read(0, Math.Min(HeadLength, file.Length), "its header");

    private static Func<IEnumerable<Page>>? ReaderOf(InputFile file, byte[] head, bool hasChannel) => head switch
    {
        _ when Begins(head, [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A]) => () => PngReader.ReadPages(file),
        _ when Begins(head, "II*\0"u8) || Begins(head, "MM\0*"u8) || Begins(head, "II+\0"u8) || Begins(head, "MM\0+"u8) => () => TiffReader.ReadPages(file),
        _ when Begins(head, [0xFF, 0xD8, 0xFF]) => () => [new Page(channel => JpegReader.Read(file, channel))],
        _ when Begins(head, "SIMPLE  ="u8) => () => FitsReader.ReadPages(file),
        _ when Begins(head, "GIF87a"u8) || Begins(head, "GIF89a"u8) => () => new GifReader(file).ReadPages(),
        _ when Begins(head, "RIFF"u8) && (head.Length < 12 || head.AsSpan(8).StartsWith("WEBP"u8)) => () => new WebPReader(file).ReadPages(),
        _ when Begins(head, [0x93, .. "NUMPY"u8]) => () => NpyReader.ReadPages(file),
        _ when Begins(head, [0x89, .. "HDF\r\n\u001a\n"u8]) => () => Hdf5Reader.ReadPages(file),

        // An MRC file starts with its width, which may spell any of the shorter signatures.
        _ when MrcReader.IsMarked(head) => () => new MrcReader(file).ReadPages(),

        // The size of the second header is small, which tells a bitmap from text that starts with these letters.
        _ when Begins(head, "BM"u8) && (head.Length < 18 || head.AsSpan(15..18).IndexOfAnyExcept((byte)0) < 0) => () => [new Page(channel => BmpReader.Read(file, channel))],
        _ when NetpbmReader.Recognizes(head) => () => new NetpbmReader(file).ReadPages(),
        _ when DmTags.Recognizes(head) => () => DmReader.ReadPages(file),
        _ when VideoContainers.DemuxerOf(head) is string demuxer => () => VideoReader.ReadPages(file, demuxer, hasChannel),
        _ when MrcReader.IsUnmarked(file) => () => new MrcReader(file).ReadPages(),
        _ when Hdf5Reader.FindSuperblock(file) is not null => () => Hdf5Reader.ReadPages(file),
        _ => null,
    };

    /// <summary>A file that ends inside a signature goes to its reader too, which reports the cut.</summary>
    private static bool Begins(ReadOnlySpan<byte> head, ReadOnlySpan<byte> signature) =>
        head.StartsWith(signature) || (head.Length >= 2 && signature.StartsWith(head));
}
