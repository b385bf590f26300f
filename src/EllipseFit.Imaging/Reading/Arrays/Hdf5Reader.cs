using System.Text;
using PureHDF;
using PureHDF.VOL.Native;

namespace EllipseFit.Imaging.Reading.Arrays;

/// <summary>The frames of every data set of an HDF5 file that looks like images, in the order of their paths.</summary>
internal static class Hdf5Reader
{
    // Beside larger data sets, anything narrower than this is a table or a matrix.
    private const int LeastSide = 8;

    private static ReadOnlySpan<byte> Signature => [0x89, 0x48, 0x44, 0x46, 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>Where the superblock is, or null. A user's block of 512 bytes, or twice that, and so on, may come before it.</summary>
    public static long? FindSuperblock(InputFile file)
    {
        for (long at = 0; file.Holds(at, Signature.Length); at = Math.Max(512, 2 * at))
        {
            if (Signature.SequenceEqual(file.Read(at, Signature.Length, "its header")))
            {
                return at;
            }
        }

        return null;
    }

    public static IEnumerable<Page> ReadPages(InputFile file)
    {
        RequireWhole(file);
        using Hdf5Stream stream = new(file);
        using NativeFile root = Guarded(0, () => H5File.Open(stream, leaveOpen: true));
        Queue<Hdf5Dataset> datasets = new(Guarded(0, () => FindImages(file, root, stream)));
        while (datasets.TryDequeue(out Hdf5Dataset? dataset))
        {
            Guarded(0, () =>
            {
                dataset.Check();
                return true;
            });
            for (long next = 0; next < dataset.Shape.FrameCount; next++)
            {
                long frame = next;
                yield return new Page(channel => Guarded(256 * dataset.FrameBytes, () => dataset.Decode(frame, channel)));
            }
        }

        T Guarded<T>(double bytes, Func<T> step)
        {
            try
            {
                stream.Allow(bytes);
                return step();
            }
            catch (Exception error) when (error is not (ImageFileException or OperationCanceledException or OutOfMemoryException))
            {
                // PureHDF throws plain exceptions, and wraps those of a filter.
                throw error.InnerException as ImageFileException ?? file.Corrupt($"its HDF5 structure cannot be read. {error.Message}", error);
            }
        }
    }

    /// <summary>The superblock has the address of the end of the file, after those of the base and of one more part.</summary>
    private static void RequireWhole(InputFile file)
    {
        long start = FindSuperblock(file) ?? throw file.Truncated("its header");
        byte[] head = file.Read(start, 14, "its header");
        (int size, int first) = head[8] < 2 ? (head[13], 24 + 4 * head[8]) : (head[9], 12);
        file.Require(0, SampleType.ReadUnsigned(file.Read(start + first + 2 * size, size, "its header"), isBigEndian: false), "its data");
    }

    private static List<Hdf5Dataset> FindImages(InputFile file, NativeFile root, Hdf5Stream stream)
    {
        List<Hdf5Dataset> found = [];
        HashSet<ulong> seen = [];
        Stack<NativeObject> waiting = new([root]);
        bool hasExternalLinks = false;
        while (waiting.TryPop(out NativeObject? next))
        {
            stream.Allow(0);
            if (next is NativeDataset dataset && Hdf5Dataset.From(file, dataset) is { } image)
            {
                found.Add(image);
            }
            else if (next is NativeGroup group)
            {
                foreach ((string name, ulong address) in Hdf5Internals.HardLinks(group, ref hasExternalLinks).OrderBy(link => SortKey(link.Name), StringComparer.Ordinal)
                    .Where(link => seen.Add(link.Address)).Reverse())
                {
                    waiting.Push(Hdf5Internals.Open(root, name, address));
                }
            }
        }

        List<Hdf5Dataset> large = found.FindAll(image => Math.Min(image.Shape.Width, image.Shape.Height) >= LeastSide);
        return large.Count > 0 ? large
            : hasExternalLinks ? throw file.Unsupported("it holds no image but links to other files, which are not followed. Read those")
            : found;
    }

    /// <summary>Pads each number, so that frame2 comes before frame10.</summary>
    private static string SortKey(string name)
    {
        StringBuilder key = new();
        for (int at = 0, length; at < name.Length; at += length)
        {
            int digits = name.AsSpan(at).IndexOfAnyExceptInRange('0', '9') is >= 0 and int count ? count : name.Length - at;
            length = Math.Max(1, digits);
            key.Append('0', digits == 0 ? 0 : Math.Max(0, 20 - digits)).Append(name, at, length);
        }

        return key.ToString();
    }
}
