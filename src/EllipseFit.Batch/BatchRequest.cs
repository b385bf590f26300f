using System.Text.Json.Nodes;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.State;

namespace EllipseFit.Batch;

/// <summary>What to fit and where to put it, whether here or on a cluster.</summary>
/// <param name="Settings">Everything that the rows depend on besides the files.</param>
internal sealed record BatchRequest(StateFolder State, InputFinder Inputs, JsonObject Settings)
{
    /// <summary>Drops all earlier results.</summary>
    public bool Force { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public JournalHeader Header => new(CsvFormat.Columns, Settings);
}
