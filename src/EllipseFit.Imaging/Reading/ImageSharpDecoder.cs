using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Memory;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Imaging.Reading;

/// <summary>
/// The only door to ImageSharp's decoders. They fill in whatever a file lacks, so each reader first checks that the file
/// is whole and its size within the limit.
/// </summary>
internal static class ImageSharpDecoder
{
    /// <summary>Knows three formats only, ignores their metadata, and allocates where the runtime's memory limit applies.</summary>
    public static Configuration Restricted { get; } = CreateConfiguration();

    /// <summary>Fills the frame at the file's own depth.</summary>
    /// <param name="layout">For each of the file's samples, its place among red, green, blue and alpha.</param>
    /// <param name="bits">16, or up to 8. ImageSharp stretches fewer than 8 to 0–255, which is undone.</param>
    public static FrameBuilder Decode(InputFile file, int width, int height, int[] layout, int bits, int? channel)
    {
        try
        {
            file.Stream.Position = 0;
            IImageInfo? info = Image.Identify(Restricted, file.Stream);
            if (info?.Width != width || info.Height != height)
            {
                throw file.Corrupt("its headers disagree about its size");
            }

            FrameBuilder frame = new(file, width, height, layout.Length, isColour: layout.Length >= 3, channel);
            file.Stream.Position = 0;
            if (bits == 16)
            {
                Copy<Rgba64>(file, frame, layout, bits);
            }
            else
            {
                Copy<Rgba32>(file, frame, layout, bits);
            }

            return frame;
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

    private static void Copy<TPixel>(InputFile file, FrameBuilder frame, int[] layout, int bits)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        // Only the asynchronous call can be cancelled. It decodes on this thread.
        using Image<TPixel> image = Image.LoadAsync<TPixel>(Restricted, file.Stream, file.Cancellation).GetAwaiter().GetResult();
        SampleType type = new(SampleKind.Unsigned, Math.Max(8, bits), !BitConverter.IsLittleEndian);
        double stretch = bits < 8 ? 255 / ((1 << bits) - 1) : 1;
        int picked = frame.Sample is int sample ? layout[sample] : -1;
        double[] rgba = new double[4 * image.Width];
        for (int y = 0; y < image.Height; y++)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            type.Unpack(MemoryMarshal.AsBytes(image.Frames.RootFrame.PixelBuffer.DangerousGetRowSpan(y)), rgba);
            Span<double> row = frame.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = picked >= 0 ? rgba[4 * x + picked] / stretch : FrameBuilder.Luminance(rgba[4 * x], rgba[4 * x + 1], rgba[4 * x + 2]);
            }
        }
    }

    private static Configuration CreateConfiguration()
    {
        Configuration configuration = new() { MemoryAllocator = new SimpleGcMemoryAllocator(), MaxDegreeOfParallelism = 1 };
        ImageFormatManager formats = configuration.ImageFormatsManager;
        formats.AddImageFormatDetector(new PngImageFormatDetector());
        formats.SetDecoder(PngFormat.Instance, new PngDecoder { IgnoreMetadata = true });
        formats.AddImageFormatDetector(new JpegImageFormatDetector());
        formats.SetDecoder(JpegFormat.Instance, new JpegDecoder { IgnoreMetadata = true });
        formats.AddImageFormatDetector(new BmpImageFormatDetector());
        formats.SetDecoder(BmpFormat.Instance, new BmpDecoder());
        return configuration;
    }
}
