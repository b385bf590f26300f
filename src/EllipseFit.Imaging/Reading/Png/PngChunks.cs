using System.Buffers.Binary;
using System.Text;

namespace EllipseFit.Imaging.Reading.Png;

/// <summary>Walks through a PNG's chunks and verifies their checksums.</summary>
internal static class PngChunks
{
    private const int SignatureLength = 8;

    private static readonly uint[] CrcTable = CreateCrcTable();

    /// <summary>Up to and with IEND. A damaged chunk that the pixels do not need is left out, as PNG advises.</summary>
    public static IEnumerable<(string Name, ArraySegment<byte> Data)> Read(InputFile file)
    {
        string name = "";
        for (long at = SignatureLength; name != "IEND";)
        {
            uint length = BinaryPrimitives.ReadUInt32BigEndian(file.Read(at, 4, "its chunks"));
            byte[] chunk = file.Read(at + 4, 8L + length, "its chunks");
            name = Encoding.Latin1.GetString(chunk, 0, 4);
            if (Crc(chunk.AsSpan(..^4)) == BinaryPrimitives.ReadUInt32BigEndian(chunk.AsSpan(^4)))
            {
                yield return (name, new(chunk, 4, (int)length));
            }
            else if ((chunk[0] & 0x20) == 0 || name is "acTL" or "fcTL" or "fdAT")
            {
                throw file.Corrupt($"the chunk at byte {at} fails its checksum");
            }

            at += 4 + chunk.Length;
        }
    }

    public static uint Crc(ReadOnlySpan<byte> bytes)
    {
        uint[] table = CrcTable;
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc = table[(byte)(crc ^ value)] ^ (crc >> 8);
        }

        return ~crc;
    }

    private static uint[] CreateCrcTable()
    {
        uint[] table = new uint[256];
        for (uint value = 0; value < table.Length; value++)
        {
            table[value] = value;
            for (int bit = 0; bit < 8; bit++)
            {
                table[value] = (table[value] >> 1) ^ ((table[value] & 1) * 0xEDB88320);
            }
        }

        return table;
    }
}
