using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;
using static EllipseFit.Tests.Reading.SampleFiles;

namespace EllipseFit.Tests.Reading;

public class PictureFormatTests
{
    [Theory]
    [InlineData(PngFilterMethod.None, PngInterlaceMode.None)]
    [InlineData(PngFilterMethod.Sub, PngInterlaceMode.None)]
    [InlineData(PngFilterMethod.Up, PngInterlaceMode.None)]
    [InlineData(PngFilterMethod.Average, PngInterlaceMode.None)]
    [InlineData(PngFilterMethod.Paeth, PngInterlaceMode.None)]
    [InlineData(PngFilterMethod.Adaptive, PngInterlaceMode.Adam7)]
    public void A_16_bit_colour_PNG_keeps_each_sample(PngFilterMethod filter, PngInterlaceMode interlace)
    {
        static ushort Noise(int x, int y, int sample) => (ushort)((x * 7919 + y * 104_729 + sample * 31) * (x + y + 40_503));
        PngEncoder encoder = new() { ColorType = PngColorType.RgbWithAlpha, BitDepth = PngBitDepth.Bit16, FilterMethod = filter, InterlaceMethod = interlace };
        byte[] file = Encode(encoder, (x, y) => new Rgba64(Noise(x, y, 0), Noise(x, y, 1), Noise(x, y, 2), Noise(x, y, 3)));
        Assert.All([0, 1, 2, 3], sample =>
            Assert.Equal(Enumerable.Range(0, Width * Height).Select(i => (double)Noise(i % Width, i / Width, sample)), TestFiles.Read(file, channel: sample)[0].Pixels));
        TestFiles.AssertRefused(file, ImageFileProblem.ChannelNotFound, "channels 0 to 3", channel: 4);
    }

    [Theory]
    [InlineData(1, PngInterlaceMode.None)]
    [InlineData(2, PngInterlaceMode.Adam7)]
    [InlineData(4, PngInterlaceMode.Adam7)]
    [InlineData(8, PngInterlaceMode.Adam7)]
    [InlineData(16, PngInterlaceMode.Adam7)]
    public void A_grey_PNG_is_not_scaled_by_its_depth(int bits, PngInterlaceMode interlace)
    {
        int highest = (1 << bits) - 1;
        PngEncoder encoder = new() { ColorType = PngColorType.Grayscale, BitDepth = (PngBitDepth)bits, InterlaceMethod = interlace };
        EllipseImage image = TestFiles.Read(Encode(encoder, (x, y) => new L16((ushort)((Value(x, y, 0) & highest) * (65535 / highest)))))[0];
        Assert.Equal(Plane(0).Select(value => (double)((int)value & highest)), image.Pixels);
        Assert.Equal(new SampleStorage(0, highest) { MayBeCurved = bits is > 1 and <= 8 }, image.Storage);
    }

    [Fact]
    public void An_interlaced_PNG_may_be_too_narrow_for_some_of_its_passes()
    {
        Assert.Equal([9.0], TestFiles.Read(Png(1, 1, [0, 9], interlace: 1))[0].Pixels);
        Assert.Equal([1.0, 2, 3, 4, 5, 6, 7, 8, 9], TestFiles.Read(Png(3, 3, [0, 1, 0, 3, 0, 7, 9, 0, 2, 0, 8, 0, 4, 5, 6], interlace: 1))[0].Pixels);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void An_ancillary_chunk_with_a_bad_checksum_is_left_out(int interlace)
    {
        byte[] file = Png(1, 1, [0, 9], interlace, ("gAMA", BigEndian(45_455)));
        file[43] ^= 1;
        Assert.Equal((9, null), TestFiles.Read(file).Select(image => (image.Pixels[0], image.Storage.DeclaredCurve)).Single());
    }

    [Fact]
    public void Colour_becomes_luminance_and_grey_stays_exact()
    {
        double[] luminance = [.. Plane(0).Select(red => 0.299 * red + 0.587 * (red + 30) + 0.114 * (red + 60))];
        Assert.Equal(luminance, TestFiles.Read(Encode(new PngEncoder()))[0].Pixels);
        Assert.Equal(luminance, TestFiles.Read(Encode(new BmpEncoder()))[0].Pixels);
        Assert.All(Enumerable.Range(0, 65536), grey => Assert.Equal(grey, FrameBuilder.Luminance(grey, grey, grey)));
    }

    [Fact]
    public void A_PNG_gives_the_curve_that_it_declares()
    {
        static (ToneCurve?, bool) Tone(params (string, byte[])[] chunks) =>
            TestFiles.Read(Png(1, 1, [0, 9], 0, chunks)).Select(image => (image.Storage.DeclaredCurve, image.Storage.MayBeCurved)).Single();
        static (string, byte[]) Profile(double exponent) => ("iCCP", [.. "name\0\0"u8, .. TiffBuilder.Deflate(Icc(exponent))]);
        Assert.Equal((null, true), Tone());
        Assert.Equal((null, false), Tone(("gAMA", BigEndian(100_000))));
        Assert.Equal((null, false), Tone(("gAMA", BigEndian(45_455)), Profile(1)));
        Assert.Equal((new ToneCurve(2.2), false), Tone(("gAMA", BigEndian(45_455))));
        Assert.Equal((ToneCurve.Srgb, false), Tone(("gAMA", BigEndian(45_455)), ("sRGB", [0])));
        Assert.Equal((ToneCurve.Srgb, false), Tone(Profile(2.2)));
        Assert.True(TestFiles.Read(Encode(new BmpEncoder()))[0].Storage.MayBeCurved);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_well_formed_PNG_with_too_few_rows_is_refused(int interlace) =>
        TestFiles.AssertRefused(Png(8, 8, new byte[9 * 7], interlace), ImageFileProblem.Corrupt, "too little data");

    [Theory]
    [InlineData(JpegColorType.Luminance)]
    [InlineData(JpegColorType.YCbCrRatio420)]
    [InlineData(JpegColorType.YCbCrRatio444)]
    public void A_JPEG_is_non_linear_and_is_refused_if_its_scan_is_short(JpegColorType colour)
    {
        byte[] file = Encode(new JpegEncoder { ColorType = colour, Quality = 98 }, (x, y) => new L8(Value(x, y, 0)));
        EllipseImage image = TestFiles.Read(file)[0];
        Assert.InRange(image.Pixels.Zip(Plane(0), (a, b) => Math.Abs(a - b)).Max(), 0, 2);
        Assert.Equal(new SampleStorage(0, 255, IsNonLinear: true), image.Storage);
        TestFiles.AssertRefused([.. file[..^12], 0xFF, 0xD9], ImageFileProblem.Corrupt, "too little data");
    }

    [Fact]
    public void A_run_length_bitmap_may_pad_its_rows_but_must_define_every_pixel()
    {
        Assert.Equal([1.0, 2, 3, 9, 9, 9], TestFiles.Read(RunLengthBmp(3, 2, 3, 9, 0, 0, 0, 3, 1, 2, 3, 0, 0, 1))[0].Pixels);
        Assert.Equal([7.0, 7, 7, 9, 9, 9], TestFiles.Read(RunLengthBmp(3, 2, 4, 9, 0, 0, 4, 7, 0, 0, 0, 1))[0].Pixels);
        TestFiles.AssertRefused(RunLengthBmp(3, 2, 3, 9, 0, 1), ImageFileProblem.Corrupt, "undefined");
    }
}
