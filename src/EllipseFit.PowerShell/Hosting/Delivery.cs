namespace EllipseFit.PowerShell.Hosting;

/// <summary>What a job leaves for the pipeline's thread: the writing, and anything to let go of even if that never happens.</summary>
internal sealed record Delivery(Action Write, IDisposable? Resource = null);
