using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Arrays;
using EllipseFit.Sensing;
using PureHDF;
using PureHDF.Filters;
using static EllipseFit.Tests.Reading.ArrayFiles;

namespace EllipseFit.Tests.Reading;

public class ArrayFormatTests
{
    [Theory]
    [InlineData("|u1", 1, new byte[] { 200, 1 }, 200, 1)]
    [InlineData("|i1", 2, new byte[] { 200, 1 }, -56, 1)]
    [InlineData("|b1", 3, new byte[] { 1, 0 }, 1, 0)]
    [InlineData(">u2", 1, new byte[] { 1, 0, 0, 2 }, 256, 2)]
    [InlineData("<f2", 1, new byte[] { 0, 0x3E, 0, 0xC0 }, 1.5, -2)]
    public void NPY_gives_the_stored_values(string type, int version, byte[] data, double first, double second) =>
        Assert.Equal([first, second], Assert.Single(TestFiles.Read(Npy(type, "1, 2", data, version: version))).Pixels);

    [Fact]
    public void NPY_frames_run_along_the_first_axes_in_either_order_of_storage()
    {
        Assert.Equal([6.0, 7, 8, 9, 10, 11], TestFiles.Read(Npy("|u1", "2, 2, 2, 3", Count(24)))[1].Pixels);
        Assert.Equal([2.0, 10, 18, 6, 14, 22], TestFiles.Read(Npy("|u1", "2, 2, 2, 3", Count(24), isFortran: true))[1].Pixels);
    }

    [Fact]
    public void A_short_last_axis_holds_colours()
    {
        EllipseImage image = Assert.Single(TestFiles.Read(Npy("|u1", "5, 6, 3", Count(90)), channel: 2));
        Assert.Equal((6, 5, 5.0, true), (image.Width, image.Height, image.Pixels[1], image.Storage.MayBeCurved));
        Assert.Equal(65, TestFiles.Read(Npy("|u1", "5, 6, 3", Count(90), isFortran: true), channel: 2)[0].Pixels[1]);
    }

    [Theory]
    [InlineData("<c8", "1, 1", "complex")]
    [InlineData("|O", "1, 1", "objects")]
    [InlineData("|u1", "8,", "no image")]
    public void An_array_that_is_no_image_says_why(string type, string shape, string cause) =>
        TestFiles.AssertRefused(Npy(type, shape, Count(8)), ImageFileProblem.UnsupportedFormat, cause);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void Rice_codes_of_every_kind_of_block_are_expanded(int bytes)
    {
        // Equal values, then small steps, and then any at all.
        Random random = new(bytes);
        long Any() => bytes == 1 ? random.Next(256) : random.NextInt64(-1L << (8 * bytes - 1), 1L << (8 * bytes - 1));
        long[] values = [.. Enumerable.Range(0, 110).Select(i => i < 32 ? 40 : i < 96 ? random.Next(20, 60) : Any())];
        byte[] codes = Rice(values, bytes, block => block switch { 0 => -1, 1 => 0, 2 => 3, _ => 99 });
        string cards = $"ZCMPTYPE='RICE_1' ZBITPIX={8 * bytes} ZNAXIS=2 ZNAXIS1=110 ZNAXIS2=1 ZNAME1='BYTEPIX' ZVAL1={bytes}";
        Assert.Equal(values.Select(value => (double)value), TestFiles.Read(TiledFits(cards, codes))[0].Pixels);
        TestFiles.AssertRefused(TiledFits(cards, codes[..^2]), ImageFileProblem.Corrupt, "cannot be decompressed");
    }

    [Fact]
    public void Tiles_may_be_cut_by_the_border_and_reach_through_planes()
    {
        const string cards = "ZCMPTYPE='GZIP_2' ZBITPIX=16 ZNAXIS=3 ZNAXIS1=3 ZNAXIS2=1 ZNAXIS3=2 ZTILE1=2 ZTILE3=2 BZERO=100 BSCALE=0.5 BLANK=6";
        List<EllipseImage> planes = TestFiles.Read(TiledFits(cards, Gzip(0, 1, 0, 0, 2, 0, 8, 10), Gzip(0, 0, 4, 6)));
        Assert.Equal([[101, 228, 102], [104, 105, double.NaN]], planes.Select(plane => plane.Pixels));
        Assert.Equal(0.5, planes[0].Storage.Step);
    }

