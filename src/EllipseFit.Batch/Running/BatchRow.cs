using EllipseFit.Estimation;

namespace EllipseFit.Batch.Running;

/// <summary>One row of a batch's CSV: a fit or an error.</summary>
internal sealed record BatchRow
{
    public BatchRow(FitResult fit) => (Fit, Frame) = (fit, fit.Frame);

    public BatchRow(RowError error, int? frame = null) => (Error, Frame) = (error, frame);

    public FitResult? Fit { get; }

    public RowError? Error { get; }

    public int? Frame { get; }
}

/// <summary>Gives a file's rows, at least one, in the order of frames and ids.</summary>
/// <param name="threads">How many threads the file may use at the moment. That grows as other files finish.</param>
internal delegate IEnumerable<BatchRow> MeasureFile(string path, Func<int> threads, CancellationToken cancellation);
