namespace EllipseFit.Imaging.Reading.Video;

/// <summary>
/// Names ffmpeg's demuxer by a file's first bytes. Left to guess, ffmpeg would also take a playlist, and read whatever
/// that names. None of these demuxers opens another file.
/// </summary>
internal static class VideoContainers
{
    private const int PacketLength = 188;

    /// <summary>Null for anything else, and for the still pictures and sound that share MP4's container.</summary>
    public static string? DemuxerOf(ReadOnlySpan<byte> head) => head switch
    {
        [_, _, _, _, .. var box] when box.StartsWith("ftyp"u8) => IsNoVideo(box[4..]) ? null : "mov",
        [_, _, _, _, .. var box] when box.StartsWith("moov"u8) || box.StartsWith("mdat"u8) || (head[0] == 0 && (box.StartsWith("wide"u8) || box.StartsWith("free"u8))) => "mov",
        [0x1A, 0x45, 0xDF, 0xA3, ..] => "matroska",
        [_, _, _, _, _, _, _, _, .. var kind] when head.StartsWith("RIFF"u8) && kind.StartsWith("AVI "u8) => "avi",
        [0x30, 0x26, 0xB2, 0x75, 0x8E, 0x66, ..] => "asf",
        [0, 0, 1, 0xBA, ..] => "mpeg",
        [0, 0, 1, 0xB3, ..] => "mpegvideo",
        [0, 0, 0, 1, 0x27 or 0x47 or 0x67, ..] => "h264",
        [0x06, 0x0E, 0x2B, 0x34, 0x02, 0x05, ..] => "mxf",
        _ when head.StartsWith("FLV\u0001"u8) => "flv",
        _ when head.StartsWith("OggS\0"u8) => "ogg",
        _ when head.StartsWith("YUV4MPEG2 "u8) => "yuv4mpegpipe",
        _ when head.StartsWith("nut/multimedia"u8) => "nut",
        _ when HasPackets(head, 0) || HasPackets(head, 4) => "mpegts",
        _ => null,
    };

    /// <summary>Whether a file ends inside a frame, in the containers where ffmpeg takes that for the end.</summary>
    /// <param name="frames">How many ffmpeg gave.</param>
    public static bool IsCut(InputFile file, string demuxer, long frames)
    {
        byte[] head = file.Read(0, Math.Min(file.Length, 1024), "its header");
        int firstFrame = Array.IndexOf(head, (byte)'\n') + 1;
        return demuxer switch
        {
            "avi" => 8L + BitConverter.ToInt32(head, 4) > file.Length,
            "mpegts" => file.Length % (HasPackets(head, 0) ? PacketLength : PacketLength + 4) != 0,

            // Its frames are all of one length, and each starts with a word.
            "yuv4mpegpipe" when frames > 1 => !file.Read(file.Length - (file.Length - firstFrame) / frames, 5, "its frames").AsSpan().SequenceEqual("FRAME"u8),
            _ => false,
        };
    }

    private static bool IsNoVideo(ReadOnlySpan<byte> brand) =>
        brand.StartsWith("M4A"u8) || brand.StartsWith("avi"u8) || brand.StartsWith("he"u8) || brand.StartsWith("mif1"u8) || brand.StartsWith("crx"u8);

    /// <param name="prefix">Camcorders put a time before each packet.</param>
    private static bool HasPackets(ReadOnlySpan<byte> head, int prefix) => head.Length > 3 * prefix + 2 * PacketLength && head.ContainsAny((byte)0, (byte)0xFF)
        && head[prefix] == 0x47 && head[2 * prefix + PacketLength] == 0x47 && head[3 * prefix + 2 * PacketLength] == 0x47;
}
