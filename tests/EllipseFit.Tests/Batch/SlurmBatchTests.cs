using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.Slurm;

namespace EllipseFit.Tests.Batch;

public class SlurmBatchTests : BatchBench
{
    [Fact]
    public void A_cancelled_task_is_submitted_again_from_where_it_stopped_while_the_others_run()
    {
        WriteMany(12);
        Run();
        byte[] local = File.ReadAllBytes(Csv);
        Assert.Equal(12, Submit(3, Request with { Force = true }).FileCount);
        ArrayTask cancelled = Slurm.Tasks.Keys.First();
        RunPartly(cancelled, 1);
        Slurm.Tasks[cancelled] = "COMPLETING";

        Assert.Equal(3, Submit(3).FileCount);
        RunAll();
        Assert.True(Receive().IsComplete);
        Assert.Equal(local, File.ReadAllBytes(Csv));
        Assert.Empty(Directory.GetFileSystemEntries(State.Slurm));
    }

    [Fact]
    public void A_requeued_task_goes_on_where_it_stopped()
    {
        WriteMany(5);
        Submit(1);
        RunPartly(Slurm.Tasks.Keys.Single(), 3);
        Measured.Clear();
        RunAll();
        Assert.Equal(2, Measured.Count);
        Assert.Equal(10, Receive().RowCount);
    }

    [Fact]
    public void Receiving_early_gives_every_missing_file_a_row_that_cannot_pass()
    {
        WriteMany(3);
        Submit(3);
        ArrayTask[] tasks = [.. Slurm.Tasks.Keys];
        tasks[0].Run(_ => Measure, 1, new(), default);
        Slurm.Tasks.Remove(tasks[1]);
        for (int time = 0; time < 2; time++)
        {
            Assert.Equal(2, Receive().MissingCount);
            Assert.Equal(["", "", "NotFitted", "NotFitted"], Column("ErrorId"));
        }

        RunAll();
        Assert.Equal(1, Receive().MissingCount);
        Assert.Equal(1, Run().FittedCount);
        Assert.True(Receive().IsComplete);
    }

    [Fact]
    public void A_file_that_vanishes_has_an_error_row_whether_or_not_its_task_ran()
    {
        WriteMany(2);
        Submit(2);
        Directory.Delete(Images, recursive: true);
        Slurm.Tasks.Remove(Slurm.Tasks.Keys.First());
        RunAll();
        Assert.Equal(2, Receive().ErrorCount);
        Assert.Equal(["FileNotFound", "FileNotFound"], Column("ErrorId"));
    }

    [Fact]
    public void A_run_with_other_inputs_says_what_a_job_left_undone()
    {
        WriteMany(2);
        Submit(1);
        Slurm.Tasks.Clear();
        Run(Request with { Inputs = new([Path.Combine(Images, "000.tif")]) });
        Assert.Contains("001.tif", Assert.Single(Report.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Nothing_is_submitted_twice()
    {
        WriteMany(4);
        Submit(2);
        Assert.Null(Submit(2).JobId);
        RunAll();
        Assert.Null(Submit(2).JobId);
        Assert.Equal(8, Column("Source").Length);
    }

    [Fact]
    public void Running_tasks_keep_out_a_local_run_and_a_fresh_start()
    {
        WriteMany(2);
        Submit(2);
        Assert.Equal(BatchProblem.DestinationInUse, Problem(() => Run()));
        Assert.Equal(BatchProblem.DestinationInUse, Problem(() => Submit(2, Request with { Force = true })));
    }

    [Fact]
    public void A_silent_cluster_is_not_taken_for_an_empty_queue()
    {
        WriteMany(2);
        Submit(2);
        Slurm.IsDown = true;
        Assert.Equal(BatchProblem.SlurmFailed, Problem(() => Receive()));
        Assert.Equal(BatchProblem.SlurmFailed, Problem(() => Run()));
        RunAll();
        Assert.True(Receive().IsComplete);
    }

    [Fact]
    public void A_refused_job_leaves_nothing_in_the_way()
    {
        WriteMany(2);
        Slurm.IsDown = true;
        Assert.Equal(BatchProblem.SlurmFailed, Problem(() => Submit(2)));
        Assert.False(Directory.Exists(State.Folder));

        Run();
        Write("new.tif", "1");
        Assert.Equal(BatchProblem.SlurmFailed, Problem(() => Submit(2)));
        Assert.Equal(1, Receive().MissingCount);
        Assert.Equal(1, Run().FittedCount);
    }

    [Theory]
    [InlineData(2, 100, 2)]
    [InlineData(9, 100, 5)]
    [InlineData(9, 3, 3)]
    public void There_are_no_more_tasks_than_files_or_than_the_cluster_allows(int files, int wanted, int expected)
    {
        WriteMany(files);
        Assert.Equal(expected, Submit(wanted).TaskCount);
    }

    [Fact]
    public void The_rows_of_a_stopped_local_run_are_not_received_as_complete()
    {
        Assert.Equal(BatchProblem.BatchNotFound, Problem(() => Receive()));
        WriteMany(2);
        using CancellationTokenSource stop = new();
        Assert.ThrowsAny<OperationCanceledException>(() => Run(Request with { Threads = 1 }, StopAfter(1, stop), stop.Token));
        Assert.Equal(BatchProblem.BatchNotFound, Problem(() => Receive()));
    }

    [Theory]
    [InlineData("--array=0-3")]
    [InlineData("-a1")]
    [InlineData("--wrap")]
    [InlineData("--")]
    [InlineData("other.sh")]
    public void Arguments_that_would_replace_the_job_are_refused(string argument) =>
        Assert.Throws<ArgumentException>(() => SlurmCommands.CheckArguments([argument]));

    private BatchJob Submit(int tasks, BatchRequest? request = null) => SlurmBatch.Submit(request ?? Request, new(tasks, [], "", []), Slurm, new(), default);

    private BatchSummary Receive() => SlurmBatch.Receive(State, null, wait: false, Slurm, new(), default).Summary;

    private void RunAll()
    {
        foreach (ArrayTask task in Slurm.Tasks.Keys)
        {
            task.Run(_ => Measure, 2, new(), default);
        }

        Slurm.Tasks.Clear();
    }

    private void RunPartly(ArrayTask task, int files)
    {
        using CancellationTokenSource stop = new();
        Assert.ThrowsAny<OperationCanceledException>(() => task.Run(_ => StopAfter(files, stop), 1, new(), stop.Token));
    }

    private MeasureFile StopAfter(int files, CancellationTokenSource stop) => (file, threads, token) =>
    {
        if (files-- == 0)
        {
            stop.Cancel();
        }

        return Measure(file, threads, token);
    };
}
