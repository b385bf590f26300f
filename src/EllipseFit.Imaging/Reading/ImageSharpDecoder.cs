using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.Memory;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Imaging.Reading;

/// <summary>
/// The only door to ImageSharp's decoders. They fill in whatever a file lacks, so each reader first checks that the file
/// is whole and its size within the limit.
/// </summary>
internal static class ImageSharpDecoder
{
    /// <param name="colours">Red, green, blue and alpha of each pixel.</param>
    public delegate void RowTaker(int y, ReadOnlySpan<double> colours);

    private delegate void ByteTaker(int y, ReadOnlySpan<byte> colours);

    private static SampleType Bytes => new(SampleKind.Unsigned, 8);

    /// <summary>Knows three formats only, ignores their metadata, and allocates where the runtime's memory limit applies.</summary>
    public static Configuration Restricted { get; } = CreateConfiguration();

    /// <param name="samples">How many of red, green, blue and alpha the file has.</param>
    public static FrameBuilder Decode(InputFile file, Stream content, int width, int height, int samples, int? channel, Stream? twin = null)
    {
        if (channel >= samples)
        {
            throw file.NoSuchChannel(channel.Value, samples);
        }

        // The frame is set aside only once the pixels have proved to be there.
        FrameBuilder? frame = null;
        DecodeBytes(file, content, width, height, (y, colours) =>
        {
            frame ??= new(file, width, height, 4, isColour: samples >= 3, channel) { Opaque = samples == 4 ? byte.MaxValue : null };
            frame.Fill(y, Bytes, colours);
        }, twin);
        return frame!;
    }

    /// <param name="twin">The same data with other bytes after them. If its pixels differ, the data end before the picture does.</param>
    public static void Decode(InputFile file, Stream content, int width, int height, RowTaker take, Stream? twin = null)
    {
        double[] colours = new double[4 * width];
        DecodeBytes(file, content, width, height, (y, bytes) =>
        {
            Bytes.Unpack(bytes, colours);
            take(y, colours);
        }, twin);
    }

    private static void DecodeBytes(InputFile file, Stream content, int width, int height, ByteTaker take, Stream? twin)
    {
        try
        {
            content.Position = 0;
            IImageInfo? info = Image.Identify(Restricted, content);
            if (info?.Width != width || info.Height != height)
            {
                throw file.Corrupt("its headers disagree about its size");
            }

            content.Position = 0;
            using Image<Rgba32> image = Load(file, content);
            using Image<Rgba32>? again = twin is null ? null : Load(file, twin);
            for (int y = 0; y < height; y++)
            {
                file.Cancellation.ThrowIfCancellationRequested();
                if (again is not null && !RowOf(again, y).SequenceEqual(RowOf(image, y)))
                {
                    throw file.TooLittleData(width, height);
                }

                take(y, RowOf(image, y));
            }
        }
        catch (Exception error) when (error is InvalidMemoryOperationException || error.InnerException is InvalidMemoryOperationException)
        {
            throw file.Error(ImageFileProblem.TooLarge, "there is not enough memory to decode it", error);
        }
        catch (NotSupportedException error)
        {
            throw file.Unsupported($"{error.Message.TrimEnd('.')}. Convert it to TIFF");
        }
        catch (Exception error) when (error is not (IOException or OperationCanceledException or OutOfMemoryException))
        {
            // On damaged data the decoders throw index and null errors as well as their own.
            throw file.Corrupt(error is ImageFormatException ? error.Message : "its pixels cannot be decoded", error);
        }
    }

    /// <summary>Only the asynchronous call can be cancelled. It decodes on this thread.</summary>
    private static Image<Rgba32> Load(InputFile file, Stream content) => Image.LoadAsync<Rgba32>(Restricted, content, file.Cancellation).GetAwaiter().GetResult();

    private static Span<byte> RowOf(Image<Rgba32> image, int y) => MemoryMarshal.AsBytes(image.Frames.RootFrame.PixelBuffer.DangerousGetRowSpan(y));

    private static Configuration CreateConfiguration()
    {
        Configuration configuration = new() { MemoryAllocator = new SimpleGcMemoryAllocator(), MaxDegreeOfParallelism = 1 };
        ImageFormatManager formats = configuration.ImageFormatsManager;
        formats.AddImageFormatDetector(new JpegImageFormatDetector());
        formats.SetDecoder(JpegFormat.Instance, new JpegDecoder { IgnoreMetadata = true });
        formats.AddImageFormatDetector(new BmpImageFormatDetector());
        formats.SetDecoder(BmpFormat.Instance, new BmpDecoder());
        formats.AddImageFormatDetector(new WebpImageFormatDetector());
        formats.SetDecoder(WebpFormat.Instance, new WebpDecoder { IgnoreMetadata = true });
        return configuration;
    }
}
