using System.Management.Automation;
using EllipseFit.Imaging.Reading;
using EllipseFit.PowerShell.Binding;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>A cmdlet that reads images, and lets the user pick their frames and channel.</summary>
public abstract class FrameCmdlet : EllipseCmdlet
{
    private ImageInput? input;

    [Parameter, WholeNumbers(Minimum = 0)]
    public int[]? Frame { get; set; }

    [Parameter, WholeNumber(Minimum = 0, Optional = true)]
    public int? Channel { get; set; }

    [Parameter]
    public SwitchParameter Upright { get; set; }

    internal ImageInput Input => input ??= new ImageInput(this, Reading);

    internal virtual ReadOptions Reading => new(Frame, Channel) { Upright = Upright, SkipsThumbnails = true };

    /// <summary>Ends the command unless its images come in exactly one way.</summary>
    internal void RequireImages(object? path, string[]? literalPath)
    {
        if (literalPath is not null && (path is not null || MyInvocation.ExpectingInput))
        {
            throw Fail(Errors.InvalidOption, "-LiteralPath cannot go with -Path, or with images from the pipeline.");
        }

        if (path is null && literalPath is null && !MyInvocation.ExpectingInput)
        {
            throw Fail(Errors.MissingInput, "There are no images. Give a path or an image, or pipe them in.");
        }
    }
}
