using EllipseFit.Imaging.Plots;
using EllipseFit.Imaging.Reading;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Imaging.Reports;

/// <summary>A whole frame for the page, in 256 greys.</summary>
/// <param name="Note">What was lost to make it small enough.</param>
internal sealed record FramePicture(int Width, int Height, string Type, byte[] Bytes, string? Note)
{
    // Phones refuse larger pictures.
    private const int LongestSide = 8192;

    private static readonly int[] Qualities = [85, 55, 25];

    /// <summary>The first that fits: every pixel exactly, every pixel as a JPEG of falling quality, and then ever fewer pixels.</summary>
    public static FramePicture Of(Backdrop frame, long mostBytes, CancellationToken cancellation)
    {
        (int width, int height) = (frame.Region.Width, frame.Region.Height);
        for (int side = Math.Min(Math.Max(width, height), LongestSide); ; side = (side + 1) / 2)
        {
            // No picture of an object packs into under a tenth of a bit for each pixel and is still worth seeing.
            double count = (double)width * height * Math.Pow((double)side / Math.Max(width, height), 2);
            if (count > 80.0 * mostBytes && side > 64)
            {
                continue;
            }

            Bitmap bitmap = Bitmap.Of(frame.Pixels, width, frame.Scale, side, cancellation);
            using Image<L8> grey = Image.LoadPixelData(ImageSharpDecoder.Restricted, Array.ConvertAll(bitmap.Pixels, color => new L8(color.Red)), bitmap.Width, bitmap.Height);
            bool isReduced = (bitmap.Width, bitmap.Height) != (width, height);
            string reduced = $"It was reduced to {bitmap.Width} × {bitmap.Height} pixels to keep the report small.";
            foreach ((string type, IImageEncoder encoder) in Encoders(mayBeExact: count < 16.0 * mostBytes))
            {
                cancellation.ThrowIfCancellationRequested();
                using MemoryStream stream = new();
                grey.Save(stream, encoder);
                if (stream.Length <= mostBytes || side <= 64)
                {
                    return new(width, height, type, stream.ToArray(), isReduced ? reduced : encoder is PngEncoder ? null : "It was compressed to keep the report small, which smooths its noise.");
                }
            }
        }
    }

    private static IEnumerable<(string Type, IImageEncoder Encoder)> Encoders(bool mayBeExact)
    {
        if (mayBeExact)
        {
            yield return ("image/png", new PngEncoder { ColorType = PngColorType.Grayscale, BitDepth = PngBitDepth.Bit8, FilterMethod = PngFilterMethod.Paeth, CompressionLevel = PngCompressionLevel.Level3 });
        }

        foreach (int quality in Qualities)
        {
            yield return ("image/jpeg", new JpegEncoder { ColorType = JpegColorType.Luminance, Quality = quality });
        }
    }
}
