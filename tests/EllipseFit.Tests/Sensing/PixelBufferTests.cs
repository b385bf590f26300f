using System.Numerics;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Sensing;

public sealed class PixelBufferTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ellipsefit-");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(255, 1)]
    [InlineData(256, 2)]
    [InlineData(65535, 2)]
    [InlineData(65536, 4)]
    [InlineData(-1, 4)]
    [InlineData(-0.0, 4)]
    [InlineData(0.5, 4)]
    [InlineData(double.NaN, 4)]
    [InlineData(double.NegativeInfinity, 4)]
    [InlineData(0.1, 8)]
    [InlineData(16_777_217, 8)]
    [InlineData(1e300, 8)]
    public void Every_way_of_reading_gives_what_was_written(double last, int bytes)
    {
        double[] values = [.. Enumerable.Range(0, 1200).Select(i => i * 7 % 256), last];
        PixelWriter writer = new(values.Length);
        writer.Write(0, values.AsSpan(..^1));
        writer.Write(values.Length - 1, last);
        PixelBuffer pixels = writer.Pixels;
        Assert.Equal((bytes, bytes), ((int)pixels.Type, (int)PixelWriter.Narrow(values).Type));
        Assert.Equal(values.Select(BitConverter.DoubleToInt64Bits), pixels.ToArray().Select(BitConverter.DoubleToInt64Bits));
        for (int start = values.Length - 70; start < values.Length; start++)
        {
            float[] singles = new float[values.Length - start];
            pixels.CopyTo(start, singles);
            Assert.Equal(values[start..].Select(value => (float)value), singles);
            Assert.Equal(values[start..], pixels.Run(start, new double[singles.Length]).ToArray());
            pixels.Load(start, out Vector<double> low, out Vector<double> high);
            for (int lane = 0; lane < Vector<float>.Count; lane++)
            {
                double expected = values.ElementAtOrDefault(start + lane);
                Assert.Equal((expected, (float)expected), (lane < Vector<double>.Count ? low[lane] : high[lane - Vector<double>.Count], pixels.Load(start)[lane]));
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    public void Whole_pixels_pile_up_at_their_ends_as_doubles_do(int step)
    {
        Random random = new(step);
        GreyLimits[] surveys = [.. Enumerable.Range(0, 200).Select(_ =>
        {
            (int width, double lean) = (random.Next(3, 90), Math.Exp(2 * random.NextDouble() - 1));
            double[] values = [.. Enumerable.Range(0, 5 * width).Select(_ => step * (3 + Math.Floor(12 * Math.Pow(random.NextDouble(), lean * lean))))];
            GreyLimits limits = GreyLimits.Survey(new(values), 0, width, width, 5);
            Assert.Equal(limits, GreyLimits.Survey(PixelWriter.Narrow(values), 0, width, width, 5));
            return limits;
        })];
        Assert.InRange(surveys.Count(limits => limits.PilesLow), 10, 190);
        Assert.InRange(surveys.Count(limits => limits.PilesHigh), 10, 190);
    }

    [Theory]
    [InlineData("a.tif", 1, 1)]
    [InlineData("a.png", 1, 1)]
    [InlineData("a.tif", 200, 2)]
    [InlineData("a.png", 200, 2)]
    [InlineData("a.tif", 0.25, 4)]
    public void A_file_keeps_its_type_and_gives_the_fits_of_its_doubles(string name, double gain, int bytes)
    {
        const int width = 150, height = 61;
        Random random = new(1);
        double Light(int x, int y) => 30 + 160 / (1 + Math.Exp(2 * (double.Hypot(x % 50 - 24.3, 1.3 * (y - 30.6)) - 12)));
        EllipseImage wide = new(width, height, [.. Enumerable.Range(0, width * height).Select(i => gain * Math.Round(Light(i % width, i / width) + 8 * random.NextDouble()))]);
        EllipseImage narrow = Reread(wide, Path.Combine(folder.FullName, name));
        wide = wide with { Storage = narrow.Storage };
        Assert.Equal(bytes, (int)narrow.Values.Type);
        Assert.Equal(wide.GetPixels(), narrow.GetPixels());

        EllipseImage column = new(width, height, [.. Enumerable.Range(0, width * height).Select(i => i % width == 70 ? 1.0 : 0)]);
        Assert.All<FitOptions>([new(), new() { ExcludeMask = column, Region = new PixelRegion(3, 2, 147, 59) }], options =>
        {
            FitResult[] expected = [.. EllipseFinder.Find(wide, options)], found = [.. EllipseFinder.Find(narrow, options).Select(fit => fit.KeepNearbyPixels())];
            Assert.Equal(3, found.Length);
            Assert.Equal(expected.Select(fit => (fit.CenterX, fit.SemiMajorAxisError, fit.FormDeviation)), found.Select(fit => (fit.CenterX, fit.SemiMajorAxisError, fit.FormDeviation)));
            Assert.All(found, fit => Assert.Equal(bytes, (int)fit.Origin.Pixels.Values.Type));
        });
    }

    private static EllipseImage Reread(EllipseImage image, string path)
    {
        if (Path.GetExtension(path) == ".png")
        {
            PngWriter.Write(path, overwrite: false, image);
        }
        else
        {
            using TiffStackWriter writer = new(path, overwrite: false);
            writer.Add(image);
            writer.Commit();
        }

        return ImageFile.ReadFrames(path).Single();
    }
}
