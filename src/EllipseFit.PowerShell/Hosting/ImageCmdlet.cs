using System.Management.Automation;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>
/// A cmdlet whose input is images. In Process it either loops over <see cref="ReadImages"/>, or adds them to an
/// <see cref="ImageStream"/> to work on several threads.
/// </summary>
public abstract class ImageCmdlet : FrameCmdlet
{
    // One untyped parameter takes every kind of input, and finds PSPath itself: PowerShell binds that several times faster
    // than it chooses among typed ones.
    [Parameter(Position = 0, ValueFromPipeline = true)]
    [Alias("InputObject")]
    [SupportsWildcards]
    public object? Path { get; set; }

    [Parameter, Alias("PSPath", "LP")]
    public string[]? LiteralPath { get; set; }

    /// <summary>The frames of this pipeline record.</summary>
    internal IEnumerable<EllipseImage> ReadImages() => Input.Read(LiteralPath ?? Path, LiteralPath is not null);

    internal void AddImagesTo(ImageStream stream) => stream.Add(LiteralPath ?? Path, LiteralPath is not null);

    protected override void Begin() => RequireImages(Path, LiteralPath);
}
