using System.Management.Automation;
using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.Settings;
using EllipseFit.Batch.Slurm;
using EllipseFit.Batch.State;
using EllipseFit.Imaging.Reading;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Batching;

/// <summary>What the three batch cmdlets share: running the engine, and passing on its progress, warnings and errors.</summary>
internal static class BatchHost
{
    public const string DefaultDestination = "results.csv";

    // After Ctrl+C, long enough for the workers to let go of the destination, so that the next command can take it.
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(700);

    public static SlurmCommands Slurm => new(Environment.GetEnvironmentVariable("PATH"));

    public static StateFolder ResolveDestination(this EllipseCmdlet cmdlet, string destination)
    {
        try
        {
            string path = cmdlet.Checked(() => Paths.Literal(cmdlet.SessionState, destination));
            return destination.EndsWith('/') || destination.EndsWith('\\')
                ? throw cmdlet.Fail(Errors.InvalidOption, $"'{destination}' names a folder. The destination is the path of one CSV file.")
                : new StateFolder(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw cmdlet.Fail(Errors.WriteFailed, $"Cannot write '{destination}': {error.Message}", destination);
        }
    }

    public static MeasureFile Measurer(BatchSettings settings, BatchReport report) =>
        new ImageRows(settings, error => (error is ImageFileException file ? Errors.Of(file) : Errors.OfFit(error)).Id, report.Warn).Measure;

    /// <summary>Files' errors are written only when the work is done, so that <c>-ErrorAction Stop</c> cannot cut a night's run short.</summary>
    /// <param name="noun">What the progress counts.</param>
    public static T RunBatch<T>(this EllipseCmdlet cmdlet, StateFolder state, string noun, Func<BatchReport, T> work)
    {
        BatchReport report = new();
        TaskCompletionSource ended = new();
        T result;
        try
        {
            result = cmdlet.RunWithProgress(Work, () => report.Progress, noun);
        }
        catch (BatchException error)
        {
            report.Warnings.ForEach(cmdlet.WriteWarning);
            throw cmdlet.Fail(Errors.Named(error.Problem.ToString()), error.Message, state.Csv);
        }
        catch (Exception error) when (error is OperationCanceledException or PipelineStoppedException)
        {
            ended.Task.Wait(Grace);
            throw;
        }

        report.Warnings.ForEach(cmdlet.WriteWarning);
        foreach ((string path, RowError error) in report.Errors)
        {
            cmdlet.WriteError(Errors.Named(error.Id), error.Message, path);
        }

        return result;

        T Work()
        {
            try
            {
                return work(report);
            }
            finally
            {
                ended.SetResult();
            }
        }
    }

    public static void Describe(this EllipseCmdlet cmdlet, BatchSummary summary, bool passThru)
    {
        cmdlet.WriteVerbose($"'{summary.Destination}' has {summary.RowCount} rows for {summary.FileCount} files: {summary.FittedCount} new or changed, {summary.ErrorCount} with errors.");
        if (passThru)
        {
            cmdlet.WriteObject(summary);
        }
    }
}
