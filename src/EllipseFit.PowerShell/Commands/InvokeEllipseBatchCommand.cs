using System.Management.Automation;
using EllipseFit.Batch;
using EllipseFit.Batch.Settings;
using EllipseFit.PowerShell.Batching;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "EllipseBatch", SupportsShouldProcess = true)]
[OutputType(typeof(BatchSummary))]
public sealed class InvokeEllipseBatchCommand : BatchCmdlet
{
    internal override void Run(BatchRequest request)
    {
        // The settings go through their JSON as a Slurm task's do, so that the two cannot differ.
        BatchSettings settings = SettingsJson.Read(request.Settings);
        BatchSummary summary = this.RunBatch(
            request.State, "files", report => LocalBatch.Run(request, BatchHost.Measurer(settings, report), BatchHost.Slurm, report, Cancellation));
        this.Describe(summary, PassThru);
    }
}
