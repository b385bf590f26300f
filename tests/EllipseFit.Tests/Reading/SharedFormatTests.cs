using System.Globalization;
using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Reading;

public class SharedFormatTests
{
    [SharedFact]
    public void Every_file_reads_as_other_programs_read_it() => Assert.All(SharedData.ReadCsv("data/formats/expected.csv"), row =>
    {
        string name = row.Text("File");
        EllipseImage[] frames = [.. ImageFile.ReadFrames(SharedData.PathOf($"data/formats/{name}"), channel: row.Text("Channel") == "" ? null : 0)];
        double[] values = [.. frames.SelectMany(frame => frame.Pixels)];
        double[] weights = [.. frames.SelectMany(Weights)];

        // JPEG decoders may differ by half a grey value, and astropy scales in single precision.
        double slack = name.EndsWith(".jpg", StringComparison.Ordinal) ? 0.5 : name == "scale.fits" ? 2e-4 : 1e-9;
        Assert.Equal((name, row["Width"], row["Height"], row["Frames"]), (name, frames[0].Width, frames[0].Height, frames.Length));
        Assert.Equal(row["Minimum"], values.Min(), slack);
        Assert.Equal(row["Maximum"], values.Max(), slack);
        Assert.Equal(row["Sum"], values.Sum(), slack * values.Length);
        Assert.Equal(row["WeightedSum"], values.Zip(weights, (value, weight) => value * weight).Sum(), slack * weights.Sum());
    });

    [SharedFact]
    public void Every_file_cut_short_gives_an_error_and_only_true_frames() => Assert.All(SharedData.ReadCsv("data/formats/expected.csv"), row =>
    {
        string path = SharedData.PathOf($"data/formats/{row.Text("File")}");
        byte[] bytes = File.ReadAllBytes(path);
        EllipseImage[] whole = [.. ImageFile.ReadFrames(path)];
        foreach (int length in (int[])[3, 20, bytes.Length / 10, bytes.Length / 3, bytes.Length / 2, bytes.Length * 9 / 10, bytes.Length - 8])
        {
            (List<EllipseImage> frames, ImageFileException? error) = TestFiles.ReadUntilError(bytes[..length]);
            Assert.True(error?.Problem == ImageFileProblem.Truncated, $"{path} cut to {length}: {error?.Message}");
            Assert.All(frames, frame => Assert.True(whole[frame.Frame].Pixels.AsSpan().SequenceEqual(frame.Pixels)));
        }
    });

    [SharedFact]
    public void Instruments_read_as_RosettaSciIO_reads_them() => Assert.All(SharedData.ReadCsv("data/instruments/expected.csv"), row =>
    {
        EllipseImage[] frames = [.. ImageFile.ReadFrames(SharedData.PathOf($"data/instruments/{row.Text("File")}"))];
        Assert.Equal((row["Width"], row["Height"], row["Frames"]), (frames[0].Width, frames[0].Height, frames.Length));
        Assert.Equal(row["WeightedSum"], frames.Sum(frame => frame.Pixels.Zip(Weights(frame), (value, weight) => value * weight).Sum()), 1.0);
        Assert.Equal(row.Text("PixelNanometres"), frames[0].Calibration?.ConvertTo("nm").PixelWidth.ToString("G6", CultureInfo.InvariantCulture) ?? "");
    });

    [SharedFact]
    public void Tiny_files_read()
    {
        static double[] Read(string name) => ImageFile.ReadFrames(SharedData.PathOf($"data/tiny/{name}")).Single().Pixels;
        Assert.Equal(Read("s01n3p01.png"), Read("s01i3p01.png"));
        Assert.Equal([100.0, 200, 300, 400, 1000, 2000, 3000, 4000], Read("hpredict-1c-12b.tiff"));
        Assert.Equal(16, Read("interlaced-4x4.png").Length);
    }

    private static IEnumerable<double> Weights(EllipseImage frame) => frame.Pixels.Select((_, i) => 1.0 + i % frame.Width + 3 * (i / frame.Width) + 7 * frame.Frame);
}
