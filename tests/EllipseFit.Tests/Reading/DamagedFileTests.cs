using System.Buffers.Binary;
using BitMiracle.LibTiff.Classic;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Png;
using EllipseFit.Imaging.Reading.Tiff;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Formats.Webp;
using static EllipseFit.Tests.Reading.ArrayFiles;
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
        ["Rice"] = TiledFits(
            "ZCMPTYPE='RICE_1' ZBITPIX=-32 ZNAXIS=2 ZNAXIS1=3 ZNAXIS2=2 ZSCALE=2 ZQUANTIZ='SUBTRACTIVE_DITHER_1' BAYERPAT='RGGB'", Rice([1, 5, 2], 4, _ => 2), Rice([9, 7, 8], 4, _ => 1)),
        ["GZIP"] = TiledFits("ZCMPTYPE='GZIP_2' ZBITPIX=16 ZNAXIS=3 ZNAXIS1=2 ZNAXIS2=1 ZNAXIS3=3 ZTILE3=2", Gzip(Count(8)), Gzip(Count(4))),
        ["Zstandard"] = ZstandardTiff(Count(6)),
        ["palette TIFF"] = new TiffBuilder().Add(
            4, 50, [Count(50)], (TiffField.BitsPerSample, 2), (TiffField.Photometric, 3), (TiffField.ColorMap, (int[])[0, 900, 5, 7, 65535, 0, 0, 1, 3, 2, 1, 0]),
            (TiffField.Fei, MicroscopeTests.Fei), (TiffField.Predictor, 2), (TiffField.Orientation, 6), (TiffField.GdalNoData, "1")).ToArray(),
        ["Zeiss"] = TiffBuilder.Stack(2, (TiffField.Zeiss, "0\r\n0\r\n0\r\n7e-9\r\nPixel Size = 7 nm"), (TiffField.NewSubfileType, 1)),
        ["animated PNG"] = Animations.Png(Animations.Story),
        ["GIF"] = Animations.Gif(Animations.Story),
        ["animated WebP"] = Animations.WebP(Animations.Story),
        ["lossy WebP"] = Encode(new WebpEncoder { FileFormat = WebpFileFormatType.Lossy }),
        ["NPY"] = Npy("<u2", "2, 2, 3", Count(24)),
        ["Fortran NPY"] = Npy("|u1", "5, 5, 3", Count(75), isFortran: true),
        ["HDF5"] = Hdf5(new() { ["a"] = new PureHDF.H5Dataset(Count(12), chunks: [2, 2], fileDims: [4, 3]) }, 1),
        ["early HDF5"] = EarlyHdf5(Count(12)),
        ["DM3"] = new DmFile(3).Build([2, 2], Count(8)),
        ["DM4"] = new DmFile(4).Build([2, 2], Count(16), 23, 3),
        ["MRC"] = Mrc(1, 2, Count(24), false, (28, 3), (32, 2), (40, 15f), (44, 20f)),
    };

    public static TheoryData<string> Names { get; } = [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_cut_anywhere_gives_the_frames_before_it_and_then_an_error(string name)
    {
        byte[] file = Files[name];
        List<EllipseImage> whole = TestFiles.Read(file);
        int delivered = 0;

        // Some formats take more bytes to be known. A FITS file may end after its first header, or without its padding.
        for (int length = name switch { "MRC" => 212, "DM3" or "DM4" => 4, _ => 2 }; length < file.Length; length += length < file.Length - 100 ? 3 : 1)
        {
            if (name is "Rice" or "GZIP" && (length == 2880 || file.AsSpan(length).IndexOfAnyExcept((byte)0) < 0))
            {
                continue;
            }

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
        // PureHDF reserves one block of whatever length a part claims, up to the limit for a block, before it reads a byte of it.
        (int seeds, long mostBytes) = name.EndsWith("HDF5", StringComparison.Ordinal) ? (150, 200_000_000L + int.MaxValue) : (1000, 200_000_000);
        await Task.Run(() => Assert.All(Enumerable.Range(0, seeds), seed =>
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
            Npy("|u1", $"{side}, {side}", Count(99)), Mrc(1, 1, Count(99), false, (0, side), (4, side)), new DmFile(4).Build([side, side], Count(98)),
            TiledFits($"ZCMPTYPE='RICE_1' ZBITPIX=16 ZNAXIS=2 ZNAXIS1={side} ZNAXIS2={side} ZTILE2={side}", Count(99)),
            [.. "GIF89a"u8, .. LittleEndian(side, 2), .. LittleEndian(side, 2), .. Files["GIF"][10..]],
            Latin1($"P5 {side} {side} 255\nabc"), Latin1($"P2 {side} {side} 255\n1 2 3\n"), Fits($"SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1={side} NAXIS2={side}", 1),
            new TiffBuilder().Add(side, side, [new byte[99]], (TiffField.StripByteCounts, (long)side * side)).ToArray(),
            .. ((int[])[1, 5, 7, 8, 32773, 50000]).Select(code => new TiffBuilder().Add(side, side, [new byte[99]], (TiffField.Compression, code)).ToArray()),
        ];
        Assert.All(files, file =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            ImageFileException error = Assert.Throws<ImageFileException>(() => TestFiles.Read(file));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
            Assert.Equal(isPastLimit, error.Problem == ImageFileProblem.TooLarge);
        });
    }

    [Theory]
    [InlineData(100_000_000, ImageFileProblem.Corrupt)]
    [InlineData(2_000_000_000, ImageFileProblem.TooLarge)]
    public void A_short_file_that_claims_an_absurd_number_of_frames_gives_none(int count, ImageFileProblem problem)
    {
        byte[][] files =
        [
            Fits($"SIMPLE=T BITPIX=8 NAXIS=3 NAXIS1=1 NAXIS2=1 NAXIS3={count}", 1), Npy("|u1", $"{count}, 1, 1", Count(9)), Mrc(1, count, Count(24)),
            new DmFile(4).Build([1, 1, count], Count(4)), TiffStackTests.Contiguous($"ImageJ=1.54f\nimages={count}\n").ToArray(),
            TiffStackTests.Contiguous($"{{\"shape\": [{count}, 2, 4], \"truncated\": true}}").ToArray(),
            TiffBuilder.Stack(1, (TiffField.ImageDescription, TiffStackTests.Ome($"DimensionOrder='XYCZT' SizeT='{count}'"))),
        ];
        Assert.All(files.Select(file => TestFiles.ReadUntilError(file)), outcome =>
        {
            Assert.Equal((0, problem), (outcome.Frames.Count, outcome.Error?.Problem));
            Assert.Contains($"claims {count} frames", outcome.Error!.Message);
        });
    }

    /// <summary>A PNG's checksums would stop nearly every change at the door.</summary>
    private static byte[] MendChecksums(byte[] file)
    {
        for (int at = 8, length; file[1] == 'P' && at + 12 <= file.Length; at += 12 + length)
        {
            length = (int)Math.Min(BinaryPrimitives.ReadUInt32BigEndian(file.AsSpan(at)), file.Length - at - 12);
            BinaryPrimitives.WriteUInt32BigEndian(file.AsSpan(at + 8 + length), PngChunks.Crc(file.AsSpan(at + 4, 4 + length)));
        }

        return file;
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

        return random.Next(2) == 0 ? [.. bytes] : MendChecksums([.. bytes]);
    }
}
