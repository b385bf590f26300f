using System.Text;

namespace EllipseFit.Tests.Reading;

/// <summary>Writes a Digital Micrograph file with a thumbnail, a spectrum and one image.</summary>
internal sealed class DmFile(int version, bool isBigEndian = false)
{
    /// <param name="dataType">Gatan's number for the image's type.</param>
    /// <param name="elementType">The tag type of one value.</param>
    public byte[] Build(int[] axes, byte[] data, int dataType = 10, int elementType = 4, string unit = "nm", float scale = 0.1f)
    {
        byte[] Axis(float size) => Group("", Value("Scale", [6], Ordered(BitConverter.GetBytes(size))), Value("Units", [20, 4, unit.Length], [.. unit.SelectMany(letter => Ordered(BitConverter.GetBytes(letter)))]));
        byte[] Image(int[] sides, byte[] bytes, int type, int element) => Group(
            "",
            Group(
                "ImageData",
                Group("Calibrations", Group("Dimension", Axis(scale), Axis(2 * scale))),
                Value("Data", [20, element, bytes.Length / (element switch { 2 or 4 => 2, 3 or 5 or 6 => 4, 7 => 8, _ => 1 })], bytes),
                Whole("DataType", type),
                Group("Dimensions", [.. sides.Select(side => Whole("", side))])),
            Group("ImageTags", Value("Point", [15, 0, 2, 0, 6, 0, 2], new byte[6]), Value("Table", [20, 15, 0, 2, 0, 2, 0, 2, 3], new byte[12])));
        byte[] root = Members(
            Group("ImageList", Image([1, 1], new byte[4], 23, 3), Image([4], new byte[4], 6, 10), Image(axes, data, dataType, elementType)),
            Group("Thumbnails", Group("", Whole("ImageIndex", 0))));
        return [.. Number(version, 4), .. Count(root.Length), .. Number(isBigEndian ? 0 : 1, 4), .. root];
    }

    private static byte[] Number(long value, int size) => [.. Enumerable.Range(1, size).Select(i => (byte)(value >> (8 * (size - i))))];

    private byte[] Ordered(byte[] bytes) => isBigEndian ? [.. Enumerable.Reverse(bytes)] : bytes;

    private byte[] Count(long value) => Number(value, version == 4 ? 8 : 4);

    private byte[] Members(params byte[][] tags) => tags.Aggregate((byte[])[1, 0, .. Count(tags.Length)], (all, tag) => [.. all, .. tag]);

    private byte[] Tag(byte kind, string name, byte[] body) => [kind, .. Number(name.Length, 2), .. Encoding.ASCII.GetBytes(name), .. version == 4 ? Count(body.Length) : [], .. body];

    private byte[] Group(string name, params byte[][] tags) => Tag(20, name, Members(tags));

    private byte[] Value(string name, int[] definition, byte[] bytes) => Tag(21, name, [.. "%%%%"u8, .. Count(definition.Length), .. definition.SelectMany(entry => Count(entry)).ToArray(), .. bytes]);

    private byte[] Whole(string name, int value) => Value(name, [5], Ordered(BitConverter.GetBytes(value)));
}
