using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.State;
using EllipseFit.Estimation;
using EllipseFit.Sensing;
using Microsoft.VisualBasic.FileIO;

namespace EllipseFit.Tests.Batch;

/// <summary>A scratch folder of "images" that are lists of numbers, one for each frame, which the "fit" reports as Background.</summary>
public abstract class BatchBench : IDisposable
{
    protected BatchBench() => Directory.CreateDirectory(Images);

    protected string Root { get; } = Directory.CreateTempSubdirectory("ellipsefit-batch-").FullName;

    protected string Images => Path.Combine(Root, "images");

    protected string Csv => Path.Combine(Root, "results.csv");

    /// <summary>The names of the files that the last run measured.</summary>
    protected ConcurrentBag<string> Measured { get; } = [];

    private protected StateFolder State => new(Csv);

    private protected FakeSlurm Slurm { get; } = new();

    private protected BatchReport Report { get; set; } = new();

    private protected BatchRequest Request => new(State, new InputFinder([Images]), new JsonObject { ["Blur"] = 1 }) { Threads = 2 };

    public void Dispose()
    {
        Directory.Delete(Root, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string Write(string name, string numbers)
    {
        string path = Path.Combine(Images, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, numbers);
        return path;
    }

    protected void WriteMany(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Write($"{i:D3}.tif", $"{i} {i + 1000}");
        }
    }

    /// <summary>One column of the CSV, as a parser that is not ours reads it.</summary>
    protected string[] Column(string name)
    {
        using TextFieldParser parser = new(Csv) { Delimiters = [","], TrimWhiteSpace = false };
        int index = Array.IndexOf(parser.ReadFields()!, name);
        List<string> cells = [];
        while (parser.ReadFields() is { } fields)
        {
            cells.Add(fields[index]);
        }

        return [.. cells];
    }

    private protected static BatchProblem Problem(Func<object> run) => Assert.Throws<BatchException>(run).Problem;

    private protected IEnumerable<BatchRow> Measure(string path, Func<int> threads, CancellationToken cancellation)
    {
        Measured.Add(Path.GetFileName(path));
        return File.ReadAllText(path).Split(' ').Select((text, frame) =>
        {
            EllipseImage image = new(1, 1, [0]) { Source = path, Frame = frame };
            return double.TryParse(text, CultureInfo.InvariantCulture, out double number)
                ? new BatchRow(new FitResult(Estimate.Nothing with { Background = new(number, 1) }, new FitOrigin(image, image.Bounds)))
                : new BatchRow(new RowError("Unreadable", text, IsTransient: text == "busy"), frame);
        });
    }

    private protected BatchSummary Run(BatchRequest? request = null, MeasureFile? measure = null, CancellationToken cancellation = default)
    {
        Measured.Clear();
        return LocalBatch.Run(request ?? Request, measure ?? Measure, Slurm, Report = new(), cancellation);
    }
}
