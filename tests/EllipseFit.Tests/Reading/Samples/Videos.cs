using System.Diagnostics;
using EllipseFit.Imaging.Reading.Video;

namespace EllipseFit.Tests.Reading;

/// <summary>Has ffmpeg code raw frames.</summary>
internal static class Videos
{
    private static readonly string? Program = FfmpegProcess.Find("ffmpeg", Environment.GetEnvironmentVariable("PATH"));

    public static string? SkipReason => Program is null ? "ffmpeg is not on PATH." : null;

    public static string Write(string path, int width, int height, string format, IEnumerable<byte[]> frames, params string[] options)
    {
        string[] input = ["-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", format, "-s", $"{width}x{height}", "-i", "pipe:0"];
        using Process ffmpeg = Process.Start(new ProcessStartInfo(Program!, [.. input, .. options, "file:" + path]) { RedirectStandardInput = true })!;
        foreach (byte[] frame in frames)
        {
            ffmpeg.StandardInput.BaseStream.Write(frame);
        }

        ffmpeg.StandardInput.Close();
        ffmpeg.WaitForExit();
        return ffmpeg.ExitCode == 0 ? path : throw new IOException($"ffmpeg could not write '{path}'.");
    }
}
