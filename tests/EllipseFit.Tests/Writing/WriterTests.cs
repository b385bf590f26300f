using System.Text.Json;
using BitMiracle.LibTiff.Classic;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;
using EllipseFit.Tests.Reading;

namespace EllipseFit.Tests.Writing;

public sealed class WriterTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    private string Target => Path.Combine(_folder, "out");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Theory]
    [InlineData(255, 8, SampleFormat.UINT)]
    [InlineData(256, 16, SampleFormat.UINT)]
    [InlineData(-1, 16, SampleFormat.INT)]
    [InlineData(65536, 32, SampleFormat.IEEEFP)]
    [InlineData(0.5, 32, SampleFormat.IEEEFP)]
    [InlineData(double.NaN, 32, SampleFormat.IEEEFP)]
    [InlineData(double.NegativeInfinity, 32, SampleFormat.IEEEFP)]
    [InlineData(4_294_967_295, 32, SampleFormat.UINT)]
    [InlineData(-16_777_217, 32, SampleFormat.INT)]
    [InlineData(0.1, 64, SampleFormat.IEEEFP)]
    [InlineData(1e300, 64, SampleFormat.IEEEFP)]
    public void A_stack_has_the_narrowest_type_that_holds_its_last_value_too(double value, int bits, SampleFormat format)
    {
        EllipseImage[] images = [new(3, 1, [0, 7, 200]), new(1, 1, [3]), new(3, 1, [1, value, 2])];
        Assert.Equal(images.Select(image => image.Pixels), RoundTrip(images).Select(image => image.Pixels));
        using Tiff tiff = Tiff.Open(Target, "r");
        Assert.Equal((3, bits, (int)format), (tiff.NumberOfDirectories(), tiff.GetField(TiffTag.BITSPERSAMPLE)[0].ToInt(), tiff.GetField(TiffTag.SAMPLEFORMAT)[0].ToInt()));
    }

    [Theory]
    [InlineData(uint.MaxValue, '*')]
    [InlineData(1000, '+')]
    public void Each_page_keeps_all_that_a_fit_uses(long classicLimit, char version)
    {
        Camera camera = new() { Gain = 0.46, Offset = 100, ReadNoise = 1.6, Gamma = "sRGB", PixelSize = 0.1, PixelSizeError = 1e-4, Unit = "µm", GainError = 0.01 };
        EllipseImage[] images =
        [
            new ImageSimulator(new Scene { Width = 131, Height = 101, BinHalfWidth = 2 }).Create(1),
            new(1, 1, [5]) { Camera = camera, Calibration = new(0.1, 1 / 3.0, "um", 0.01), Storage = new(0, 4095, IsNonLinear: true) },
            new(1, 1, [255]),
            new(1, 1, [2]) { Storage = new(0, 255) { DeclaredCurve = new(1.8), Step = 0.25 } },
            new(1, 1, [2]) { Storage = new(0, 255) { MayBeCurved = true } },
        ];
        Assert.Equal(images.Select(PageDescription.Of), RoundTrip(images, classicLimit).Select(PageDescription.Of));
        Assert.Equal(images[0].Pixels, ImageFile.ReadFrames(Target).First().Pixels);
        Assert.Equal(version, (char)File.ReadAllBytes(Target)[2]);
    }

    [Fact]
    public void A_description_of_version_1_opens_and_a_newer_one_is_refused()
    {
        const string text = """{"EllipseFit":1,"Highest":255,"IsNonLinear":false,"Foreground":9,"Camera":{"Version":1,"Gamma":2.2}}""";
        EllipseImage image = TestFiles.Read(TiffBuilder.Stack(1, (TiffField.ImageDescription, text)))[0];
        Assert.Equal((9, 2.2, 255), (image.Foreground, (double)image.Camera!.Gamma, image.Storage.Highest));
        TestFiles.AssertRefused(TiffBuilder.Stack(1, (TiffField.ImageDescription, """{"EllipseFit":2}""")), ImageFileProblem.UnsupportedFormat, "newer EllipseFit");
        TestFiles.AssertRefused(TiffBuilder.Stack(1, (TiffField.ImageDescription, text.Replace("2.2", "-1"))), ImageFileProblem.Corrupt, "Gamma");
    }

    [Fact]
    public void A_TIFF_of_release_1_opens_whole()
    {
        EllipseImage[] pages = [.. ImageFile.ReadFrames(Path.Combine(AppContext.BaseDirectory, "Writing", "release-1.tif"))];
        Assert.Equal(new SampleStorage(0, 255) { DeclaredCurve = ToneCurve.Srgb }, pages[1].Storage);
        Assert.Equal((false, false, null), (pages[0].Storage.IsNonLinear, pages[0].Storage.MayBeCurved, pages[0].Storage.Step));
        Assert.Equal((16, 1.0), (pages[0].Width, pages[0].Camera!.Gain));
        Assert.NotNull(pages[0].Truth);
    }

    [Fact]
    public void A_PNG_declares_the_curve_of_its_camera_or_its_file_unless_that_is_in_doubt()
    {
        (ToneCurve?, bool) Tone(SampleStorage storage, Camera? camera = null)
        {
            PngWriter.Write(Target, overwrite: true, new(1, 1, [1]) { Storage = storage, Camera = camera });
            return ImageFile.ReadFrames(Target).Select(image => (image.Storage.DeclaredCurve, image.Storage.MayBeCurved)).Single();
        }

        SampleStorage doubtful = new(0, 255) { MayBeCurved = true };
        Assert.Equal((null, true), Tone(doubtful));
        Assert.Equal((null, false), Tone(doubtful, new() { Gamma = 1 }));
        Assert.Equal((new ToneCurve(1.8), false), Tone(SampleStorage.Unbounded, new() { Gamma = 1.8 }));
        Assert.Equal((new ToneCurve(2.2), false), Tone(new(0, 255) { DeclaredCurve = new(2.2) }));
    }

    [Fact]
    public void A_camera_file_leaves_out_what_is_unknown()
    {
        using JsonDocument json = JsonDocument.Parse(CameraJson.ToText(new Camera { Gain = 0.1 + 0.2 }));
        Assert.Equal(["Version", "Gain"], json.RootElement.EnumerateObject().Select(field => field.Name));
        Assert.Equal(new Camera { Gain = 0.1 + 0.2 }, CameraJson.Read(json.RootElement));
    }

    [Theory]
    [InlineData(255, 255, false)]
    [InlineData(256, 65535, true)]
    public void A_PNG_keeps_its_values_and_whether_they_are_linear(double value, double highest, bool isNonLinear)
    {
        PngWriter.Write(Target, overwrite: false, new(2, 1, [1, value]) { Storage = new(0, highest, isNonLinear) });
        EllipseImage image = ImageFile.ReadFrames(Target).Single();
        Assert.Equal([1, value], image.Pixels);
        Assert.Equal(new SampleStorage(0, highest, isNonLinear), image.Storage);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(-1)]
    [InlineData(65536)]
    [InlineData(double.NaN)]
    public void A_PNG_refuses_what_it_cannot_hold(double value)
    {
        Assert.Contains("(1, 0)", Assert.Throws<ArgumentException>(() => PngWriter.Write(Target, overwrite: false, new(2, 1, [1, value]))).Message);
        Assert.Empty(Directory.GetFiles(_folder));
    }

    [Fact]
    public void A_failed_or_abandoned_write_leaves_the_old_file_and_nothing_else()
    {
        AtomicFile.WriteText(Target, overwrite: false, "old");
        Assert.Throws<IOException>(() => AtomicFile.WriteText(Target, overwrite: false, "new"));
        Assert.Throws<InvalidOperationException>(() => AtomicFile.Write(Target, overwrite: true, stream =>
        {
            stream.WriteByte(1);
            throw new InvalidOperationException();
        }));
        using (TiffStackWriter writer = new(Target, overwrite: true))
        {
            writer.Add(new(1, 1, [1]));
        }

        Assert.Equal([Target], Directory.GetFiles(_folder));
        Assert.Equal("old", File.ReadAllText(Target));
        AtomicFile.WriteText(Target, overwrite: true, "new");
        Assert.Equal("new", File.ReadAllText(Target));
    }

    [Fact]
    public void A_file_that_appears_meanwhile_is_not_replaced()
    {
        Assert.Throws<IOException>(() => AtomicFile.Write(Target, overwrite: false, _ => File.WriteAllText(Target, "theirs")));
        Assert.Equal("theirs", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder))));
    }

    private EllipseImage[] RoundTrip(EllipseImage[] images, long classicLimit = uint.MaxValue)
    {
        using (TiffStackWriter writer = new(Target, overwrite: false) { ClassicLimit = classicLimit })
        {
            Array.ForEach(images, image => writer.Add(image));
            writer.Commit();
        }

        Assert.Equal([Target], Directory.GetFiles(_folder));
        return [.. ImageFile.ReadFrames(Target)];
    }
}
