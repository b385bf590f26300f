using System.Buffers.Binary;

namespace EllipseFit.Imaging.Reading.Jpeg;

/// <summary>A JPEG's frame header.</summary>
internal sealed class JpegFrame
{
    public JpegFrame(InputFile file, ReadOnlySpan<byte> segment, bool isProgressive)
    {
        if (segment.Length < 9 || segment.Length != 6 + 3 * segment[5])
        {
            throw file.Corrupt("its header is not that of a JPEG");
        }

        if (segment[0] != 8 || segment[5] is not (1 or 3 or 4))
        {
            throw file.Unsupported(ForeignFormats.Refusal($"a {segment[0]}-bit JPEG with {segment[5]} components", "Convert it to TIFF"));
        }

        (Height, Width) = (BinaryPrimitives.ReadUInt16BigEndian(segment[1..]), BinaryPrimitives.ReadUInt16BigEndian(segment[3..]));
        file.CheckSize(Width, Height);
        IsProgressive = isProgressive;
        Components = new JpegComponent[segment[5]];
        for (int i = 0; i < Components.Length; i++)
        {
            Components[i] = new(segment[6 + 3 * i], segment[7 + 3 * i] >> 4, segment[7 + 3 * i] & 15);
            if (Components[i] is not { Across: >= 1 and <= 4, Down: >= 1 and <= 4 })
            {
                throw file.Corrupt("its header has an impossible sampling factor");
            }
        }
    }

    public int Width { get; }

    public int Height { get; }

    public bool IsProgressive { get; }

    public JpegComponent[] Components { get; }

    /// <summary>How many units cover the frame, where a unit is one block at the given sampling factors.</summary>
    public int CountUnits(int across, int down) =>
        (int)Math.Ceiling(Width * across / (8.0 * Components.Max(component => component.Across)))
        * (int)Math.Ceiling(Height * down / (8.0 * Components.Max(component => component.Down)));
}

/// <param name="Across">With <paramref name="Down"/>, its blocks in each unit of an interleaved scan.</param>
internal sealed record JpegComponent(int Id, int Across, int Down)
{
    /// <summary>A scan has given each of its blocks a value.</summary>
    public bool IsScanned { get; set; }
}
