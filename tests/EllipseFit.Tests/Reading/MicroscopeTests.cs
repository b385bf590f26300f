using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Sensing;
using static EllipseFit.Tests.Reading.ArrayFiles;

namespace EllipseFit.Tests.Reading;

public class MicroscopeTests
{
    internal const string Fei = "[Beam]\r\nScan=EScan\r\n[Scan]\r\nPixelWidth=2.5e-009\r\nPixelHeight=5e-009\r\n[Image]\r\nResolutionY=48\r\n[PrivateFei]\r\nDatabarHeight=16\r\n";

    [Theory]
    [InlineData(3, false)]
    [InlineData(3, true)]
    [InlineData(4, false)]
    public void Digital_Micrograph_gives_its_planes_and_pixel_size_but_no_thumbnail_or_spectrum(int version, bool isBigEndian)
    {
        List<EllipseImage> planes = TestFiles.Read(new DmFile(version, isBigEndian).Build([2, 1, 2], [1, 0, 2, 0, 3, 0, 4, 0], unit: "µm"));
        Assert.Equal([[1.0, 2], [3, 4]], planes.Select(plane => plane.Pixels.Select(value => value / (isBigEndian ? 256 : 1))));
        Assert.Equal(new PixelScale(0.1, 0.2, "um"), planes[1].Calibration);
    }

    [Fact]
    public void Digital_Micrograph_may_hold_colours_or_what_is_no_picture_of_an_object()
    {
        DmFile dm = new(4);
        Assert.Equal([30.0], TestFiles.Read(dm.Build([1, 1], [10, 20, 30, 0], 23, 3), channel: 0)[0].Pixels);
        Assert.Null(TestFiles.Read(dm.Build([1, 1], [1, 0], unit: "1/nm"))[0].Calibration);
        TestFiles.AssertRefused(dm.Build([1, 1], new byte[8], 3, 6), ImageFileProblem.UnsupportedFormat, "complex");
        TestFiles.AssertRefused(dm.Build([2, 2], [1, 0]), ImageFileProblem.Corrupt, "not of the size");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MRC_gives_its_sections_after_the_extended_header_with_or_without_its_mark(bool isBigEndian) => Assert.All(["MAP ", "\0\0\0\0"], mark =>
    {
        byte[] file = Mrc(6, 2, Count(28), isBigEndian, (92, 4), (28, 3), (32, 2), (40, 15f), (44, 20f));
        SampleFiles.Latin1(mark).CopyTo(file, 208);
        List<EllipseImage> sections = TestFiles.Read(file);
        Assert.Equal((2, isBigEndian ? 16 * 256 + 17 : 17 * 256 + 16), (sections.Count, sections[1].Pixels[0]));
        Assert.Equal(new PixelScale(0.5, 1, "nm"), sections[1].Calibration);
    });

    [Fact]
    public void MRC_bytes_are_signed_unless_the_header_says_otherwise()
    {
        static double First(params (int, object)[] fields) => TestFiles.Read(Mrc(0, 1, [200, 0, 0, 0, 0, 0], false, fields))[0].Pixels[0];
        Assert.Equal([-56, 200, 200, -56], [First((108, 20140)), First((80, 200f)), First((108, 20140), (152, 1_146_047_817)), First((152, 1_146_047_817), (156, 1))]);
        Assert.Equal([1.0, 2, 3, 4, 5, 6], TestFiles.Read(Mrc(101, 1, [0x21, 0x03, 0x54, 0x06]))[0].Pixels);
        Assert.Null(TestFiles.Read(Mrc(0, 1, Count(6), false, (28, 3), (32, 2), (40, 3f), (44, 2f)))[0].Calibration);
        TestFiles.AssertRefused(Mrc(4, 1, Count(48)), ImageFileProblem.UnsupportedFormat, "complex");
    }

    [Theory]
    [InlineData("0\r\n0\r\n0\r\n7.343750e-009\r\nFIB Pixel Size = 1.0 nm\r\nPixel Size = 7.344 nm\r\n", 7.34375 * 256)]
    [InlineData("AP_PIXEL_SIZE\r\nPixel Size = 1.5 µm\r\n", 1500 * 256)]
    [InlineData("Image Pixel Size = 500 pm\r\n", 0.5)]
    public void Zeiss_gives_the_pixel_of_an_image_1024_wide(string text, double nanometres) =>
        Assert.Equal(nanometres, TestFiles.Read(TiffBuilder.Stack(1, (TiffField.Zeiss, SampleFiles.Latin1(text))))[0].Calibration!.ConvertTo("nm").PixelWidth, 1e-6);

    [Fact]
    public void FEI_gives_its_pixel_size_and_its_data_bar_is_not_searched()
    {
        byte[] bar = [.. Enumerable.Range(0, 16 * Disc.Side).Select(i => (byte)(double.Hypot(i % Disc.Side % 16 - 8, i / Disc.Side - 8) < 5 ? 255 : 0))];
        byte[] pixels = [.. Disc.Bytes(60, 120), .. bar];
        EllipseImage image = TestFiles.Read(new TiffBuilder().Add(Disc.Side, 64, [pixels], (TiffField.Fei, Fei)).ToArray())[0];
        Assert.Equal(new PixelScale(2.5, 5, "nm"), image.Calibration);
        Assert.Equal(pixels.Select(value => (double)value), image.GetPixels());
        Assert.Equal(Disc.Radius, Assert.Single(EllipseFit.Detection.EllipseFinder.Find(image)).SemiMajorAxis, 0.1);
        Assert.Null(TestFiles.Read(new TiffBuilder().Add(Disc.Side, Disc.Side, [Disc.Bytes(60, 120)], (TiffField.Fei, Fei)).ToArray())[0].Fitted);
    }
}
