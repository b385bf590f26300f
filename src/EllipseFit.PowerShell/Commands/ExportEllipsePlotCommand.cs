using System.Management.Automation;
using EllipseFit.Batch.State;
using EllipseFit.Imaging.Plots;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Writing;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "EllipsePlot", SupportsShouldProcess = true, DefaultParameterSetName = Results)]
[OutputType(typeof(FileInfo))]
public sealed class ExportEllipsePlotCommand : FileOutputCmdlet
{
    private const string Results = nameof(Results);
    private const string Probability = nameof(Probability);

    private readonly FolderNames names = new();
    private PlotBook? book;
    private ImageInput? input;
    private string? lastFault;

    [Parameter(Position = 1, ValueFromPipeline = true, ParameterSetName = Results)]
    public object? InputObject { get; set; }

    [Parameter(ParameterSetName = Results)]
    public object? Image { get; set; }

    [Parameter(ParameterSetName = Results)]
    public SwitchParameter Overlay { get; set; }

    [Parameter(ParameterSetName = Results)]
    public SwitchParameter Upright { get; set; }

    [Parameter(ParameterSetName = Results), ValidateNotNull]
    public string[] Label { get; set; } = [];

    [Parameter(ParameterSetName = Results), ValidateSet("Svg", "Png")]
    public string? Format { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = Probability), Number(Above = 0, Maximum = ProbabilityPlot.GreatestMean)]
    public double MeanCount { get; set; }

    [Parameter(ParameterSetName = Probability), WholeNumbers(Minimum = 0, Maximum = ProbabilityPlot.GreatestHalfWidth), ValidateCount(1, ProbabilityPlot.MostCurves)]
    public int[] BinHalfWidth { get; set; } = [0, 2, 4, 8];

    /// <summary>Only what may be an earlier plot, and never an image that is being drawn.</summary>
    internal override bool MayReplaceImage(string file) =>
        book!.IsPng && ExistingImages.IsColorPng(file) && !book.Sources.Contains(file, PathComparer.Instance);

    protected override void Begin()
    {
        bool isPng = ChooseFormat(Format, (".svg", "Svg"), (".png", "Png")) == "Png";
        if (isPng && MeanCount > 0)
        {
            throw Fail(Errors.InvalidOption, "The probability mass function is drawn only as an SVG.", Destination);
        }

        input = new ImageInput(this, new() { Upright = Upright });
        book = new PlotBook(GivenImages.ToSource(this, Image, Upright), Cancellation) { IsPng = isPng, IsOverlay = Overlay, Labels = Label };
    }

    protected override void Process()
    {
        foreach (object? item in InputObject is null ? [] : input!.Resolve(InputObject, isLiteral: false))
        {
            try
            {
                Add(item);
            }
            catch (FormatException error)
            {
                // What one row of a table lacks, the next hundred lack too.
                if (error.Message != lastFault)
                {
                    WriteError(Errors.InvalidRow, lastFault = error.Message, item);
                }
            }
        }
    }

    protected override void Finish()
    {
        List<PlotPage> pages = MeanCount > 0 ? [new("probability", () => ProbabilityPlot.Draw(MeanCount, BinHalfWidth))] : book!.GetPages();
        if (pages.Count == 0)
        {
            WriteError(Errors.MissingInput, $"There is nothing to draw in '{Destination}'.", Destination);
        }
        else if (pages.Count > 1 && !IsFolder)
        {
            throw Fail(Errors.CannotStore, $"The input makes {pages.Count} pictures, and '{Destination}' can hold one. Give a folder, such as plots/.", Destination);
        }

        for (int i = 0; i < pages.Count; i++)
        {
            string file = IsFolder ? System.IO.Path.Combine(Destination, names.Take(pages[i].Name) + (book!.IsPng ? ".png" : ".svg")) : Destination;
            if (MayWrite(file) && Draw(pages[i], file, (i, pages.Count)) is { } bytes
                && TryWrite(file, () => AtomicFile.Write(file, Force, stream => stream.Write(bytes))))
            {
                Wrote(file);
            }

            Progress.Report(i + 1, pages.Count, "pictures");
        }
    }

    private void Add(object? item)
    {
        if (item is ImagePath file)
        {
            foreach (EllipseImage image in input!.Read(file.Path, isLiteral: true))
            {
                Add(image);
            }
        }
        else if (item is ErrorRecord || Values.IsDeserialized<EllipseImage>(item))
        {
            input!.Reject(item);
        }
        else
        {
            book!.Add(item is EllipseImage image ? CheckRoom(image) : Values.Unwrap(item), new(() => Values.ToRow(item)));
        }
    }

    private EllipseImage CheckRoom(EllipseImage image) => book!.HasRoomFor(image) ? image : throw Fail(
        Errors.CannotStore, $"A montage holds at most {MontagePlot.MaximumImages} images and {MontagePlot.MaximumPixels} pixels. Pick fewer frames.", Destination);

    /// <summary>On another thread, since Ctrl+C cannot interrupt the compression of a large picture.</summary>
    private byte[]? Draw(PlotPage page, string file, (long Done, long? Total) count)
    {
        try
        {
            return RunWithProgress(page.Render, () => count, "pictures");
        }
        catch (Exception error) when (error is ArgumentException or ImageFileException)
        {
            ErrorRecord failure = GivenImages.Explain(error, file);
            failure.ErrorDetails = new ErrorDetails(
                $"Cannot draw '{file}': {error.Message}{(error is ImageFileException ? " If the image has moved, give it with -Image." : "")}");
            WriteError(failure);
            return null;
        }
    }
}
