using BitMiracle.LibTiff.Classic;
using CsCheck;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Reading;

public class TiffPixelTests
{
    private static readonly Gen<(SampleKind Kind, int Bits)> Types = Gen.OneOf(
        Gen.Select(Gen.Int[1, 2].Select(kind => (SampleKind)kind), Gen.Int[1, 64]),
        Gen.Select(Gen.Int[1, 2].Select(kind => (SampleKind)kind), Gen.Int[1, 8].Select(bytes => 8 * bytes)),
        Gen.Select(Gen.Const(SampleKind.Float), Gen.Int[4, 6].Select(power => 1 << power)));

    [Fact]
    public void Every_sample_type_reads_back_from_every_layout()
    {
        PCG source = new(1, 1);
        for (int trial = 0; trial < 400; trial++)
        {
            (SampleKind kind, int bits) = Types.Generate(source, null, out _);
            CheckLayout(new SampleType(kind, bits, IsBigEndian: source.Next(2) == 0), new Random(trial));
        }
    }

    [Theory]
    [InlineData(Compression.LZW, Predictor.NONE, 0)]
    [InlineData(Compression.LZW, Predictor.HORIZONTAL, 0)]
    [InlineData(Compression.PACKBITS, Predictor.NONE, 0)]
    [InlineData(Compression.DEFLATE, Predictor.HORIZONTAL, 0)]
    [InlineData(Compression.JPEG, Predictor.NONE, 6)]
    public void Each_compression_is_decoded(Compression compression, Predictor predictor, double loss)
    {
        List<EllipseImage> pages = TestFiles.Read(SampleFiles.WithLibTiff(compression, predictor), channel: 2);
        Assert.Equal(2, pages.Count);
        Assert.All(pages, page => Assert.InRange(page.Pixels.Zip(SampleFiles.Plane(2), (a, b) => Math.Abs(a - b)).Max(), 0, loss));
        Assert.Equal(new SampleStorage(0, 255, IsNonLinear: loss > 0) { MayBeCurved = loss == 0 }, pages[0].Storage);
    }

    [Theory]
    [InlineData(SampleKind.Unsigned, 12, 0, 4095)]
    [InlineData(SampleKind.Signed, 16, -32768, 32767)]
    [InlineData(SampleKind.Float, 32, double.NegativeInfinity, double.PositiveInfinity)]
    internal void The_storage_is_the_range_of_the_sample_type(SampleKind kind, int bits, double lowest, double highest)
    {
        byte[] file = new TiffBuilder().Add(1, 1, [new byte[4]], (TiffField.BitsPerSample, bits), (TiffField.SampleFormat, (int)kind)).ToArray();
        Assert.Equal(new SampleStorage(lowest, highest), TestFiles.Read(file)[0].Storage);
    }

    [Theory]
    [InlineData(1.0, false)]
    [InlineData(2.2, true)]
    public void A_declared_curve_counts_only_if_it_is_not_straight(double exponent, bool isNonLinear)
    {
        int[] table = [.. Enumerable.Range(0, 256).Select(value => (int)(65535 * Math.Pow(value / 255.0, exponent)))];
        Assert.Equal(isNonLinear, TestFiles.Read(TiffBuilder.Stack(1, (TiffField.TransferFunction, table)))[0].Storage.IsNonLinear);
        Assert.Equal(isNonLinear, TestFiles.Read(TiffBuilder.Stack(1, (TiffField.IccProfile, SampleFiles.Icc(exponent))))[0].Storage.IsNonLinear);
    }

    [Theory]
    [InlineData(TiffField.Compression, 34925, "LZMA")]
    [InlineData(TiffField.SampleFormat, 6, "complex")]
    [InlineData(TiffField.ImageDepth, 2, "volume")]
    [InlineData(TiffField.Photometric, 5, "CMYK")]
    [InlineData(TiffField.DngVersion, 1, "camera raw")]
    internal void A_feature_that_is_not_read_is_named(TiffField field, int value, string name) =>
        TestFiles.AssertRefused(TiffBuilder.Stack(1, (field, value)), ImageFileProblem.UnsupportedFormat, name);

    [Fact]
    public void Zstandard_strips_are_expanded_and_must_be_whole()
    {
        Assert.Equal([5.0, 7, 8, 1, 2, 4], TestFiles.Read(SampleFiles.ZstandardTiff(5, 2, 1, 1, 1, 2))[0].Pixels);
        TestFiles.AssertRefused(SampleFiles.ZstandardTiff(5, 2, 1, 1), ImageFileProblem.Corrupt, "cannot be decompressed");
    }

    [Fact]
    public void An_uncompressed_page_has_its_predictor_undone_unless_the_tag_is_stale()
    {
        static double[] Read(int width, int bits, IEnumerable<double> values, int applied)
        {
            byte[] rows = [.. values.Chunk(width).SelectMany(row => TiffBuilder.PackRow([.. row.Select(value => (ulong)value)], new(SampleKind.Unsigned, bits), 1, applied))];
            return TestFiles.Read(new TiffBuilder().Add(width, values.Count() / width, [rows], (TiffField.BitsPerSample, bits), (TiffField.Predictor, 2)).ToArray())[0].Pixels;
        }

        double[] ramps = [100, 200, 300, 400, 1000, 2000, 3000, 4000];
        double[] disc = [.. Disc.Values(20, 200).Select(value => Math.Round(value))];
        Assert.Equal(ramps, Read(4, 12, ramps, applied: 2));
        Assert.All([8, 16], bits => Assert.All([1, 2], applied => Assert.Equal(disc, Read(Disc.Side, bits, disc, applied))));
    }

