using System.Globalization;
using System.Management.Automation;
using EllipseFit.Imaging.Writing;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "EllipseImage", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportEllipseImageCommand : FileOutputCmdlet
{
    private readonly FolderNames names = new();
    private ImageInput? input;
    private TiffStackWriter? stack;
    private EllipseImage? picture;
    private bool isFolder;
    private bool isPng;
    private bool isWanted;
    private long count;

    [Parameter(Mandatory = true, Position = 1, ValueFromPipeline = true)]
    [Alias("InputObject")]
    public object? Image { get; set; }

    [Parameter, ValidateSet("Tiff", "Png")]
    public string? Format { get; set; }

    [Parameter, WholeNumbers(Minimum = 0)]
    public int[]? Frame { get; set; }

    [Parameter, WholeNumber(Minimum = 0, Optional = true)]
    public int? Channel { get; set; }

    [Parameter]
    public SwitchParameter Upright { get; set; }

    internal override bool MayReplaceImage(string file) => true;

    protected override void Begin()
    {
        input = new ImageInput(this, new(Frame, Channel) { Upright = Upright });
        isFolder = IsFolder;
        isPng = ChooseFormat(Format, (".tif", "Tiff"), (".tiff", "Tiff"), (".png", "Png")) == "Png";
        isWanted = isFolder || MayWrite(Destination);
    }

    protected override void Process()
    {
        foreach (EllipseImage image in isWanted ? input!.Read(Image) : [])
        {
            if (isFolder)
            {
                string file = NameFor(image);
                WriteFile(file, () => WriteAlone(file, image));
            }
            else if (isPng)
            {
                picture = picture is null
                    ? image
                    : throw Fail(Errors.CannotStore, $"'{Destination}' can hold one image. Write several to a TIFF, or to a folder.", Destination);
            }
            else
            {
                TryWrite(Destination, () => (stack ??= Own(new TiffStackWriter(Destination, Force))).Add(image, Cancellation));
            }

            Progress.Report(++count, null, "images");
        }
    }

    protected override void Finish()
    {
        if (isWanted && count == 0)
        {
            WriteError(Errors.MissingInput, $"There is no image to write to '{Destination}'.", Destination);
        }
        else if (isWanted && !isFolder && TryWrite(Destination, picture is null ? () => stack!.Commit(Cancellation) : () => WriteAlone(Destination, picture)))
        {
            Wrote(Destination);
        }
    }

    private void WriteAlone(string file, EllipseImage image)
    {
        if (isPng)
        {
            RunWithProgress(() => PngWriter.Write(file, Force, image, Cancellation), () => (count, null), "images");
            return;
        }

        using TiffStackWriter tiff = new(file, Force);
        tiff.Add(image, Cancellation);
        tiff.Commit(Cancellation);
    }

    /// <summary>The source's name and the frame, and a number where two images share both, so that neither is lost.</summary>
    private string NameFor(EllipseImage image)
    {
        string stem = string.Create(CultureInfo.InvariantCulture, $"{System.IO.Path.GetFileNameWithoutExtension(image.Source) ?? "image"}-{image.Frame:D4}");
        return System.IO.Path.Combine(Destination, names.Take(stem) + (isPng ? ".png" : ".tif"));
    }
}
