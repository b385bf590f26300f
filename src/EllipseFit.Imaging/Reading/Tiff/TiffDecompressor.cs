using BitMiracle.LibTiff.Classic;
using LibTiff = BitMiracle.LibTiff.Classic.Tiff;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>The only door to LibTiff, which decompresses chunks whose extent <see cref="TiffLayout"/> has checked.</summary>
internal sealed class TiffDecompressor(InputFile file) : IDisposable
{
    private LibTiff? _tiff;
    private TiffLayout? _current;

    // LibTiff reports through one handler for the process, and by default to the console.
    [ThreadStatic]
    private static string? _complaint;

    static TiffDecompressor() => LibTiff.SetErrorHandler(new QuietHandler());

    /// <summary>Gives the chunk's bytes as an uncompressed file would hold them.</summary>
    public void Read(TiffLayout layout, int chunk, byte[] buffer)
    {
        file.Cancellation.ThrowIfCancellationRequested();
        int length = (int)layout.ChunkBytes(chunk);
        try
        {
            LibTiff tiff = Select(layout);
            _complaint = null;
            int read = layout.IsTiled ? tiff.ReadEncodedTile(chunk, buffer, 0, length) : tiff.ReadEncodedStrip(chunk, buffer, 0, length);

            // After a mere warning LibTiff goes on with pixels of its own making.
            if (read != length || _complaint is not null)
            {
                throw Failure(null);
            }
        }
        catch (Exception error) when (error is not (IOException or OutOfMemoryException or OperationCanceledException))
        {
            // On damaged data LibTiff throws index and null errors.
            throw Failure(error);
        }
    }

    public void Dispose() => _tiff?.Dispose();

    private LibTiff Select(TiffLayout layout)
    {
        if (_current == layout)
        {
            return _tiff!;
        }

        // The mode asks for strips as the file has them.
        _complaint = null;
        _tiff?.Dispose();
        _tiff = LibTiff.ClientOpen(file.Path, "rc", SanitizedPage.Copy(file, layout), new TiffStream()) ?? throw Failure(null);
        if (layout.IsJpegYCbCr)
        {
            _tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        }

        _current = layout;
        return _tiff;
    }

    private ImageFileException Failure(Exception? error) =>
        file.Corrupt($"its pixels cannot be decompressed{(_complaint is null ? "" : $" ({_complaint})")}", error);

    private sealed class QuietHandler : TiffErrorHandler
    {
        public override void ErrorHandler(LibTiff tif, string method, string format, params object[] args) => Note(format, args);

        public override void WarningHandler(LibTiff tif, string method, string format, params object[] args)
        {
            // Two notices are about the form of data that decodes in full.
            if (!format.StartsWith("Old-style LZW", StringComparison.Ordinal) && !format.StartsWith("JPEG strip size exceeds", StringComparison.Ordinal))
            {
                Note(format, args);
            }
        }

        private static void Note(string format, object[] args) => _complaint ??= string.Format(System.Globalization.CultureInfo.InvariantCulture, format, args);
    }
}
