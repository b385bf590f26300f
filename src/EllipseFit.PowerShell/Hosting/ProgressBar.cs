using System.Management.Automation;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>A cmdlet's progress. It is cheap to call for every item, and shows nothing for short work.</summary>
internal sealed class ProgressBar(PSCmdlet cmdlet)
{
    /// <summary>Milliseconds between updates.</summary>
    public const int Interval = 200;

    private const int FirstDelay = 500;

    private static int lastId = 0x0E11_0000;

    // Each cmdlet of a pipeline gets a bar of its own.
    private readonly int id = Interlocked.Increment(ref lastId);
    private long next = Environment.TickCount64 + FirstDelay;
    private bool isShown;

    /// <param name="noun">What is counted, in the plural.</param>
    public void Report(long done, long? total, string noun)
    {
        if (Environment.TickCount64 < next)
        {
            return;
        }

        (next, isShown) = (Environment.TickCount64 + Interval, true);
        string status = total is null ? $"{done} {noun}" : $"{done} of {total} {noun}";
        cmdlet.WriteProgress(new ProgressRecord(id, cmdlet.MyInvocation.MyCommand.Name, status)
        {
            PercentComplete = total > 0 ? (int)Math.Clamp(100 * done / total.Value, 0, 100) : -1,
        });
    }

    public void Complete()
    {
        if (isShown)
        {
            cmdlet.WriteProgress(new ProgressRecord(id, cmdlet.MyInvocation.MyCommand.Name, "Done") { RecordType = ProgressRecordType.Completed });
        }
    }
}
