using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Reading;

public sealed class ImageFileTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void The_content_chooses_the_reader_and_nothing_is_read_until_asked()
    {
        string path = Path.Combine(_folder, "größe [1].png");
        IEnumerable<EllipseImage> frames = ImageFile.ReadFrames(path);
        File.WriteAllBytes(path, TiffBuilder.Stack(2));
        Assert.Equal([(path, 0), (path, 1)], frames.Select(image => (image.Source!, image.Frame)));
    }

    [Theory]
    [InlineData("missing.tif", ImageFileProblem.NotFound)]
    [InlineData("missing/a.tif", ImageFileProblem.NotFound)]
    [InlineData("empty.tif", ImageFileProblem.Empty)]
    [InlineData("", ImageFileProblem.Unreadable)]
    public void What_cannot_be_opened_is_named(string name, ImageFileProblem problem)
    {
        File.WriteAllBytes(Path.Combine(_folder, "empty.tif"), []);
        ImageFileException error = Assert.Throws<ImageFileException>(() => ImageFile.ReadFrames(Path.Combine(_folder, name)).ToList());
        Assert.Equal(problem, error.Problem);
        Assert.Contains(_folder, error.Message);
    }

    [Fact]
    public void Cancelling_stops_between_frames()
    {
        string path = Path.Combine(_folder, "stack.tif");
        File.WriteAllBytes(path, TiffBuilder.Stack(3));
        using CancellationTokenSource stop = new();
        using IEnumerator<EllipseImage> frames = ImageFile.ReadFrames(path, cancellation: stop.Token).GetEnumerator();
        Assert.True(frames.MoveNext());
        stop.Cancel();
        Assert.Throws<OperationCanceledException>(() => frames.MoveNext());
    }

    [Fact]
    public void Chosen_frames_come_once_in_order_and_a_missing_one_is_an_error()
    {
        (List<EllipseImage> frames, ImageFileException? error) = TestFiles.ReadUntilError(TiffBuilder.Stack(4), [3, 9, 1, 3]);
        Assert.Equal([(1, 1.0), (3, 3.0)], frames.Select(frame => (frame.Frame, frame.Pixels[0])));
        Assert.Contains("no frame 9; it has frames 0 to 3", error?.Message);
        TestFiles.AssertRefused(TiffBuilder.Stack(1), ImageFileProblem.FrameNotFound, "count from 0", [-1]);
        TestFiles.AssertRefused(TiffBuilder.Stack(1), ImageFileProblem.ChannelNotFound, "only channel 0", channel: 1);
    }

    [Theory]
    [InlineData(0, "8BPS", "Photoshop document, which is not supported. Convert")]
    [InlineData(0, "#EXTM3U\n#EXTINF:1,\nother.mkv\n", "it is text")]
    [InlineData(0, "ffconcat version 1.0\nfile other.mkv\n", "it is text")]
    [InlineData(4, "ftypheic", "HEIC")]
    [InlineData(0, "ZISRAWFILE", "CZI")]
    [InlineData(0, "\u00da\u00ce\u00be\n", "ND2")]
    [InlineData(0, "p\0\0\0", "LIF")]
    [InlineData(128, "DICM", "DICOM")]
    [InlineData(0, "FUJIFILMCCD-RAW", "camera raw")]
    [InlineData(0, "\u001f\u008b\b", "gzip")]
    [InlineData(0, "%PDF-1.7", "PDF")]
    [InlineData(0, "version https://git-lfs.github.com/spec/v1\n", "git lfs pull")]
    [InlineData(0, "BMI,Height,Weight\n21,180,70\n", "it is text")]
    [InlineData(9, "", "not an image")]
    public void Other_formats_are_refused_by_name(int offset, string signature, string name) =>
        TestFiles.AssertRefused([.. new byte[offset], .. SampleFiles.Latin1(signature)], ImageFileProblem.UnsupportedFormat, name);
}
