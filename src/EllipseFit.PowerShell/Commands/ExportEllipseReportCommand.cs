using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Reports;
using EllipseFit.Imaging.Writing;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Tolerances;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "EllipseReport", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportEllipseReportCommand : FileOutputCmdlet
{
    private readonly List<FitResult> judged = [];
    private ReportBook? book;
    private RowFaults? faults;
    private bool hasOnlyVerdicts = true;

    [Parameter(Position = 1, ValueFromPipeline = true)]
    public object? InputObject { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public string? Title { get; set; }

    [Parameter]
    public object? Image { get; set; }

    [Parameter]
    public SwitchParameter Upright { get; set; }

    protected override void Begin()
    {
        if (IsFolder)
        {
            throw Fail(Errors.InvalidOption, $"'{Destination}' is a folder. Name a file, such as report.html.", Destination);
        }

        // A file that is in the way is refused before the images are measured, not after.
        book = MayWrite(Destination) ? new ReportBook(GivenImages.ToSource(this, Image, Upright), Cancellation) : null;
        faults = new(this, "report");
    }

    protected override void Process()
    {
        foreach (object item in book is null ? [] : Values.Flatten(InputObject))
        {
            faults!.Try(item, () => book!.Add(Values.Unwrap(item)!, new(() => Values.ToRow(item))));
            hasOnlyVerdicts &= Values.Unwrap(item) is ToleranceResult;
            if (hasOnlyVerdicts && JudgedFits.Of(Values.Unwrap(item)) is FitResult fit)
            {
                judged.Add(fit);
            }

            if (book!.RowCount > ReportBook.MostRows)
            {
                throw Fail(Errors.CannotStore, $"A report holds at most {ReportBook.MostRows} rows. Pipe in fewer, or their distributions from Measure-EllipseDistribution.", Destination);
            }
        }
    }

    protected override void Finish()
    {
        if (book is null || book.IsEmpty)
        {
            if (book is not null)
            {
                WriteError(Errors.MissingInput, $"There are no rows to report, so '{Destination}' was not written.", Destination);
            }

            return;
        }

        // Verdicts that came alone bring their own fits.
        foreach (FitResult fit in hasOnlyVerdicts ? judged.Distinct() : [])
        {
            book.Add(fit, new(() => Values.ToRow(fit)));
        }

        if (faults!.Count > 0)
        {
            book.AddNote($"{faults.Count} of the {faults.RowCount} rows could not be read, and are not in this report.");
        }

        byte[] page = RunWithProgress(() => book.Render(Title ?? System.IO.Path.GetFileNameWithoutExtension(Destination)), () => book.Progress, "pictures");
        if (TryWrite(Destination, () => AtomicFile.Write(Destination, Force, stream => stream.Write(page))))
        {
            Wrote(Destination);
        }

        foreach (string note in book.Notes)
        {
            WriteWarning(note);
        }

        foreach ((string source, Exception error) in book.Unreadable)
        {
            ErrorRecord failure = GivenImages.Explain(error, source);
            failure.ErrorDetails = new($"The report shows the outlines of '{source}' without their image. {error.Message} If it has moved, give it with -Image.");
            WriteError(failure);
        }
    }
}
