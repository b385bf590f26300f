using System.Management.Automation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>The -Image parameter of a cmdlet that needs the whole frame of a fit.</summary>
internal static class GivenImages
{
    /// <summary>No file is read until a fit asks for one of its frames. Anything that is no image ends the command.</summary>
    public static FrameSource ToSource(EllipseCmdlet cmdlet, object? image, bool upright)
    {
        object?[] items = image is null ? [] : [.. new ImageInput(cmdlet, new() { Upright = upright }).Resolve(image, isLiteral: false)];
        foreach (object? item in items.Where(item => item is not (EllipseImage or ImagePath)))
        {
            cmdlet.ThrowTerminatingError(item as ErrorRecord ?? Errors.InvalidInput.ToRecord($"-Image: {ImageInput.Refusal(item)}", item));
        }

        return new([.. items.OfType<EllipseImage>()], [.. items.OfType<ImagePath>().Select(file => file.Path)], cmdlet.Cancellation) { Upright = upright };
    }

    /// <summary>The error for a failure to get a frame, or to work on it.</summary>
    public static ErrorRecord Explain(Exception error, object? target) => (error switch
    {
        Imaging.Reading.ImageFileException unreadable => Errors.Of(unreadable),
        FormatException => Errors.InvalidRow,
        _ => Errors.OfFit(error),
    }).ToRecord(error, target);
}
