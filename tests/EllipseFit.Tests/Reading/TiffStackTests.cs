using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;
using static EllipseFit.Imaging.Reading.Tiff.TiffField;

namespace EllipseFit.Tests.Reading;

public class TiffStackTests
{
    internal const string Hyperstack = "ImageJ=1.54f\nimages=12\nchannels=2\nslices=3\nframes=2\nhyperstack=true\n";

    internal static string Ome(string pixels, string inside = "<TiffData/>") =>
        $"""<?xml version="1.0"?><OME xmlns="urn:ome" UUID="urn:a"><Image><Pixels {pixels}>{inside}</Pixels></Image></OME>""";

    /// <summary>Five planes after one directory, each filled with its own number.</summary>
    internal static TiffBuilder Contiguous(string description) =>
        new TiffBuilder().Add(4, 2, [new byte[8]], (ImageDescription, description)).Append([.. Enumerable.Range(8, 32).Select(i => (byte)(i / 8))]);

    [Fact]
    public void An_ImageJ_hyperstack_gives_positions_and_keeps_frame_numbers()
    {
        byte[] file = TiffBuilder.Stack(12, (ImageDescription, Hyperstack));
        Assert.Equal(
            [(1, 1, 0, 0), (3, 1, 1, 0), (5, 1, 2, 0), (7, 1, 0, 1), (9, 1, 1, 1), (11, 1, 2, 1)],
            TestFiles.Read(file, channel: 1).Select(Position));
        Assert.Equal([3.0], TestFiles.Read(file, [2, 3], channel: 1).Select(image => image.Pixels[0]));
        TestFiles.AssertRefused(file, ImageFileProblem.ChannelNotFound, "channels 0 to 1", channel: 2);
        TestFiles.AssertRefused(file, ImageFileProblem.ChannelNotFound, "none of the chosen frames", [0, 2], channel: 1);
    }

    [Theory]
    [InlineData("ImageJ=1.54f\nimages=5\nslices=5\n", 0)]
    [InlineData("ImageJ=1.54f\nimages=5\nslices=5\n", 10_000)]
    [InlineData("{\"shape\": [5, 2, 4], \"truncated\": true}", 0)]
    [InlineData("{\"shape\": [5, 2, 4]}", 10_000)]
    public void Planes_without_directories_are_read_up_to_a_cut(string description, int lostDirectory)
    {
        byte[] file = Contiguous(description).Link(lostDirectory).ToArray();
        (List<EllipseImage> frames, ImageFileException? error) = TestFiles.ReadUntilError(file);
        Assert.Equal([0.0, 1, 2, 3, 4], frames.Select(frame => frame.Pixels[^1]));
        Assert.Equal(lostDirectory == 0 ? null : ImageFileProblem.Truncated, error?.Problem);

        (frames, error) = TestFiles.ReadUntilError(file[..^9]);
        Assert.Equal((3, ImageFileProblem.Truncated), (frames.Count, error?.Problem));
    }

    [Fact]
    public void A_description_that_counts_too_many_images_makes_no_frames_of_other_bytes()
    {
        byte[] file = new TiffBuilder().Add(4, 2, [new byte[8]], (ImageDescription, "ImageJ=1.54f\nimages=9\n")).Add(4, 2, [new byte[8]]).Append(new byte[100]).ToArray();
        Assert.Equal(2, TestFiles.Read(file).Count);
    }

    [Theory]
    [InlineData("unit=micron", 4, 2, 0.25, 0.5, "um")]
    [InlineData("unit=\\u00B5m", 4, 4, 0.25, 0.25, "um")]
    [InlineData("unit=µm\nyunit=nm", 4, 0.002, 0.25, 0.5, "um")]
    [InlineData("unit=cm", 20, 20, 0.5, 0.5, "mm")]
    [InlineData("unit=inch", 254, 254, 0.1, 0.1, "mm")]
    [InlineData("unit=inch", 72, 72, 0, 0, null)]
    [InlineData("unit=cm", 37.7953, 37.7953, 0, 0, null)]
    [InlineData("unit=pixel", 1, 1, 0, 0, null)]
    [InlineData("unit=um", 0, 0, 0, 0, null)]
    [InlineData("", 300, 300, 0, 0, null)]
    public void ImageJ_calibration_is_read(string lines, double x, double y, double width, double height, string? unit)
    {
        byte[] file = TiffBuilder.Stack(2, (ImageDescription, $"ImageJ=1.54f\n{lines}\n"), (XResolution, x), (YResolution, y));
        AssertScale(unit is null ? null : new(width, height, unit), TestFiles.Read(file)[1].Calibration);
    }

