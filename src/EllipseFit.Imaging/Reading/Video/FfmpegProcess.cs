using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace EllipseFit.Imaging.Reading.Video;

/// <summary>A run of ffmpeg or ffprobe on one file. It ends with its reader, however that ends.</summary>
internal sealed partial class FfmpegProcess : IDisposable
{
    private readonly Process _process;
    private readonly Task<string?> _complaint;
    private readonly CancellationTokenRegistration _stop;

    /// <param name="before">The options of the input.</param>
    /// <param name="after">The options of the output.</param>
    public FfmpegProcess(InputFile file, string program, string demuxer, string[] before, string[] after)
    {
        // No shell sees the name, and the prefix keeps it from being taken for an option or a protocol.
        string[] arguments = ["-v", "error", "-protocol_whitelist", "file,pipe", "-f", demuxer, .. before, "-i", "file:" + file.Path, .. after];
        ProcessStartInfo start = new(Find(program, Environment.GetEnvironmentVariable("PATH")) ?? throw Missing(file, program), arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        };
        start.Environment.Remove("FFREPORT");
        start.Environment["AV_LOG_FORCE_NOCOLOR"] = "1";
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw file.Error(ImageFileProblem.Unreadable, $"'{start.FileName}' cannot be started. {error.Message}", error);
        }

        _process.StandardInput.Close();
        _complaint = Task.Factory.StartNew(ReadComplaint, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        _stop = file.Cancellation.Register(Kill);
    }

    public Stream Output => _process.StandardOutput.BaseStream;

    /// <summary>Only folders that are named in full count: Windows would otherwise look beside the images first.</summary>
    public static string? Find(string program, string? path) => (path ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Join(folder.Trim('"'), OperatingSystem.IsWindows() ? program + ".exe" : program))
        .FirstOrDefault(candidate => Path.IsPathFullyQualified(candidate) && File.Exists(candidate));

    /// <summary>Waits for the end, and gives the first error that the program reported, or null.</summary>
    public string? Finish()
    {
        _process.WaitForExit();
        return _complaint.Result ?? (_process.ExitCode == 0 ? null : $"it ended with code {_process.ExitCode}");
    }

    public void Dispose()
    {
        _stop.Dispose();
        Kill();
        _process.WaitForExit();
        _complaint.Wait();
        _process.StandardOutput.Dispose();
        _process.StandardError.Dispose();
        _process.Dispose();
    }

    private static ImageFileException Missing(InputFile file, string program) => file.Error(
        ImageFileProblem.UnsupportedFormat,
        $"it is a video, and {program} is not on PATH. Install ffmpeg with 'winget install Gyan.FFmpeg' on Windows, 'brew install ffmpeg' on macOS "
        + "or 'sudo apt install ffmpeg' on Debian and Ubuntu, and start a new shell",
        new FileNotFoundException(null, program));

    /// <summary>The name and address of the part that speaks.</summary>
    [GeneratedRegex(@"\[[^\]]* @ [0-9a-fx]+\] *")]
    private static partial Regex Speaker();

    private string? ReadComplaint()
    {
        string? first = null;
        while (_process.StandardError.ReadLine() is string line)
        {
            first ??= string.IsNullOrWhiteSpace(line) ? null : Speaker().Replace(line, "").Trim();
        }

        return first;
    }

    /// <summary>Package managers on Windows start the real program from a stub.</summary>
    private void Kill()
    {
        if (!_process.HasExited)
        {
            _process.Kill(entireProcessTree: true);
        }
    }
}
