using System.Management.Automation;
using System.Runtime.CompilerServices;
using EllipseFit.Imaging.Text;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Binding;

/// <summary>A <see cref="Camera"/>, from a camera, a JSON file's path, a hashtable or a CSV row.</summary>
internal sealed class CameraAttribute : ArgumentAttribute
{
    private static readonly ConditionalWeakTable<Camera, string> Files = [];

    /// <summary>The file that a camera was read from, if any.</summary>
    public static string? FileOf(Camera? camera) => camera is not null && Files.TryGetValue(camera, out string? path) ? path : null;

    /// <summary>Throws a <see cref="FormatException"/> or an <see cref="ArgumentException"/> that names the cause.</summary>
    public static Camera Read(object? value, SessionState session) => Values.Unwrap(value) switch
    {
        Camera camera => camera.Validate(),
        string path => ReadFile(Paths.Literal(session, path)),
        _ when Paths.OfItem(value) is string path => Read(path, session),
        _ when Values.AsList(value)?.Take(2).ToArray() is [var only] => Read(only, session),
        _ => CameraRow.Read(Values.ToRow(value)),
    };

    protected override object? Convert(object value, SessionState session) => Values.OnlyRow(value) is { } row ? Read(row, session) : null;

    private static Camera ReadFile(string path)
    {
        Camera camera = CameraFile.Read(path);
        Files.AddOrUpdate(camera, path);
        return camera;
    }
}