    [Fact]
    public void A_strip_that_inflates_to_too_little_is_an_error_and_prints_nothing()
    {
        (TextWriter original, StringWriter printed) = (Console.Error, new());
        Console.SetError(printed);
        try
        {
            byte[] file = new TiffBuilder().Add(4, 4, [TiffBuilder.Deflate(new byte[12])], (TiffField.Compression, 8), ((TiffField)65000, 1)).ToArray();
            TestFiles.AssertRefused(file, ImageFileProblem.Corrupt, "cannot be decompressed");
            Assert.Equal("", printed.ToString());
        }
        finally
        {
            Console.SetError(original);
        }
    }

    private static void CheckLayout(SampleType type, Random random)
    {
        (int width, int height, int samples) = (random.Next(1, 40), random.Next(1, 20), random.Next(1, 5));
        (bool isPlanar, bool isTiled, bool isDeflated) = (samples > 1 && random.Next(2) == 0, random.Next(3) == 0, random.Next(2) == 0);
        int predictor = !isDeflated || random.Next(2) == 0 ? 1 : type.Kind == SampleKind.Float ? random.Next(2, 4) : 2;
        (int chunkWidth, int chunkHeight) = isTiled ? (16, 16) : (width, random.Next(1, height + 1));
        (ulong Pattern, double Value)[] truth = [.. Enumerable.Range(0, width * height * samples).Select(_ => Draw(type, random))];

        byte[] Chunk(int plane, int left, int top)
        {
            int[] kept = isPlanar ? [plane] : [.. Enumerable.Range(0, samples)];
            byte[] bytes = [.. Enumerable.Range(top, isTiled ? chunkHeight : Math.Min(chunkHeight, height - top)).SelectMany(y => TiffBuilder.PackRow(
                [.. Enumerable.Range(left, chunkWidth).SelectMany(x => kept.Select(s => x < width && y < height ? truth[(y * width + x) * samples + s].Pattern : 0))],
                type,
                kept.Length,
                predictor))];
            return isDeflated ? TiffBuilder.Deflate(bytes) : bytes;
        }

        byte[][] chunks = [..
            from plane in Enumerable.Range(0, isPlanar ? samples : 1)
            from row in Enumerable.Range(0, (height - 1) / chunkHeight + 1)
            from column in Enumerable.Range(0, (width - 1) / chunkWidth + 1)
            select Chunk(plane, column * chunkWidth, row * chunkHeight)];
        (TiffField, object)[] tags =
        [
            (TiffField.BitsPerSample, Enumerable.Repeat(type.Bits, samples).ToArray()), (TiffField.SampleFormat, Enumerable.Repeat((int)type.Kind, samples).ToArray()),
            (TiffField.SamplesPerPixel, samples), (TiffField.Photometric, samples >= 3 ? 2 : 0), (TiffField.PlanarConfiguration, isPlanar ? 2 : 1),
            (TiffField.Compression, isDeflated ? 8 : 1), (TiffField.Predictor, predictor),
            .. isTiled ? [(TiffField.TileWidth, 16), (TiffField.TileLength, 16)] : ((TiffField, object)[])[(TiffField.RowsPerStrip, chunkHeight)],
        ];
        byte[] file = new TiffBuilder(type.IsBigEndian, isBig: random.Next(2) == 0).Add(width, height, chunks, tags).ToArray();

        int channel = random.Next(samples);
        double[][] pixels = [.. truth.Select(sample => sample.Value).Chunk(samples)];
        Assert.Equal(pixels.Select(pixel => pixel[channel]), TestFiles.Read(file, channel: channel)[0].Pixels);
        Assert.Equal(pixels.Select(pixel => samples < 3 ? pixel[0] : FrameBuilder.Luminance(pixel[0], pixel[1], pixel[2])), TestFiles.Read(file)[0].Pixels);
    }

    private static (ulong Pattern, double Value) Draw(SampleType type, Random random)
    {
        long whole = random.NextInt64(long.MinValue, long.MaxValue);
        double real = 1000 * (random.NextDouble() - 0.5);
        return type switch
        {
            { Kind: SampleKind.Unsigned } => ((ulong)whole >> (64 - type.Bits), (ulong)whole >> (64 - type.Bits)),
            { Kind: SampleKind.Signed } => ((ulong)(whole >> (64 - type.Bits)), whole >> (64 - type.Bits)),
            { Bits: 16 } => (BitConverter.HalfToUInt16Bits((Half)real), (double)(Half)real),
            { Bits: 32 } => (BitConverter.SingleToUInt32Bits((float)real), (float)real),
            _ => (BitConverter.DoubleToUInt64Bits(real), real),
        };
    }
}
