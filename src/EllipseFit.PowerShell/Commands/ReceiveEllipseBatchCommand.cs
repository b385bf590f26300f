using System.Management.Automation;
using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.State;
using EllipseFit.PowerShell.Batching;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsCommunications.Receive, "EllipseBatch", SupportsShouldProcess = true)]
[OutputType(typeof(BatchSummary))]
public sealed class ReceiveEllipseBatchCommand : EllipseCmdlet
{
    [Parameter(Position = 0), SupportsWildcards, ValidateNotNullOrEmpty]
    public object? Path { get; set; }

    [Parameter(Position = 1, ValueFromPipelineByPropertyName = true), ValidateNotNullOrEmpty]
    public string? Destination { get; set; }

    [Parameter]
    public SwitchParameter Recurse { get; set; }

    [Parameter]
    public SwitchParameter Wait { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void Process()
    {
        // "Receive-EllipseBatch results.csv" is too natural to refuse.
        StateFolder? named = Destination is null && Values.Unwrap(Path) is string path && !path.EndsWith('/') && !path.EndsWith('\\')
            && this.ResolveDestination(path) is { Exists: true } batch ? batch : null;
        StateFolder state = named ?? this.ResolveDestination(Destination ?? BatchHost.DefaultDestination);
        InputFinder? inputs = named is null ? Inputs() : null;
        if (!ShouldProcess(state.Csv, "Merge the results of the Slurm tasks"))
        {
            return;
        }

        (BatchSummary summary, string? advice) = this.RunBatch(state, "tasks", report => SlurmBatch.Receive(state, inputs, Wait, BatchHost.Slurm, report, Cancellation));
        this.Describe(summary, PassThru);
        if (!summary.IsComplete)
        {
            WriteError(Errors.BatchIncomplete, $"{summary.MissingCount} of the {summary.FileCount} files in '{state.Csv}' are not fitted yet. {advice}", state.Csv);
        }
    }

    private InputFinder? Inputs()
    {
        if (Path is null)
        {
            return null;
        }

        BatchPaths paths = new(this);
        paths.Add(Path, isLiteral: false);
        return new InputFinder(paths.Finish()) { Recurse = Recurse, HasImageContent = ImageRows.IsImage };
    }
}
