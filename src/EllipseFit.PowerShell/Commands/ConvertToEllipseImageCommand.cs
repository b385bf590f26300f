using System.Management.Automation;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.ConvertTo, "EllipseImage")]
[OutputType(typeof(EllipseImage))]
public sealed class ConvertToEllipseImageCommand : EllipseCmdlet
{
    // The pipeline takes an array apart, so its rows or numbers are put together again at the end.
    private readonly List<object?> pieces = [];
    private int frame;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Alias("Pixels")]
    [AllowNull]
    public object? InputObject { get; set; }

    [Parameter, WholeNumber(Minimum = 1, Optional = true)]
    public int? Width { get; set; }

    [Parameter, Camera]
    public Camera? Camera { get; set; }

    protected override void Process()
    {
        if (!MyInvocation.ExpectingInput || PixelArray.HasRows(InputObject) || PixelArray.Count(InputObject) > Width)
        {
            Convert(InputObject);
        }
        else
        {
            pieces.Add(InputObject);
        }
    }

    protected override void Finish()
    {
        if (pieces.Count > 0)
        {
            Convert(pieces);
        }
    }

    private void Convert(object? array)
    {
        try
        {
            WriteObject(PixelArray.ToImage(array, Width, Cancellation) with { Frame = frame++, Camera = Camera });
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            WriteError(Errors.InvalidInput, error.Message, array);
        }
    }
}