    [Theory]
    [InlineData(3, 20_000, 0.5)]
    [InlineData(2, 50_800, 0.5)]
    [InlineData(2, 2, 0.5)]
    [InlineData(2, 300, 0)]
    public void ImageJs_unit_does_not_overrule_a_resolution_per_centimetre_or_inch(int resolutionUnit, double resolution, double size)
    {
        EllipseImage image = TestFiles.Read(TiffBuilder.Stack(1, (ImageDescription, "ImageJ=1.54f\nunit=um\n"), (XResolution, resolution), (ResolutionUnit, resolutionUnit)))[0];
        AssertScale(size == 0 ? null : new(size, size, "um"), image.Calibration);
        Assert.Equal(size == 0, image.Notes.Warning is not null);
    }

    [Fact]
    public void A_renamed_OME_TIFF_keeps_its_channels_unless_it_is_one_of_several()
    {
        static byte[] File(string second) => TiffBuilder.Stack(2, (ImageDescription, Ome("""DimensionOrder="XYCZT" SizeC="2" """, $"""
            <TiffData IFD="0"><UUID FileName="old.tif">urn:b</UUID></TiffData><TiffData IFD="1" FirstC="1"><UUID FileName="{second}">urn:b</UUID></TiffData>
            """).Replace(" UUID=\"urn:a\"", "")));
        Assert.Equal([(1, 1, 0, 0)], TestFiles.Read(File("old.tif"), channel: 1).Select(Position));
        TestFiles.AssertRefused(File("other.tif"), ImageFileProblem.ChannelNotFound, "cannot be told apart", channel: 0);
    }

