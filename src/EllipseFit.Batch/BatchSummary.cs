namespace EllipseFit.Batch;

/// <summary>What a batch's CSV holds after a run.</summary>
public sealed record BatchSummary
{
    internal BatchSummary()
    {
    }

    /// <summary>The CSV's full path.</summary>
    public string Destination { get; internal init; } = "";

    /// <summary>The files that have rows, deleted ones included.</summary>
    public int FileCount { get; internal init; }

    public long RowCount { get; internal init; }

    /// <summary>The files that this run fitted, or received from Slurm.</summary>
    public int FittedCount { get; internal init; }

    /// <summary>The files that have an error row, from this run or an earlier one.</summary>
    public int ErrorCount { get; internal init; }

    /// <summary>The files that Slurm has not fitted yet. Each has a <c>NotFitted</c> row.</summary>
    public int MissingCount { get; internal init; }

    public bool IsComplete => MissingCount == 0;

    /// <summary>The destination again, under the name by which <c>Import-Csv</c> takes it from the pipeline.</summary>
    public string PSPath => Destination;
}

/// <summary>A job array that was handed to Slurm.</summary>
public sealed record BatchJob
{
    internal BatchJob()
    {
    }

    /// <summary>The CSV's full path.</summary>
    public string Destination { get; internal init; } = "";

    /// <summary>Null if there was nothing to submit.</summary>
    public long? JobId { get; internal init; }

    public int TaskCount { get; internal init; }

    public int FileCount { get; internal init; }

    /// <summary>Where the tasks write their logs, until all of their results have been received.</summary>
    public string? LogFolder { get; internal init; }
}