    [Fact]
    public void Quantised_floats_lose_their_dither()
    {
        // The standard gives the seed after 10,000 steps. The first offset is so small that the tile starts at the first.
        long[] seeds = [.. Enumerable.Range(1, 10_000).Select(step => (long)System.Numerics.BigInteger.ModPow(16_807, step, int.MaxValue))];
        Assert.Equal(1_043_618_065, seeds[^1]);
        const string cards = "ZCMPTYPE='RICE_1' ZBITPIX=-64 ZNAXIS=2 ZNAXIS1=4 ZNAXIS2=1 ZSCALE=2 ZZERO=10 ZBLANK=-9 ZDITHER0=1 ZQUANTIZ='SUBTRACTIVE_DITHER_2'";
        double[] pixels = TestFiles.Read(TiledFits(cards, Rice([3, -9, -2_147_483_646, 5], 4, _ => 99)))[0].Pixels;
        Assert.Equal(10 + 2 * (3.5 - seeds[0] / (double)int.MaxValue), pixels[0], 1e-6);
        Assert.Equal([double.NaN, 0], pixels[1..3]);
        Assert.Equal(10 + 2 * (5.5 - seeds[3] / (double)int.MaxValue), pixels[3], 1e-6);
    }

    [Theory]
    [InlineData(new ushort[] { })]
    [InlineData(new[] { Hdf5Filter.Fletcher })]
    [InlineData(new[] { Hdf5Filter.Shuffle, Hdf5Filter.Deflate, Hdf5Filter.Fletcher })]
    public void HDF5_gives_its_images_in_natural_order_and_passes_over_tables(ushort[] filters)
    {
        short[] stack = [.. Enumerable.Range(0, 3 * 8 * 9).Select(i => (short)(i * 300 - 999))];
        float[] single = [.. Enumerable.Range(0, 8 * 9).Select(i => i / 4f)];
        H5File file = new()
        {
            ["scan10"] = new H5Dataset(single, fileDims: [8, 9]),
            ["scan2"] = new H5Group { ["data"] = new H5Dataset(stack, chunks: [2, 4, 5], fileDims: [3, 8, 9]), ["places"] = new double[20, 3], ["title"] = "beads" },
        };
        Assert.Equal(
            stack.Select(value => (double)value).Concat(single.Select(value => (double)value)).Chunk(8 * 9),
            TestFiles.Read(Hdf5(file, filters)).Select(image => image.Pixels));
    }

    [Fact]
    public void HDF5_of_the_first_layout_may_be_big_endian_and_hold_a_link_to_itself() =>
        Assert.Equal([1.0, 515, 1029, 1543, 2057, 2571], Assert.Single(TestFiles.Read(EarlyHdf5(Count(12)))).Pixels);

    [Fact]
    public void LZF_expands_its_copies_and_passes_on_a_chunk_that_it_could_not_shrink()
    {
        using InputFile file = new("test.bin", new MemoryStream(), CancellationToken.None);
        Hdf5Filter.Prepare(file, shuffledBytes: 2);
        byte[] Expand(int size, params byte[] chunk) => new Hdf5Filter(Hdf5Filter.Lzf, "lzf").Filter(new(H5FilterFlags.Decompress, [], size, chunk)).ToArray();
        Assert.Equal([7, 8, 7, 8, 7, 8], Expand(6, 1, 7, 8, 0x40, 1));
        Assert.Equal([90, 1, 91, 2], Expand(4, 90, 91, 1, 2));
        Assert.Throws<ImageFileException>(() => Expand(6, 1, 7, 8, 0x40, 9));
    }
}
