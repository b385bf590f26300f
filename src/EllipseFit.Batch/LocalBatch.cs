using EllipseFit.Batch.Running;
using EllipseFit.Batch.Slurm;

namespace EllipseFit.Batch;

/// <summary>Fits a batch on this machine.</summary>
internal static class LocalBatch
{
    /// <param name="slurm">Asked only if the destination has a job whose end has not been seen.</param>
    public static BatchSummary Run(BatchRequest request, MeasureFile measure, ISlurm slurm, BatchReport report, CancellationToken cancellation) =>
        BatchException.WhileWriting(request.State.Csv, () =>
        {
            BatchRequest started = request with { Inputs = request.Inputs.ListAhead() };
            using BatchSession session = BatchSession.Begin(request, slurm, besideTasks: false, report, cancellation);
            new FileRunner(session.Store.Journal, request.State.Folder, measure, request.Threads, report).Run(session.Pending(started), cancellation);
            return session.Finish(missing: []);
        });
}
