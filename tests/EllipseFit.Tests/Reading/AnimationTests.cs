using EllipseFit.Imaging.Reading;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Gif;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.PixelFormats;
using static EllipseFit.Tests.Reading.SampleFiles;

namespace EllipseFit.Tests.Reading;

public class AnimationTests
{
    [Fact]
    public void Frames_are_painted_over_what_is_left_of_the_earlier_ones() =>
        Assert.All([Animations.Png(Animations.Story), Animations.Gif(Animations.Story), Animations.WebP(Animations.Story)], file =>
        {
            Assert.Equal([[10.0, 20, 30, 40], [10, 20, 30, 50], [60, 20, 0, 0]], TestFiles.Read(file).Select(image => image.Pixels));
            Assert.Equal([60.0, 20, 0, 0], Assert.Single(TestFiles.Read(file, [2], channel: 0)).Pixels);
            Assert.True(TestFiles.Read(file)[0].Storage.MayBeCurved);
        });

    [Fact]
    public void A_frame_may_bring_back_what_was_under_it()
    {
        Stroke[] strokes = [new(0, [1, 2, 3, 4]), new(1, [7, 7], 2), new(0, [9])];
        Assert.All([Animations.Png(strokes), Animations.Gif(strokes)], file => Assert.Equal([9.0, 2, 3, 4], TestFiles.Read(file)[2].Pixels));
    }

    [Fact]
    public void A_frame_outside_its_canvas_is_refused()
    {
        Stroke[] strokes = [new(0, [1, 2, 3, 4]), new(2, [7, 7, 7])];
        Assert.All([Animations.Png(strokes), Animations.Gif(strokes), Animations.WebP(strokes)], file => TestFiles.AssertRefused(file, ImageFileProblem.Corrupt, "outside"));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(200)]
    public void A_GIF_reads_as_the_library_that_wrote_it_reads_it(int levels)
    {
        // Enough noise to fill the table of codes several times.
        Random random = new(levels);
        using Image<L8> noise = Image.LoadPixelData<L8>([.. Enumerable.Range(0, 300 * 200).Select(_ => new L8((byte)(random.Next(levels) * (255 / levels))))], 300, 200);
        using MemoryStream file = new();
        noise.Save(file, new GifEncoder());
        using Image<Rgba32> read = Image.Load<Rgba32>(file.ToArray());
        Assert.Equal(Enumerable.Range(0, 300 * 200).Select(i => (double)read[i % 300, i / 300].G), TestFiles.Read(file.ToArray(), channel: 1)[0].Pixels);
    }

    [Theory]
    [InlineData(WebpFileFormatType.Lossless, 0)]
    [InlineData(WebpFileFormatType.Lossy, 6)]
    public void A_WebP_is_read_and_is_refused_if_its_codes_end_early(WebpFileFormatType kind, double loss)
    {
        byte[] grey = Disc.Bytes(20, 200);
        byte[] file = Encode(new WebpEncoder { FileFormat = kind, Quality = 100 }, (x, y) => new L8(grey[y * Disc.Side + x]));
        Assert.InRange(TestFiles.Read(file)[0].Pixels.Select((value, i) => Math.Abs(value - grey[i / Width * Disc.Side + i % Width])).Max(), 0, loss);

        byte[] cut = Animations.Riff("RIFF", [.. "WEBP"u8, .. Animations.Riff(kind == WebpFileFormatType.Lossy ? "VP8 " : "VP8L", file[20..^40])]);
        TestFiles.AssertRefused(cut, ImageFileProblem.Corrupt, "damaged");
    }
}
