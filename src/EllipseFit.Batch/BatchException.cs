namespace EllipseFit.Batch;

/// <summary>What stops a whole batch. The names are the cmdlets' error ids.</summary>
internal enum BatchProblem
{
    DestinationExists,
    DestinationInUse,
    SettingsChanged,
    BatchStateUnreadable,
    BatchNotFound,
    WriteFailed,
    SlurmNotFound,
    SlurmFailed,
}

internal sealed class BatchException(BatchProblem problem, string message, Exception? cause = null) : Exception(message, cause)
{
    public BatchProblem Problem { get; } = problem;

    /// <summary>Does work that writes to a destination, and turns a full disk and the like into an error that says what to do.</summary>
    public static T WhileWriting<T>(string destination, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BatchException(
                BatchProblem.WriteFailed,
                $"Cannot write the results for '{destination}': {error.Message.TrimEnd('.')}. Earlier results are whole. "
                + "Make room on the disk, close any program that holds the file, or check the permissions, and run again to resume.",
                error);
        }
    }
}
