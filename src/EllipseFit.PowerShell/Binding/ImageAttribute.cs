using System.Management.Automation;
using EllipseFit.Imaging.Reading;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Binding;

/// <summary>One <see cref="EllipseImage"/>, such as a mask: from an image, a file of one frame, or an array of rows.</summary>
internal sealed class ImageAttribute : ArgumentAttribute
{
    protected override object? Convert(object value, SessionState session) => Values.Unwrap(value) switch
    {
        EllipseImage image => image,
        string path => ReadOnlyFrame(Paths.Literal(session, path)),
        _ when Paths.OfItem(value) is string path => Convert(path, session),
        _ when PixelArray.HasRows(value) => PixelArray.ToImage(value, null),
        _ when Values.AsList(value)?.Take(2).ToArray() is [object only] => Convert(only, session),
        _ => throw new FormatException(ImageInput.Refusal(value)),
    };

    private static EllipseImage ReadOnlyFrame(string path) =>
        ImageFile.Read(path, new() { SkipsThumbnails = true }).Take(2).ToArray() is [EllipseImage only]
            ? only
            : throw new FormatException($"'{path}' has several frames. Pick one with Import-EllipseImage -Frame.");
}
