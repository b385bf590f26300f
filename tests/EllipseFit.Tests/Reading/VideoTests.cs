using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Video;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Reading;

public sealed class VideoTests : IDisposable
{
    private const int Side = 16;

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [VideoFact]
    public void Every_frame_comes_once_at_the_files_own_depth_whatever_its_time_or_name()
    {
        byte[][] frames = [.. Enumerable.Range(0, 4).Select(frame => Noise(frame, 2).Select((value, i) => i % 2 == 0 ? value : (byte)(value & 15)).ToArray())];
        string path = Write("-i [1] 'a b' $x;%d größe.mkv", "gray12le", frames, "-c:v", "ffv1", "-vf", "setpts=N*N*9");
        EllipseImage[] images = [.. ImageFile.ReadFrames(path)];
        Assert.Equal(frames.Select(frame => frame.Chunk(2).Select(pair => pair[0] + 256.0 * pair[1])), images.Select(image => image.Pixels));
        Assert.Equal(new SampleStorage(0, 4095) { MayBeCurved = true }, images[0].Storage);
        Assert.Equal(images[2].Pixels, ImageFile.ReadFrames(path, [2]).Single().Pixels);
    }

    [VideoFact]
    public void Colours_can_be_picked_and_luma_runs_from_black_to_white()
    {
        byte[] rgb = Noise(1, 3);
        Assert.Equal(rgb.Where((_, i) => i % 3 == 0).Select(red => (double)red), ImageFile.ReadFrames(Write("rgb.mkv", "rgb24", [rgb], "-c:v", "ffv1"), channel: 0).Single().Pixels);

        byte[] yuv = [16, 235, 89, 3, .. Enumerable.Repeat((byte)128, 3 * Side * Side - 4)];
        Assert.Equal([0.0, 255, 85, 0], ImageFile.ReadFrames(Write("yuv.avi", "yuv444p", [yuv], "-c:v", "ffv1")).Single().Pixels[..4]);
    }

    [VideoFact]
    public void A_cut_video_gives_only_true_frames_and_then_an_error() => Assert.All(["cut.mkv", "cut.avi", "cut.y4m"], name =>
    {
        byte[][] frames = [.. Enumerable.Range(0, 40).Select(frame => Noise(frame, 1))];
        string path = Write(name, "gray", frames, name == "cut.y4m" ? [] : ["-c:v", "ffv1"]);
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^3000]);
        int count = 0;
        ImageFileException error = Assert.Throws<ImageFileException>(() =>
        {
            foreach (EllipseImage image in ImageFile.ReadFrames(path))
            {
                Assert.Equal(frames[count++].Select(value => (double)value), image.Pixels);
            }
        });
        Assert.Equal(ImageFileProblem.Truncated, error.Problem);
        Assert.InRange(count, 1, 39);
    });

    [VideoFact]
    public void A_mutated_video_gives_frames_of_its_size_or_a_file_error()
    {
        string path = Write("mutated.mov", "gray", [Noise(0, 1), Noise(1, 1)], "-c:v", "png");
        byte[] whole = File.ReadAllBytes(path);
        Assert.All(Enumerable.Range(0, 8), seed =>
        {
            Random random = new(seed);
            File.WriteAllBytes(path, [.. whole.Select((value, i) => i >= 12 && random.Next(300) == 0 ? (byte)random.Next(256) : value)]);
            Exception? error = Record.Exception(() => Assert.All(ImageFile.ReadFrames(path).ToList(), image => Assert.Equal(Side, image.Width)));
            Assert.True(error is null or ImageFileException, error?.ToString());
        });
    }

    [VideoFact]
    public void A_frame_of_another_size_is_not_scaled()
    {
        string[] parts = [.. ((int[])[Side, 2 * Side]).Select(side => Write($"{side}.m2v", "gray", [Noise(0, 1), Noise(1, 1), Noise(2, 1)], "-s", $"{side}x{side}"))];
        File.WriteAllBytes(parts[0], [.. parts.SelectMany(File.ReadAllBytes)]);
        Assert.Contains("size of its frames changes", Assert.Throws<ImageFileException>(() => ImageFile.ReadFrames(parts[0]).ToList()).Message);
    }

    [VideoFact]
    public void A_playlist_in_a_videos_disguise_reaches_no_other_file()
    {
        Write("other.mkv", "gray", [Noise(0, 1)], "-c:v", "ffv1");
        string path = Path.Combine(_folder, "list.m3u8");
        File.WriteAllText(path, "FLV\u0001\nffconcat version 1.0\nfile other.mkv\n");
        Assert.Throws<ImageFileException>(() => ImageFile.ReadFrames(path).First());
    }

    [VideoFact]
    public void A_reader_that_stops_early_lets_go_of_the_file()
    {
        string path = Write("long.mkv", "gray", Enumerable.Range(0, 600).Select(frame => Noise(frame, 1)), "-c:v", "ffv1");
        using CancellationTokenSource stop = new();
        using (IEnumerator<EllipseImage> frames = ImageFile.ReadFrames(path, cancellation: stop.Token).GetEnumerator())
        {
            Assert.True(frames.MoveNext());
            stop.Cancel();
            Assert.Throws<OperationCanceledException>(() => frames.MoveNext());
        }

        File.Open(path, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
    }

    [Fact]
    public void A_program_is_sought_along_PATH()
    {
        string program = Path.Combine(_folder, OperatingSystem.IsWindows() ? "tool.exe" : "tool");
        File.WriteAllText(program, "");
        Assert.Equal(program, FfmpegProcess.Find("tool", $"{Path.PathSeparator}nowhere{Path.PathSeparator}{_folder}"));
        Assert.Null(FfmpegProcess.Find("tool", null));
    }

    private static byte[] Noise(int seed, int bytesPerPixel)
    {
        byte[] bytes = new byte[bytesPerPixel * Side * Side];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    private string Write(string name, string format, IEnumerable<byte[]> frames, params string[] options) => Videos.Write(Path.Combine(_folder, name), Side, Side, format, frames, options);

    private sealed class VideoFactAttribute : FactAttribute
    {
        public VideoFactAttribute() => Skip = Videos.SkipReason;
    }
}
