using EllipseFit.Sensing;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace EllipseFit.Imaging.Reading.Arrays;

/// <summary>A data set of plain numbers that has the shape of one or more images.</summary>
internal sealed class Hdf5Dataset(InputFile file, NativeDataset dataset, ArrayShape shape, SampleType type)
{
    // Deflate's best. A data set that claims more has hardly been written, and would be read as its filling.
    private const int BestRatio = 1032;

    private readonly Hdf5Chunks _chunks = new();
    private int _shuffledBytes = 1;

    public ArrayShape Shape => shape;

    public double FrameBytes => (double)shape.Width * shape.Height * shape.Samples * type.Bits / 8;

    /// <summary>Null for any other data set.</summary>
    public static Hdf5Dataset? From(InputFile file, NativeDataset dataset)
    {
        IH5DataType stored = dataset.Type;
        SampleKind? kind = (stored.Class, stored.Size) switch
        {
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) => stored.FixedPoint.IsSigned ? SampleKind.Signed : SampleKind.Unsigned,
            (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => SampleKind.Float,
            (H5DataTypeClass.Enumerated, 1) => SampleKind.Unsigned,
            _ => null,
        };
        return kind is not null && ArrayShape.Of([.. dataset.Space.Dimensions.Select(axis => (long)Math.Min(axis, long.MaxValue))]) is { } shape
            ? new(file, dataset, shape, new(kind.Value, 8 * stored.Size, Hdf5Internals.IsBigEndian(dataset)))
            : null;
    }

    /// <summary>Refuses what cannot be read, before memory is set aside for it.</summary>
    public void Check()
    {
        file.CheckSize(shape.Width, shape.Height);
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage || Hdf5Internals.IsInOtherFiles(dataset))
        {
            throw file.Unsupported($"its data set '{dataset.Name}' is made of other files, which are not followed. Read those, or join them with h5repack");
        }

        (int Id, string Name)[] filters = Hdf5Internals.Filters(dataset);
        foreach ((int id, string name) in filters.Where(filter =>
            filter.Id is not (Hdf5Filter.Deflate or Hdf5Filter.Shuffle or Hdf5Filter.Fletcher or Hdf5Filter.ScaleOffset or Hdf5Filter.Lzf or Hdf5Filter.Zstandard)))
        {
            throw file.Unsupported(ForeignFormats.Refusal($"an HDF5 file with filter {id} ({name.Split(';', '\0')[0]})", "Compress it again with 'h5repack -f GZIP=4'"));
        }

        double ratio = filters.Length == 0 ? 1 : BestRatio;
        file.CheckFrameCount(shape.FrameCount, FrameBytes / ratio);
        ulong[] chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? dataset.Layout.Chunks : [];
        if (Math.Max(shape.FrameCount * FrameBytes, chunk.Aggregate(type.Bits / 8.0, (product, side) => product * side)) > ratio * file.Length)
        {
            throw file.TooLittleData(shape.Width, shape.Height);
        }

        _shuffledBytes = filters.Any(filter => filter.Id == Hdf5Filter.Shuffle) ? type.Bits / 8 : 1;
    }

    public EllipseImage Decode(long frame, int? channel)
    {
        FrameBuilder builder = new(file, (int)shape.Width, (int)shape.Height, shape.Samples, isColour: shape.Samples >= 3, channel);
        byte[] bytes = file.Allocate(FrameBytes);
        ulong[] sides = [.. shape.Axes.Select((length, axis) => axis < shape.FrameAxes ? 1 : (ulong)length)];
        Hdf5Filter.Prepare(file, _shuffledBytes);
        _chunks.StartFrame();
        dataset.Read(new H5DatasetAccess(ChunkCache: _chunks), bytes.AsSpan(), new HyperslabSelection(sides.Length, [.. shape.Locate(frame).Select(start => (ulong)start)], sides));
        for (int y = 0; y < shape.Height; y++)
        {
            builder.Fill(y, type, bytes.AsSpan(y * (int)(bytes.Length / shape.Height)));
        }

        return builder.Build(type.Storage.WithTone(null, isConsumer: shape.Samples >= 3));
    }
}
