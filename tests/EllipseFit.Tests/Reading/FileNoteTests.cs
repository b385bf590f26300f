using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Sensing;
using SixLabors.ImageSharp.Formats.Jpeg;
using static EllipseFit.Tests.Reading.SampleFiles;

namespace EllipseFit.Tests.Reading;

public class FileNoteTests
{
    [Theory]
    [InlineData(1, 3, "123456")]
    [InlineData(2, 3, "321654")]
    [InlineData(3, 3, "654321")]
    [InlineData(4, 3, "456123")]
    [InlineData(5, 2, "142536")]
    [InlineData(6, 2, "415263")]
    [InlineData(7, 2, "635241")]
    [InlineData(8, 2, "362514")]
    public void A_frame_is_turned_only_on_request_and_otherwise_gives_a_warning(int orientation, int width, string upright)
    {
        byte[] tiff = new TiffBuilder().Add(3, 2, [[1, 2, 3, 4, 5, 6]], (TiffField.Orientation, orientation)).ToArray();
        Assert.All([tiff, Png(3, 2, [0, 1, 2, 3, 0, 4, 5, 6], 0, ("eXIf", Exif(orientation)))], file =>
        {
            (EllipseImage stored, EllipseImage turned) = (TestFiles.Read(file)[0], ImageFile.Read("test.bin", file, new() { Upright = true }).Single());
            Assert.Equal(("123456", orientation > 1), (string.Concat(stored.Pixels), stored.Notes.Warning?.Contains("-Upright", StringComparison.Ordinal) ?? false));
            Assert.Equal((upright, width, null), (string.Concat(turned.Pixels), turned.Width, turned.Notes.Warning));
        });
    }

    [Fact]
    public void A_JPEG_and_a_WebP_keep_their_orientation_in_EXIF()
    {
        byte[] exif = [.. "Exif\0\0"u8, .. Exif(6)];
        byte[] jpeg = [0xFF, 0xD8, 0xFF, 0xE1, 0, (byte)(exif.Length + 2), .. exif, .. Encode(new JpegEncoder())[2..]];
        byte[] webP = Animations.Riff("RIFF", [.. Animations.WebP(Animations.Story)[8..], .. Animations.Riff("EXIF", Exif(6))]);
        Assert.All([jpeg, webP], file => Assert.Contains("90° clockwise", TestFiles.Read(file)[0].Notes.Warning));
    }

    [Fact]
    public void Pixels_that_are_not_square_give_a_warning_and_no_calibration()
    {
        byte[] tiff = TiffBuilder.Stack(1, (TiffField.XResolution, 100.0), (TiffField.YResolution, 200.0));
        Assert.All([tiff, Png(1, 1, [0, 9], 0, ("pHYs", [.. BigEndian(1), .. BigEndian(2), 0]))], file =>
        {
            Assert.Contains("not square, but 2 times as wide", TestFiles.Read(file)[0].Notes.Warning);
            Assert.Null(TestFiles.Read(file)[0].Calibration);
        });
        Assert.Null(TestFiles.Read(TiffBuilder.Stack(1, (TiffField.XResolution, 72.0), (TiffField.YResolution, 72.009)))[0].Notes.Warning);
    }

    [Fact]
    public void A_thumbnail_keeps_its_number_and_is_passed_over_unless_it_is_named_or_alone()
    {
        static int[] Fitted(TiffBuilder file, int[]? frames = null) => [.. ImageFile.Read("test.bin", file.ToArray(), new(frames) { SkipsThumbnails = true }).Select(image => image.Frame)];
        static TiffBuilder Reduced() => new TiffBuilder().Add(1, 1, [[1]], (TiffField.NewSubfileType, 1));
        TiffBuilder pages = Reduced().Add(2, 1, [[1, 2]]).Add(1, 1, [[1]], (TiffField.SubfileType, 2)).Add(2, 1, [[3, 4]], (TiffField.NewSubfileType, 2));
        Assert.Equal([true, false, true, false], TestFiles.Read(pages.ToArray()).Select(image => image.Notes.IsThumbnail));
        Assert.Equal([[1, 3], [2], [0]], [Fitted(pages), Fitted(pages, [2]), Fitted(Reduced())]);
    }
}
