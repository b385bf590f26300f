using System.Runtime.InteropServices;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Reading;

/// <summary>Files whose stored values read exactly, and would still give a wrong number.</summary>
public class FittedValueTests
{
    [Theory]
    [InlineData(150, 500, 120)]
    [InlineData(600, 120, 80)]
    [InlineData(400, 600, 100)]
    [InlineData(350, 600, 280)]
    public void A_clipped_channel_does_not_move_the_edge(double red, double green, double blue)
    {
        EllipseImage image = Colour(Disc.Bytes(20, red, 1), Disc.Bytes(20, green, 2), Disc.Bytes(20, blue, 3));
        Assert.InRange(image.GetPixels().Max(), 0, 255);
        Disc.AssertMeasured(image);
    }

    [Fact]
    public void Luminance_stays_where_little_is_clipped_or_another_mix_would_lose_an_object()
    {
        Assert.Null(Colour(Disc.Bytes(20, 250, 1), Disc.Bytes(20, 256, 2), Disc.Bytes(20, 245, 3)).Fitted);

        // Squares of cyan, magenta and yellow on white, each of which shows in one channel only.
        static byte[] Square(int left) => [.. Enumerable.Range(0, Disc.Side * Disc.Side).Select(i => (byte)((i % Disc.Side - left) is >= 0 and < 8 && i / Disc.Side is > 8 and < 20 ? 0 : 255))];
        Assert.Null(Colour(Square(4), Square(20), Square(36)).Fitted);
    }

    [Theory]
    [InlineData(200, "BAYERPAT='GRBG'")]
    [InlineData(200, "OBJECT='undeclared'")]
    [InlineData(450, "BAYERPAT='GRBG'")]
    public void A_colour_mosaic_is_blended(double green, string card)
    {
        byte[][] colours = [Disc.Bytes(40, green), Disc.Bytes(20, 170), Disc.Bytes(15, 50), Disc.Bytes(40, green)];
        byte[] raw = [.. Enumerable.Range(0, Disc.Side * Disc.Side).Select(i => colours[i % 2 + i / Disc.Side % 2 * 2][i])];
        EllipseImage image = TestFiles.Read(SampleFiles.Fits($"SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1={Disc.Side} NAXIS2={Disc.Side} {card}", raw))[0];
        Assert.Equal(raw.Select(value => (double)value), image.GetPixels());
        Disc.AssertMeasured(image);
    }

    [Fact]
    public void A_mosaic_that_clips_in_every_colour_is_clipped_at_one_level()
    {
        byte[][] colours = [Disc.Bytes(20, 400), Disc.Bytes(20, 300), Disc.Bytes(20, 280), Disc.Bytes(20, 400)];
        byte[] raw = [.. Enumerable.Range(0, Disc.Side * Disc.Side).Select(i => colours[i % 2 + i / Disc.Side % 2 * 2][i])];
        EllipseImage fitted = Grey(raw, (TiffField.Photometric, 32803)).ToFit();
        Assert.InRange(fitted.Storage.Highest, 150, 254);
        Assert.All(fitted.Pixels.Where((_, i) => raw[i] == 255), value => Assert.True(value == fitted.Storage.Highest || double.IsNaN(value)));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(9, 0)]
    [InlineData(0, 9)]
    [InlineData(9, 5)]
    public void A_sensor_with_stripes_is_no_mosaic(int oddColumns, int oddRows) =>
        Assert.Null(Grey([.. Disc.Bytes(20, 200).Select((value, i) => (byte)(value + i % 2 * oddColumns + i / Disc.Side % 2 * oddRows))]).Fitted);

    [Fact]
    public void A_palette_is_fitted_on_its_colours_unless_it_is_a_ramp_or_ImageJs()
    {
        int[] shuffled = [.. Enumerable.Range(0, 256).Select(index => index * 101 % 256)];
        byte[] indexes = [.. Disc.Bytes(20, 200).Select(grey => (byte)Array.IndexOf(shuffled, grey))];
        (TiffField, object)[] palette = [(TiffField.Photometric, 3), (TiffField.ColorMap, Enumerable.Range(0, 768).Select(i => 257 * shuffled[i % 256]).ToArray())];
        Assert.Equal(indexes.Select(index => (double)index), Grey(indexes, palette).GetPixels());
        Disc.AssertMeasured(Grey(indexes, palette));
        Assert.Null(Grey(indexes, [.. palette, (TiffField.ImageDescription, "ImageJ=1.54f\n")]).Fitted);
        Assert.Null(Grey(indexes, palette[0], (TiffField.ColorMap, Enumerable.Range(0, 768).Select(i => i / 256 == 1 ? 256 * (i % 256) : 0).ToArray())).Fitted);
    }

    [Theory]
    [InlineData(float.MinValue, null)]
    [InlineData(-3.40282e38f, null)]
    [InlineData(float.MaxValue, null)]
    [InlineData(-9999.9f, "-9999.9")]
    public void No_data_is_no_value(float marker, string? declared)
    {
        float[] values = [marker, .. Disc.Values(20, 200).Skip(1).Select(value => (float)value)];
        (TiffField, object)[] tags = [(TiffField.BitsPerSample, 32), (TiffField.SampleFormat, 3), (declared is null ? TiffField.Make : TiffField.GdalNoData, declared ?? "none")];
        EllipseImage image = Grey(MemoryMarshal.AsBytes(values.AsSpan()).ToArray(), tags);
        Assert.Equal((marker, double.NaN), (image.GetPixels()[0], image.ToFit().Pixels[0]));
        Disc.AssertMeasured(image);
    }

    [Fact]
    public void An_exported_TIFF_keeps_what_is_fitted_and_what_is_a_thumbnail()
    {
        FittedValues fitted = new([double.NaN, 0.25], new(0, 99) { DeclaredCurve = new(1.8), Step = 0.25 });
        string path = Path.GetTempFileName();
        try
        {
            using (TiffStackWriter writer = new(path, overwrite: true))
            {
                writer.Add(new(2, 1, [1, 2]) { Fitted = fitted });
                writer.Add(new(1, 1, [3]) { Notes = new() { IsThumbnail = true } });
                writer.Commit();
            }

            EllipseImage image = Assert.Single(ImageFile.Read(path, new() { SkipsThumbnails = true }));
            Assert.Equal([1.0, 2], image.Pixels);
            Assert.Equal(fitted.Values.ToArray(), image.ToFit().Pixels);
            Assert.Equal(fitted.Storage, image.ToFit().Storage);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static EllipseImage Grey(byte[] pixels, params (TiffField, object)[] tags) => TestFiles.Read(new TiffBuilder().Add(Disc.Side, Disc.Side, [pixels], tags).ToArray())[0];

    private static EllipseImage Colour(params byte[][] planes) =>
        Grey([.. Enumerable.Range(0, 3 * planes[0].Length).Select(i => planes[i % 3][i / 3])], (TiffField.SamplesPerPixel, 3), (TiffField.Photometric, 2));
}
