using BitMiracle.LibTiff.Classic;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using static EllipseFit.Tests.Reading.SampleFiles;

namespace EllipseFit.Tests.Reading;

public class DamagedFileTests
{
    private static readonly Dictionary<string, byte[]> Files = new()
    {
        ["ImageJ"] = TiffBuilder.Stack(3, (TiffField.ImageDescription, TiffStackTests.Hyperstack + "unit=\\u00B5m\n"), (TiffField.XResolution, 2.5)),
        ["one directory"] = TiffStackTests.Contiguous("ImageJ=1.54f\nimages=5\n").ToArray(),
        ["tifffile"] = TiffStackTests.Contiguous("{\"shape\": [5, 2, 4], \"truncated\": true}").ToArray(),
        ["OME"] = TiffBuilder.Stack(2, (TiffField.ImageDescription, TiffStackTests.Ome(
            """DimensionOrder="XYCZT" SizeC="2" PhysicalSizeX="1" """, """<Channel SamplesPerPixel="1"/><TiffData IFD="0" PlaneCount="2"><UUID>urn:a</UUID></TiffData>"""))),
        ["ours"] = TiffBuilder.Stack(1, (TiffField.ImageDescription, PageDescription.Of(new ImageSimulator(new Scene()).Create(1) with { Calibration = new(1, 2, "um") }).ToBytes())),
        ["Micro-Manager"] = TiffBuilder.Stack(
            1, (TiffField.ImageDescription, TiffStackTests.Hyperstack), (TiffField.MicroManager, """{"ChannelIndex":0,"SliceIndex":1,"FrameIndex":0}"""), (TiffField.IccProfile, Icc(1))),
        ["tiled BigTIFF"] = new TiffBuilder(isBigEndian: true, isBig: true).Add(
            20, 3, [.. Enumerable.Repeat(TiffBuilder.Deflate([.. Enumerable.Range(0, 512).Select(i => (byte)i)]), 6)], (TiffField.TileWidth, 16), (TiffField.TileLength, 16),
            (TiffField.Compression, 8), (TiffField.Predictor, 2), (TiffField.BitsPerSample, 16), (TiffField.SamplesPerPixel, 3), (TiffField.Photometric, 2), (TiffField.PlanarConfiguration, 2)).ToArray(),
        ["LZW"] = WithLibTiff(Compression.LZW, Predictor.HORIZONTAL),
        ["JPEG in TIFF"] = WithLibTiff(Compression.JPEG),
        ["PNG"] = Png(2, 2, [1, 5, 6, 4, 7, 8], 0, ("gAMA", BigEndian(45_455)), ("iCCP", [.. "a\0\0"u8, .. TiffBuilder.Deflate(Icc(1))])),
        ["palette PNG"] = Encode(new PngEncoder { ColorType = PngColorType.Palette, InterlaceMethod = PngInterlaceMode.Adam7 }),
        ["JPEG"] = Encode(new JpegEncoder()),
        ["BMP"] = Encode(new BmpEncoder { BitsPerPixel = BmpBitsPerPixel.Pixel4 }),
        ["run-length BMP"] = RunLengthBmp(3, 2, 3, 9, 0, 0, 0, 3, 1, 2, 3, 0, 0, 1),
        ["plain PGM"] = Latin1("P2\n# note\n3 2\n255\n1 22 133\n4 55 166"),
        ["PPM"] = Latin1("P6 2 1 999\n\0a\0b\0c\0d\0e\0f"),
        ["FITS"] = Fits("SIMPLE=T BITPIX=16 NAXIS=3 NAXIS1=2 NAXIS2=1 NAXIS3=2 BZERO=32768 BLANK=0", 0, 1, 0, 2, 0, 3, 0, 4)[..2888],
    };

    public static TheoryData<string> Names { get; } = [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_cut_anywhere_gives_the_frames_before_it_and_then_an_error(string name)
    {
        byte[] file = Files[name];
        List<EllipseImage> whole = TestFiles.Read(file);
        int delivered = 0;
        for (int length = 2; length < file.Length; length += length < file.Length - 100 ? 3 : 1)
        {
            (List<EllipseImage> frames, ImageFileException? error) = TestFiles.ReadUntilError(file[..length]);
            Assert.True(error?.Problem == ImageFileProblem.Truncated, $"Cut to {length} of {file.Length}: {error?.Message}");
            Assert.All(frames, frame => Assert.Equal(whole[frame.Frame].Pixels, frame.Pixels));
            delivered = frames.Count;
        }

        Assert.InRange(delivered, whole.Count - 1, whole.Count);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_mutated_file_gives_frames_or_a_file_error(string name)
    {
        const long mostBytes = 200_000_000;
        await Task.Run(() => Assert.All(Enumerable.Range(0, 1000), seed =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            TestFiles.ReadUntilError(Mutate(Files[name], new Random(seed)), channel: seed % 4 == 0 ? 1 : null);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, mostBytes);
        })).WaitAsync(TimeSpan.FromMinutes(3));
    }

    [Theory]
    [InlineData(16_000, false)]
    [InlineData(60_000, true)]
    public void A_header_that_claims_a_huge_image_is_refused_before_allocating(int side, bool isPastLimit)
    {
        byte[] jpeg = [.. Files["JPEG"]];
        byte[] bmp = [.. Files["BMP"]];
        byte[] size = BigEndian(side);
        ((byte[])[size[2], size[3], size[2], size[3]]).CopyTo(jpeg, jpeg.AsSpan().IndexOf((byte[])[0xFF, 0xC0]) + 5);
        ((byte[])[size[3], size[2], 0, 0, size[3], size[2]]).CopyTo(bmp, 18);
        byte[][] files =
        [
            jpeg, bmp, RunLengthBmp(side, side, 0, 1), Png(side, side, new byte[999]), Png(side, side, new byte[999], interlace: 1),
            Latin1($"P5 {side} {side} 255\nabc"), Latin1($"P2 {side} {side} 255\n1 2 3\n"), Fits($"SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1={side} NAXIS2={side}", 1),
            new TiffBuilder().Add(side, side, [new byte[99]], (TiffField.StripByteCounts, (long)side * side)).ToArray(),
            .. ((int[])[1, 5, 7, 8, 32773]).Select(code => new TiffBuilder().Add(side, side, [new byte[99]], (TiffField.Compression, code)).ToArray()),
        ];
        Assert.All(files, file =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            ImageFileException error = Assert.Throws<ImageFileException>(() => TestFiles.Read(file));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
            Assert.Equal(isPastLimit, error.Problem == ImageFileProblem.TooLarge);
        });
    }

    private static byte[] Mutate(byte[] file, Random random)
    {
        List<byte> bytes = [.. file];
        for (int count = random.Next(1, 5); count > 0; count--)
        {
            // Headers lie at either end.
            int at = random.Next(3) switch { 0 => random.Next(bytes.Count), 1 => random.Next(Math.Min(bytes.Count, 700)), _ => bytes.Count - 1 - random.Next(Math.Min(bytes.Count, 200)) };
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveAt(at);
                    break;
                case 1:
                    bytes.InsertRange(at, "99999999999"u8[random.Next(11)..]);
                    break;
                case 2 or 3:
                    bytes[at] = (byte)random.GetItems([0, 1, 2, 0x7F, 0x80, 0xFF, '-', '0', '9'], 1)[0];
                    break;
                case 4 or 5:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                default:
                    bytes[at] = (byte)random.Next(256);
                    break;
            }
        }

        return [.. bytes];
    }
}