    [Fact]
    public void OME_metadata_may_lie_in_a_companion_in_the_same_folder()
    {
        string folder = Directory.CreateTempSubdirectory().FullName;
        try
        {
            string path = Path.Combine(folder, "renamed.tif");
            File.WriteAllBytes(path, TiffBuilder.Stack(2, (ImageDescription, """<OME UUID="urn:c"><BinaryOnly MetadataFile="../set.companion.ome"/></OME>""")));
            Assert.Contains("not beside it", ImageFile.ReadFrames(path).First().Notes.Warning);
            File.WriteAllText(Path.Combine(folder, "set.companion.ome"), Ome("""DimensionOrder="XYCZT" SizeC="2" SizeT="2" PhysicalSizeX="0.2" """, """
                <TiffData PlaneCount="2"><UUID FileName="t0.tif">urn:b</UUID></TiffData><TiffData FirstT="1" PlaneCount="2"><UUID FileName="t1.tif">urn:c</UUID></TiffData>
                """));
            EllipseImage image = ImageFile.ReadFrames(path, channel: 1).Single();
            Assert.Equal(((1, 1, 0, 1), 0.2), (Position(image), image.Calibration!.PixelWidth));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    [Fact]
    public void A_resolution_alone_is_no_calibration() =>
        Assert.Null(TestFiles.Read(TiffBuilder.Stack(1, (XResolution, 300.0), (YResolution, 300.0), (ResolutionUnit, 2)))[0].Calibration);

    [Fact]
    public void ImageJ_signed_16_bit_data_keeps_its_stored_values()
    {
        byte[] file = new TiffBuilder().Add(1, 1, [[1, 0x80]], (BitsPerSample, 16), (ImageDescription, "ImageJ=1.54f\ncf=0\nc0=-32768.0\nc1=1.0\n")).ToArray();
        Assert.Equal([32769.0], TestFiles.Read(file)[0].Pixels);
    }

    [Fact]
    public void OME_gives_its_own_order_and_pixel_size()
    {
        const string pixels = """DimensionOrder="XYTCZ" SizeC="2" SizeZ="2" SizeT="2" PhysicalSizeX="0.1" PhysicalSizeY="200" PhysicalSizeYUnit="nm" """;
        List<EllipseImage> frames = TestFiles.Read(TiffBuilder.Stack(8, (ImageDescription, Ome(pixels))), channel: 1);
        Assert.Equal([(2, 1, 0, 0), (3, 1, 0, 1), (6, 1, 1, 0), (7, 1, 1, 1)], frames.Select(Position));
        AssertScale(new(0.1, 0.2, "um"), frames[3].Calibration);
    }

    [Fact]
    public void OME_planes_may_be_shuffled_or_in_other_files_and_outrank_the_ImageJ_description()
    {
        const string planes = """
            <TiffData IFD="0" FirstC="1" FirstT="1"><UUID FileName="renamed.tif">urn:a</UUID></TiffData>
            <TiffData IFD="0" FirstC="0" FirstT="0"><UUID FileName="test.bin">urn:b</UUID></TiffData>
            <TiffData IFD="1" FirstC="0" FirstT="1"/>
            """;
        byte[] file = TiffBuilder.Stack(2, (ImageDescription, Ome("""DimensionOrder="XYCZT" SizeC="2" SizeZ="1" SizeT="2" """, planes)), (ImageDescription, Hyperstack));
        Assert.Equal([(0, 1, 0, 1), (1, 0, 0, 1)], TestFiles.Read(file).Select(Position));
    }

    [Fact]
    public void OME_that_cannot_be_read_gives_the_frames_but_no_channel_and_then_an_error()
    {
        byte[] file = TiffBuilder.Stack(2, (ImageDescription, """<!DOCTYPE OME [<!ENTITY a "b">]><OME>&a;</OME>"""));
        TestFiles.AssertRefused(file, ImageFileProblem.Corrupt, "OME description");
        Assert.Equal(2, TestFiles.ReadUntilError(file).Frames.Count);
        Assert.Empty(TestFiles.ReadUntilError(file, channel: 0).Frames);
    }

    [Fact]
    public void Micro_Manager_pages_say_their_own_position()
    {
        TiffBuilder builder = new();
        foreach ((int channel, int slice) in new[] { (0, 0), (0, 1), (1, 0) })
        {
            string tags = $$"""{"ChannelIndex":{{channel}},"SliceIndex":"{{slice}}","FrameIndex":0}""";
            builder.Add(1, 1, [[0]], (ImageDescription, Hyperstack + "unit=um\n"), (MicroManager, tags), (XResolution, 20_000.0), (ResolutionUnit, 3));
        }

        List<EllipseImage> frames = TestFiles.Read(builder.ToArray(), channel: 0);
        Assert.Equal([(0, 0, 0, 0), (1, 0, 1, 0)], frames.Select(Position));
        AssertScale(new(0.0005, 0.0005, "mm"), frames[0].Calibration);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(4)]
    public void A_loop_gives_each_page_once_and_then_an_error(int target)
    {
        TiffBuilder builder = new();
        for (byte page = 0; page < 5; page++)
        {
            builder.Add(1, 1, [[page]]);
        }

        (List<EllipseImage> frames, ImageFileException? error) = TestFiles.ReadUntilError(builder.Link(builder.DirectoryOffsets[target]).ToArray());
        Assert.Equal([0.0, 1, 2, 3, 4], frames.Select(frame => frame.Pixels[0]));
        Assert.Contains("loop", error?.Message);
    }

    [Fact]
    public void Skipped_frames_are_not_decoded()
    {
        byte[] file = new TiffBuilder().Add(4, 2, [[1, 2, 3]], (Compression, 8)).Add(1, 1, [[7]]).Add(1, 1, [[0]], (Compression, 50000)).ToArray();
        Assert.Equal([7.0], Assert.Single(TestFiles.Read(file, [1])).Pixels);
    }

    [Fact]
    public void A_compressed_page_is_found_beyond_what_LibTiff_can_count()
    {
        TiffBuilder builder = new();
        for (int page = 0; page < 33_000; page++)
        {
            builder.Add(1, 1, [[0, (byte)page]], (Compression, 32773));
        }

        Assert.Equal([32_999 % 256], TestFiles.Read(builder.ToArray(), [32_999])[0].Pixels);
    }

    private static (int, int, int, int) Position(EllipseImage image) => (image.Frame, image.Channel!.Value, image.Slice!.Value, image.TimePoint!.Value);

    private static void AssertScale(PixelScale? expected, PixelScale? actual)
    {
        Assert.Equal(expected?.Unit, actual?.Unit);
        Assert.Equal(expected?.PixelWidth ?? 0, actual?.PixelWidth ?? 0, 1e-12);
        Assert.Equal(expected?.PixelHeight ?? 0, actual?.PixelHeight ?? 0, 1e-12);
    }
}
