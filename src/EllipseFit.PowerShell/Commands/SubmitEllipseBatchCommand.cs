using System.Management.Automation;
using EllipseFit.Batch;
using EllipseFit.Batch.Slurm;
using EllipseFit.PowerShell.Batching;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsLifecycle.Submit, "EllipseBatch", SupportsShouldProcess = true)]
[OutputType(typeof(BatchJob))]
public sealed class SubmitEllipseBatchCommand : BatchCmdlet
{
    [Parameter, WholeNumber(Minimum = 1), ValidateNotNull]
    public int Tasks { get; set; } = 16;

    [Parameter, WholeNumber(Minimum = 1, Optional = true)]
    public int? ConcurrentTasks { get; set; }

    [Parameter, ValidateNotNull]
    public string[] SbatchArgument { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty]
    public string? PowerShellPath { get; set; }

    internal override void Run(BatchRequest request)
    {
        SlurmCommands slurm = BatchHost.Slurm;
        if (!slurm.IsInstalled)
        {
            throw Fail(Errors.SlurmNotFound, "Slurm's sbatch and squeue are not on the PATH. Submit from a cluster's login node, or use Invoke-EllipseBatch.");
        }

        // The default is this machine's cores, which say nothing of a compute node's.
        int threads = MyInvocation.BoundParameters.ContainsKey(nameof(ThrottleLimit)) ? ThrottleLimit : int.MaxValue;
        ArrayOptions options = SlurmTask.Options(Tasks, SbatchArgument, PowerShellPath, threads) with { ConcurrentTasks = ConcurrentTasks };
        WriteObject(this.RunBatch(request.State, "files", report => SlurmBatch.Submit(request, options, slurm, report, Cancellation)));
    }

    protected override void Begin()
    {
        base.Begin();
        SbatchArgument = Checked(() => SlurmCommands.CheckArguments(SbatchArgument));
    }
}
