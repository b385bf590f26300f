using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Imaging.Reading.Views;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Video;

/// <summary>Each coded frame of a video, once, as ffmpeg sends it down a pipe at the file's own depth.</summary>
internal static class VideoReader
{
    /// <param name="hasChannel">A colour will be picked, so luma will not do.</param>
    public static IEnumerable<Page> ReadPages(InputFile file, string demuxer, bool hasChannel)
    {
        VideoStream video = VideoStream.Probe(file, demuxer);
        bool isColour = video.IsRgb || (video.IsYuv && hasChannel);
        SampleType type = new(SampleKind.Unsigned, video.Bits > 8 ? 16 : 8, IsBigEndian: video.IsMosaic && video.Format.EndsWith("be", StringComparison.Ordinal));
        byte[] planes = file.Allocate((isColour ? 3.0 : 1) * type.BytesFor((long)video.Width * video.Height));

        // A decoder would paint over damage, and with threads it does not always say so.
        string[] input = ["-nostdin", "-xerror", "-err_detect", "crccheck+explode", "-threads", "1", "-noautorotate", "-max_pixels", $"{EllipseImage.MaximumPixels}"];
        using FfmpegProcess ffmpeg = new(file, "ffmpeg", demuxer, input, OutputOptions(video, isColour));
        (int length, long frames) = (0, 0);
        while ((length = ffmpeg.Output.ReadAtLeast(planes, planes.Length, throwOnEndOfStream: false)) == planes.Length)
        {
            frames++;
            yield return new Page(channel => Decode(file, video, type, planes, isColour, channel));
        }

        string? complaint = ffmpeg.Finish();
        file.Cancellation.ThrowIfCancellationRequested();
        if (VideoContainers.IsCut(file, demuxer, frames))
        {
            throw file.Truncated("its frames");
        }

        if (complaint is not null || length > 0)
        {
            throw Failure(file, complaint ?? "its last frame is incomplete");
        }
    }

    public static ImageFileException Failure(InputFile file, string complaint)
    {
        bool Says(params string[] phrases) => phrases.Any(phrase => complaint.Contains(phrase, StringComparison.OrdinalIgnoreCase));
        return Says("partial file", "ended prematurely", "moov atom not found", "truncat", "end of file") ? file.Truncated($"its frames (ffmpeg: {complaint})")
            : Says("non positive size") ? file.Unsupported("the size of its frames changes. Cut it into parts of one size")
            : file.Corrupt($"ffmpeg cannot decode it ({complaint})");
    }

    private static string[] OutputOptions(VideoStream video, bool isColour)
    {
        // ffmpeg would scale a frame of another size to that of the first, so the crop is made to fail on one. Times are
        // replaced by a count, so that no frame is dropped or repeated to keep a rate.
        string filters = $"crop=w='iw*eq(iw,{video.Width})*eq(ih,{video.Height})':h=ih:exact=1,settb=1,setpts=N*1000";
        string depth = video.Bits > 8 ? $"{video.Bits}le" : "";
        string format = video.IsMosaic ? video.Format : (isColour ? "gbrp" : "gray") + depth;
        if (video.IsYuv && !isColour)
        {
            // Luma is taken as it is, once it has a plane of its own.
            filters += (video.Format.StartsWith("yuv", StringComparison.Ordinal) ? "" : $",format=yuv444p{depth}") + ",extractplanes=y";
        }

        return
        [
            "-map", "0:V:0", "-vf", filters, "-sws_flags", "accurate_rnd+full_chroma_int+bitexact",
            video.HasFpsMode ? "-fps_mode" : "-vsync", "passthrough", "-pix_fmt", format, "-f", "rawvideo", "pipe:1",
        ];
    }

    private static EllipseImage Decode(InputFile file, VideoStream video, SampleType type, byte[] planes, bool isColour, int? channel)
    {
        FrameBuilder frame = new(file, video.Width, video.Height, isColour ? 3 : 1, isColour, channel);
        double highest = (1 << video.Bits) - 1;
        (double black, double step) = video.IsLimited && !isColour ? (16 << (video.Bits - 8), highest / (219 << (video.Bits - 8))) : (0, 1);
        double[][] colours = [.. Enumerable.Range(0, isColour ? 3 : 0).Select(_ => new double[video.Width])];
        double[] row = new double[video.Width];
        Span<byte> Stored(int plane, int y) => planes.AsSpan((int)type.BytesFor(((long)plane * video.Height + y) * video.Width));
        for (int y = 0; y < video.Height; y++)
        {
            // The planes are green, blue and red.
            if (frame.Sample is int sample)
            {
                type.Unpack(Stored(isColour ? (sample + 2) % 3 : 0, y), row);
                for (int x = 0; black > 0 && x < row.Length; x++)
                {
                    row[x] = Math.Clamp((row[x] - black) * highest / (219 << (video.Bits - 8)), 0, highest);
                }

                frame.Set(0, y, row);
                continue;
            }

            for (int plane = 0; plane < 3; plane++)
            {
                type.Unpack(Stored(plane, y), colours[plane]);
            }

            for (int x = 0; x < row.Length; x++)
            {
                frame.Mix(y * video.Width + x, colours[2][x], colours[0][x], colours[1][x]);
            }
        }

        EllipseImage image = frame.Build(new SampleStorage(0, highest) { Step = black > 0 ? step : null }.WithTone(video.Curve, isConsumer: !video.IsMosaic));
        return (video.IsMosaic ? ColourMosaic.Blend(image) : image).WithOrientation(video.Orientation).WithResolution(file, 1, video.PixelAspect);
    }
}
