using System.Globalization;
using System.Text.Json;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Video;

/// <summary>What ffprobe says about a file's first video stream.</summary>
internal sealed class VideoStream
{
    // From ffmpeg 5.1 on, -fps_mode replaces -vsync.
    private const int FirstWithFpsMode = 59 << 16 | 27 << 8;

    private VideoStream(InputFile file, JsonElement root, JsonElement stream, JsonElement format)
    {
        (long width, long height) = ((long)Number(stream, "width"), (long)Number(stream, "height"));
        file.CheckSize(width, height);
        (Width, Height) = ((int)width, (int)height);
        string name = Text(format, "name");
        JsonElement flags = format.GetProperty("flags");
        int depth = (int)Items(format, "components").Select(component => Number(component, "bit_depth")).DefaultIfEmpty(8).Max();
        IsMosaic = name.StartsWith("bayer", StringComparison.Ordinal);
        IsRgb = !IsMosaic && (Number(flags, "rgb") != 0 || Number(flags, "palette") != 0);
        IsYuv = !IsMosaic && !IsRgb && Number(format, "nb_components") >= 3;
        Bits = IsMosaic ? (int)Number(format, "bits_per_pixel") : Math.Max(8, depth);
        Format = name;
        IsLimited = IsYuv && Text(stream, "color_range") != "pc" && !name.StartsWith("yuvj", StringComparison.Ordinal);
        Curve = Text(stream, "color_transfer") switch { "" or "unknown" or "reserved" => null, "linear" => ToneCurve.Linear, _ => ToneCurve.Srgb };
        PixelAspect = Text(stream, "sample_aspect_ratio").Split(':') is [string across, string down] ? Parse(across) / Parse(down) : 1;
        Orientation = Items(stream, "side_data_list").Select(data => ToOrientation(Text(data, "displaymatrix"))).FirstOrDefault(turn => turn != 0);
        HasFpsMode = Items(root, "library_versions").Any(library => Text(library, "name") == "libavformat" && Number(library, "version") >= FirstWithFpsMode);
        if (Bits > 16 || name.Contains("f16", StringComparison.Ordinal) || name.StartsWith("xyz", StringComparison.Ordinal))
        {
            throw file.Unsupported(ForeignFormats.Refusal($"a video with {name} pixels", "Extract its frames as TIFF with ffmpeg"));
        }
    }

    public int Width { get; }

    public int Height { get; }

    public int Bits { get; }

    /// <summary>ffmpeg's name for the way that its pixels are stored.</summary>
    public string Format { get; }

    public bool IsRgb { get; }

    public bool IsYuv { get; }

    public bool IsMosaic { get; }

    /// <summary>Black is 16 and white 235, in 8 bits.</summary>
    public bool IsLimited { get; }

    public ToneCurve? Curve { get; }

    public double PixelAspect { get; }

    /// <summary>As EXIF counts it.</summary>
    public int Orientation { get; }

    public bool HasFpsMode { get; }

    public static VideoStream Probe(InputFile file, string demuxer)
    {
        // The capital V passes over cover pictures.
        using FfmpegProcess probe = new(
            file, "ffprobe", demuxer, ["-max_pixels", $"{EllipseImage.MaximumPixels}"], ["-select_streams", "V:0", "-show_streams", "-show_pixel_formats", "-show_library_versions", "-of", "json"]);
        string text = new StreamReader(probe.Output).ReadToEnd();
        string? complaint = probe.Finish();
        file.Cancellation.ThrowIfCancellationRequested();
        try
        {
            using JsonDocument json = JsonDocument.Parse(text);
            JsonElement root = json.RootElement;
            if (Items(root, "streams") is [JsonElement stream, ..] && Array.FindAll(Items(root, "pixel_formats"), format => Text(format, "name") == Text(stream, "pix_fmt")) is [JsonElement format])
            {
                return new(file, root, stream, format);
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            complaint ??= "its answer cannot be read";
        }

        throw complaint is null ? file.Unsupported("it holds no video that ffmpeg can decode") : VideoReader.Failure(file, complaint);
    }

    private static JsonElement[] Items(JsonElement json, string name) => json.TryGetProperty(name, out JsonElement list) ? [.. list.EnumerateArray()] : [];

    private static string Text(JsonElement json, string name) => json.TryGetProperty(name, out JsonElement value) ? value.ToString() : "";

    private static double Number(JsonElement json, string name) => Parse(Text(json, name));

    private static double Parse(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : 0;

    /// <summary>The matrix comes as three rows, each after a label. A stored (x, y) is shown at (a·x + c·y, b·x + d·y).</summary>
    private static int ToOrientation(string matrix) =>
        matrix.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(entry => Math.Sign(Parse(entry))).ToArray() switch
        {
            [_, -1, 0, _, _, 0, 1, ..] => 2,
            [_, -1, 0, _, _, 0, -1, ..] => 3,
            [_, 1, 0, _, _, 0, -1, ..] => 4,
            [_, 0, 1, _, _, 1, 0, ..] => 5,
            [_, 0, 1, _, _, -1, 0, ..] => 6,
            [_, 0, -1, _, _, -1, 0, ..] => 7,
            [_, 0, -1, _, _, 1, 0, ..] => 8,
            _ => 0,
        };
}
