using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Tests.Reading;

public class ColourAndAlphaTests
{
    private const int Side = 96;

    private static readonly Ellipse Oval = new(24.3, 25.6, 14, 10, 25);
    private static readonly double[] Cover = Studio.Draw(Side, Side, Studio.Gaussian(1), Oval);
    private static readonly FitOptions Linear = new() { Camera = new() { Gamma = 1 } };

    [Theory]
    [InlineData("PNG", 230, 120, 40)]
    [InlineData("PNG", 0, 0, 0)]
    [InlineData("grey PNG", 200, 200, 200)]
    [InlineData("WebP", 20, 90, 250)]
    [InlineData("TIFF", 0, 0, 0)]
    public void Alpha_is_coverage(string format, byte red, byte green, byte blue)
    {
        Rgba32[] pixels = Array.ConvertAll(Cover, share => ToByte(255 * share) is > 0 and byte alpha ? new Rgba32(red, green, blue, alpha) : default);
        byte[] file = format switch
        {
            "PNG" => Encode(pixels, new PngEncoder { ColorType = PngColorType.RgbWithAlpha, Gamma = 0.45455f }),
            "grey PNG" => Encode(pixels, new PngEncoder { ColorType = PngColorType.GrayscaleWithAlpha }),
            "WebP" => Encode(pixels, new WebpEncoder { FileFormat = WebpFileFormatType.Lossless }),
            _ => new TiffBuilder().Add(Side, Side, [[.. pixels.SelectMany(pixel => new[] { pixel.R, pixel.G, pixel.B, pixel.A })]],
                (TiffField.SamplesPerPixel, 4), (TiffField.Photometric, 2), (TiffField.ExtraSamples, 2)).ToArray(),
        };
        EllipseImage image = TestFiles.Read(file)[0];
        FitResult fit = EllipseFitter.Fit(image);
        Expect.Near(Oval, fit, 0.02);
        Assert.Equal(FitFlags.None, fit.Flags);
        Expect.Close(0.299 * red + 0.587 * green + 0.114 * blue, image.GetPixels().Max(), 1e-9);
        Assert.Null(TestFiles.Read(file, channel: 0)[0].Fitted);
    }

    [Theory]
    [InlineData(220, 60, 60, true)]
    [InlineData(40, 128, 180, true)]
    [InlineData(200, 230, 90, false)]
    public void A_colour_as_bright_as_its_ground_is_fitted_in_one_channel(double red, double green, double blue, bool isHidden)
    {
        EllipseImage image = Photograph([40, 152, 60], (Oval, [red, green, blue]));
        Assert.Equal(isHidden, image.Fitted is not null);
        Expect.Measures(Oval, EllipseFitter.Fit(image, Linear));
    }

    [Fact]
    public void Clipping_that_no_mix_avoids_widens_the_errors_of_its_own_object_even_after_export()
    {
        // Each of the others shows in one channel alone.
        Ellipse[] others = [new(70.2, 24.5, 12, 9, 0), new(25.7, 70.1, 12, 9, 60), new(70.4, 70.8, 12, 9, -40)];
        EllipseImage image = Photograph([120, 120, 120], (Oval, [150, 600, 150]), (others[0], [10, 120, 120]), (others[1], [120, 10, 120]), (others[2], [120, 120, 10]));
        string path = Path.GetTempFileName();
        try
        {
            using (TiffStackWriter writer = new(path, overwrite: true))
            {
                writer.Add(image);
                writer.Commit();
            }

            Assert.All([image, ImageFile.ReadFrames(path).Single()], copy =>
            {
                IReadOnlyList<FitResult> fits = EllipseFinder.Find(copy, Linear);
                Expect.Measures([Oval, .. others], fits);
                Assert.Equal([Expect.Nearest(Oval, fits)], fits.Where(fit => fit.Flags.HasFlag(FitFlags.Saturated)));
            });
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static byte ToByte(double value) => (byte)Math.Clamp(Math.Round(value), 0, 255);

    private static EllipseImage Photograph(double[] ground, params (Ellipse Ellipse, double[] Colour)[] things)
    {
        Random random = new(1);
        double[][] covers = Array.ConvertAll(things, thing => Studio.Draw(Side, Side, Studio.Gaussian(1), thing.Ellipse));
        byte Sample(int i, int channel) => ToByte(
            ground[channel] + things.Zip(covers, (thing, cover) => cover[i] * (thing.Colour[channel] - ground[channel])).Sum() + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 2));
        return TestFiles.Read(Encode([.. Enumerable.Range(0, Side * Side).Select(i => new Rgba32(Sample(i, 0), Sample(i, 1), Sample(i, 2)))], new PngEncoder()))[0];
    }

    private static byte[] Encode(Rgba32[] pixels, IImageEncoder encoder)
    {
        using Image image = Image.LoadPixelData<Rgba32>(pixels, Side, Side);
        using MemoryStream stream = new();
        image.Save(stream, encoder);
        return stream.ToArray();
    }
}
