namespace EllipseFit.Batch.Slurm;

/// <summary>A job as sbatch named it.</summary>
internal sealed record SlurmJob(long Id, string? Cluster);

/// <summary>How many tasks a job array has, and how many of them may run at once.</summary>
internal readonly record struct ArraySize(int Tasks, int? Concurrent);

/// <summary>The little that a batch needs of Slurm. Failures are <see cref="BatchException"/>s.</summary>
internal interface ISlurm
{
    /// <summary>How many tasks a job array may hold.</summary>
    int LargestArray(CancellationToken cancellation);

    /// <summary>Submits a script, with arguments, as an array whose logs go to the script's folder.</summary>
    SlurmJob Submit(string script, IReadOnlyList<string> arguments, ArraySize size, IReadOnlyList<string> sbatchArguments, CancellationToken cancellation);

    /// <summary>The state, such as RUNNING, of each task that is still in the queue, by index.</summary>
    /// <param name="job">Null if the submitter was killed before it could note the id.</param>
    IReadOnlyDictionary<int, string> Queue(string script, SlurmJob? job, CancellationToken cancellation);
}
