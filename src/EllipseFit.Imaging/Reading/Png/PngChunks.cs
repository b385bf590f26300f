using System.Buffers.Binary;
using System.IO.Compression;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Png;

/// <summary>The parts of a whole PNG file that matter to a measurement, with their checksums verified.</summary>
internal sealed class PngChunks
{
    private const int SignatureLength = 8;

    private static readonly uint[] CrcTable = CreateCrcTable();

    // A profile or a named colour space overrides gAMA.
    private ToneCurve? _curveOfSpace;
    private ToneCurve? _curveOfGamma;

    public PngChunks(InputFile file)
    {
        // The compressed pixels are gathered at the front of the same buffer, behind what is being read.
        byte[] bytes = file.Read(0, file.Length, "its pixels");
        int gathered = 0;
        for (int at = SignatureLength; ;)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            file.Require(at, 12, "its chunks");
            uint length = BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(at));
            file.Require(at, 12.0 + length, "its chunks");
            ReadOnlySpan<byte> chunk = bytes.AsSpan(at + 4, 4 + (int)length);
            bool isCritical = (chunk[0] & 0x20) == 0;
            if (isCritical && Crc(chunk) != BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(at + 4 + chunk.Length)))
            {
                throw file.Corrupt($"the chunk at byte {at} fails its checksum");
            }

            if (chunk.StartsWith("IEND"u8))
            {
                break;
            }

            if (chunk.StartsWith("IDAT"u8))
            {
                chunk[4..].CopyTo(bytes.AsSpan(gathered));
                gathered += (int)length;
            }
            else
            {
                Note(file, chunk[..4], chunk[4..]);
            }

            at += 8 + chunk.Length;
        }

        Compressed = new MemoryStream(bytes, 0, gathered);
    }

    public byte[] Header { get; private set; } = [];

    public Stream Compressed { get; }

    /// <summary>Null where the file declares none.</summary>
    public ToneCurve? Curve => _curveOfSpace ?? _curveOfGamma;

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

    /// <summary>gAMA holds 100000 / exponent as a whole number, so 45455 stands for 2.2.</summary>
    private static ToneCurve ToCurve(uint gamma)
    {
        double exponent = 1e5 / gamma;
        double rounded = Math.Round(exponent, 2);
        return IccProfile.IsUnitExponent(exponent) ? ToneCurve.Linear
            : exponent is < 0.1 or > 10 ? ToneCurve.Srgb
            : new ToneCurve(Math.Abs(1e5 / rounded - gamma) < 1 ? rounded : exponent);
    }

    /// <summary>The chunk holds a name, a zero, the compression method and the deflated profile.</summary>
    private static bool HasLinearProfile(ReadOnlySpan<byte> data)
    {
        try
        {
            using ZLibStream profile = new(new MemoryStream(data[Math.Min(data.IndexOf((byte)0) + 2, data.Length)..].ToArray()), CompressionMode.Decompress);
            byte[] bytes = GC.AllocateUninitializedArray<byte>(IccProfile.LongestRead);
            return IccProfile.IsLinear(bytes.AsSpan(0, profile.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)));
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return false;
        }
    }

    private void Note(InputFile file, ReadOnlySpan<byte> name, ReadOnlySpan<byte> data)
    {
        const int linearTransfer = 8;
        if (name.SequenceEqual("IHDR"u8))
        {
            Header = Header.Length == 0 ? data.ToArray() : throw file.Corrupt("it has two headers");
        }
        else if (name.SequenceEqual("gAMA"u8) && data.Length == 4 && BinaryPrimitives.ReadUInt32BigEndian(data) is > 0 and uint gamma)
        {
            _curveOfGamma = ToCurve(gamma);
        }
        else if (name.SequenceEqual("sRGB"u8))
        {
            _curveOfSpace ??= ToneCurve.Srgb;
        }
        else if (name.SequenceEqual("iCCP"u8))
        {
            _curveOfSpace ??= HasLinearProfile(data) ? ToneCurve.Linear : ToneCurve.Srgb;
        }
        else if (name.SequenceEqual("cICP"u8) && data.Length == 4)
        {
            _curveOfSpace = data[1] == linearTransfer ? ToneCurve.Linear : ToneCurve.Srgb;
        }
        else if (name.SequenceEqual("acTL"u8) && data.Length == 8 && BinaryPrimitives.ReadUInt32BigEndian(data) > 1)
        {
            throw file.Unsupported(ForeignFormats.Refusal("an animated PNG", "Extract its frames as PNG or TIFF, for example with ffmpeg"));
        }
    }
}
