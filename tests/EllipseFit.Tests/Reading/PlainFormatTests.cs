using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;
using static EllipseFit.Tests.Reading.SampleFiles;

namespace EllipseFit.Tests.Reading;

public class PlainFormatTests
{
    internal const string Primary = "SIMPLE=T BITPIX=8 NAXIS=0";

    [Theory]
    [InlineData("P1\n# note\n3 1\n10 1", 1, new double[] { 1, 0, 1 })]
    [InlineData("P2 3 1 # note\r\n1000\r\n0\t7  1000\r\n", 1000, new double[] { 0, 7, 1000 })]
    [InlineData("P2 1 1 255 26", 255, new double[] { 26 })]
    [InlineData("P3 1 1 9 4 4 4\n", 9, new double[] { 4 })]
    [InlineData("P4 3 2\n\u00a0@", 1, new double[] { 1, 0, 1, 0, 1, 0 })]
    [InlineData("P5 2 1 255\n\n#", 255, new double[] { 10, 35 })]
    [InlineData("P5\r\n2 1\r\n255\r\nAB", 255, new double[] { 65, 66 })]
    [InlineData("P5 1 1 1023\n\u0003\u00ff", 1023, new double[] { 1023 })]
    [InlineData("P6 1 1 255\nd\0\0", 255, new double[] { 0.299 * 100 })]
    public void Netpbm_gives_the_stored_values(string text, double highest, double[] pixels)
    {
        EllipseImage image = Assert.Single(TestFiles.Read(Latin1(text)));
        Assert.Equal(pixels, image.Pixels);
        Assert.Equal(new SampleStorage(0, highest) { MayBeCurved = text[1] is '3' or '6' }, image.Storage);
    }

    [Theory]
    [InlineData("P2 2 1 255 7 25", ImageFileProblem.Truncated, "line break")]
    [InlineData("P2 2 1 255 7 256\n", ImageFileProblem.Corrupt, "above the maximum")]
    [InlineData("P2 2 1 255 7 1.5\n", ImageFileProblem.Corrupt, "whole number")]
    [InlineData("P2 2 1 255 1 2 3\n", ImageFileProblem.Corrupt, "more values")]
    [InlineData("P5 1 1 70000\nabc", ImageFileProblem.Corrupt, "65535")]
    public void Doubtful_Netpbm_is_refused(string text, ImageFileProblem problem, string cause) => TestFiles.AssertRefused(Latin1(text), problem, cause);

    [Fact]
    public void Netpbm_images_in_a_row_are_frames() =>
        Assert.Equal([[65.0], [3.0]], TestFiles.Read(Latin1("P2 1 1 9 1\nP5 1 1 255\nAP2 1 1 9 3\n"), [1, 2]).Select(image => image.Pixels));

    [Fact]
    public void FITS_applies_its_scaling_and_blanks()
    {
        EllipseImage image = TestFiles.Read(Fits("SIMPLE=T BITPIX=16 NAXIS=2 NAXIS1=1 NAXIS2=3 BSCALE=2.0D0 BZERO=10 BLANK=5", 0xFF, 0xFF, 0, 5, 1, 0))[0];
        Assert.Equal([8, double.NaN, 522], image.Pixels);
        Assert.Equal(new SampleStorage(-65526, 65544) { Step = 2 }, image.Storage);
    }

    [Fact]
    public void FITS_keeps_small_unsigned_64_bit_values() =>
        Assert.Equal([7.0], TestFiles.Read(Fits("SIMPLE=T BITPIX=64 NAXIS=2 NAXIS1=1 NAXIS2=1 BZERO=9223372036854775808", 0x80, 0, 0, 0, 0, 0, 0, 7))[0].Pixels);

    [Fact]
    public void FITS_frames_run_through_cubes_and_extensions_and_pass_over_tables()
    {
        byte[] file =
        [
            .. Fits(Primary),
            .. Fits("XTENSION='IMAGE' BITPIX=8 NAXIS=4 NAXIS1=1 NAXIS2=1 NAXIS3=2 NAXIS4=2 PCOUNT=0 GCOUNT=1", 1, 2, 3, 4),
            .. Fits("XTENSION='BINTABLE' BITPIX=8 NAXIS=2 NAXIS1=10 NAXIS2=10 PCOUNT=3000 GCOUNT=1", new byte[3100]),
            .. Fits("XTENSION='IMAGE' BITPIX=-32 NAXIS=2 NAXIS1=1 NAXIS2=1", 0x3F, 0xC0, 0, 0),
        ];
        Assert.Equal([1, 2, 3, 4, 1.5], TestFiles.Read(file).Select(image => image.Pixels[0]));
        Assert.Equal(5, TestFiles.Read(file[..^2876]).Count);
    }

    [Fact]
    public void A_stale_NEXTEND_is_no_truncation() =>
        Assert.Equal([7.0], Assert.Single(TestFiles.Read(Fits("SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=1 NAXIS2=1 NEXTEND=3", 7))).Pixels);

    [Fact]
    public void FITS_without_a_plain_image_says_why()
    {
        TestFiles.AssertRefused(Fits(Primary), ImageFileProblem.UnsupportedFormat, "no image");
        TestFiles.AssertRefused(Fits(Primary + " NEXTEND=1"), ImageFileProblem.Truncated, "NEXTEND");
        TestFiles.AssertRefused([.. Fits(Primary), .. Fits("XTENSION='BINTABLE' BITPIX=8 NAXIS=2 NAXIS1=8 NAXIS2=0 ZIMAGE=T ZBITPIX=8 ZNAXIS=2 ZNAXIS1=1 ZNAXIS2=1 ZCMPTYPE='PLIO_1'")], ImageFileProblem.UnsupportedFormat, "funpack");
    }
}
