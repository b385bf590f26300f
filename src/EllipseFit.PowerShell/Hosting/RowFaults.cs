using EllipseFit.PowerShell.Binding;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>Counts a cmdlet's rows and those that it cannot read. What one row lacks the next thousand lack too, so few errors are written.</summary>
/// <param name="verb">What cannot be done with such a row.</param>
internal sealed class RowFaults(EllipseCmdlet cmdlet, string verb)
{
    private const int MostErrors = 10;

    private readonly HashSet<string> written = [];

    public long Count { get; private set; }

    public long RowCount { get; private set; }

    /// <param name="read">It throws a <see cref="FormatException"/> for a bad row.</param>
    public void Try(object item, Action read)
    {
        cmdlet.Cancellation.ThrowIfCancellationRequested();
        try
        {
            read();
        }
        catch (FormatException error)
        {
            Count++;
            if (written.Count < MostErrors && written.Add(error.Message))
            {
                bool isRow = Values.Unwrap(item) is not (IConvertible or FileSystemInfo);
                cmdlet.WriteError(isRow ? Errors.InvalidRow : Errors.InvalidInput, $"Cannot {verb} row {RowCount}. {error.Message}", item);
            }
        }

        cmdlet.Progress.Report(++RowCount, null, "rows");
    }
}
