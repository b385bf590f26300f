using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.Settings;
using EllipseFit.Batch.Slurm;
using EllipseFit.Batch.State;
using EllipseFit.Optics;

namespace EllipseFit.Tests.Batch;

/// <summary>Goes on with state that version 1.0.0 wrote.</summary>
public class ReleasedBatchTests : BatchBench
{
    private const string NewColumns =
        ",HasCenter,HasSize,Reason,Interior,ParentId,VisibleFraction,Flux,FluxError,WallWidth,WallWidthError,FormDeviation,FormDeviationError";

    private static readonly string Fixture = Path.Combine(AppContext.BaseDirectory, "Fixtures", "Batch-1.0.0");

    private static readonly string[] ReleasedLines = File.ReadAllLines(Path.Combine(Fixture, "local", "results.csv"));

    private static readonly string Padding = new(',', CsvFormat.Columns.Split(',').Length - ReleasedLines[0].Split(',').Length);

    [Theory]
    [InlineData("Flat")]
    [InlineData(null)]
    public void Old_rows_keep_their_text_and_get_empty_cells(string? interior)
    {
        Restore("local");
        Assert.Equal(8, Run(With(interior), Fit).FileCount);
        Assert.Empty(Measured);
        Assert.Empty(Report.Warnings);
        string[] lines = File.ReadAllLines(Csv);
        Assert.StartsWith(ReleasedLines[0] + NewColumns, lines[0], StringComparison.Ordinal);
        Assert.Equal(ReleasedLines[1..].Select(line => line.EndsWith("\"\",", StringComparison.Ordinal) ? line : line + Padding).Order(), lines[1..].Order());

        File.Copy(Path.Combine(Images, "1.tif"), Path.Combine(Images, "new.tif"));
        Run(With(interior), Fit);
        Assert.Equal(["new.tif"], Measured);
        Assert.Equal([.. Enumerable.Repeat("", 9), "True"], Column("HasCenter").Order());
    }

    [Fact]
    public void Other_settings_are_refused_and_leave_the_state_alone()
    {
        Restore("local");
        byte[] before = File.ReadAllBytes(State.Journal);
        Assert.Equal(BatchProblem.SettingsChanged, Problem(() => Run(With("Dome"))));
        Assert.Equal(before, File.ReadAllBytes(State.Journal));
    }

    [Fact]
    public void A_finished_batch_can_still_be_received()
    {
        Restore("local");
        Assert.True(Receive().IsComplete);
        Assert.Equal(9, Column("HasSize").Length);
        Assert.Empty(Report.Warnings);
    }

    [Fact]
    public void A_job_that_is_still_queued_is_finished_by_this_version()
    {
        Restore("slurm");
        foreach (int index in new[] { 1, 2 })
        {
            new ArrayTask(Directory.GetDirectories(State.Slurm).Single(), index).Run(_ => Fit, 1, new(), default);
        }

        Assert.Equal(["2.tif", "4.tif", "5.tif"], Measured.Order());
        Assert.True(Receive().IsComplete);
        AssertJobIsWhole();
    }

    [Theory]
    [InlineData("Flat")]
    [InlineData(null)]
    public void What_a_job_left_undone_is_submitted_again(string? interior)
    {
        Restore("slurm");
        Assert.Equal(3, Receive().MissingCount);
        Assert.Equal(3, SlurmBatch.Submit(With(interior), new(1, [], "", []), Slurm, new(), default).FileCount);
        Slurm.Tasks.Keys.Single().Run(_ => Fit, 1, new(), default);
        Assert.True(Receive().IsComplete);
        AssertJobIsWhole();
    }

    [Fact]
    public void Columns_of_a_newer_version_are_refused()
    {
        Directory.CreateDirectory(State.Folder);
        PendingFile.Replace(State.Journal, stream => Journal.Begin(stream, Request.Header with { Columns = CsvFormat.Columns + ",Future" }, null));
        Assert.Equal(BatchProblem.SettingsChanged, Problem(() => Run()));
        Assert.Equal(BatchProblem.SettingsChanged, Problem(Receive));
    }

    private void AssertJobIsWhole()
    {
        Assert.Empty(Report.Warnings);
        Assert.Equal(["", "", "", "True", "", "True", "True", ""], Column("HasSize"));
        Assert.Equal(5, File.ReadAllLines(Csv).Intersect(ReleasedLines.Select(line => line + Padding)).Count());
    }

    private BatchSummary Receive() => SlurmBatch.Receive(State, null, wait: false, Slurm, Report = new(), default).Summary;

    private BatchRequest With(string? interior) => Request with
    {
        Settings = SettingsJson.Write(new() { Measure = new() { Options = interior is null ? new() : new() { Interior = Interior.Parse(interior) } } }),
    };

    private IEnumerable<BatchRow> Fit(string path, Func<int> threads, CancellationToken cancellation)
    {
        Measured.Add(Path.GetFileName(path));
        return new ImageRows(new(), error => error.GetType().Name, Report.Warn).Measure(path, threads, cancellation);
    }

    /// <summary>Copies the state as it is, but for the paths by which it knows the images. Its rows still name the old folder.</summary>
    private void Restore(string name)
    {
        foreach (string image in Directory.GetFiles(Path.Combine(Fixture, "images")))
        {
            File.Copy(image, Path.Combine(Images, Path.GetFileName(image)));
        }

        foreach (string file in Directory.GetFiles(Path.Combine(Fixture, name), "*", SearchOption.AllDirectories))
        {
            FileInfo copy = new(Path.Combine(Root, Path.GetRelativePath(Path.Combine(Fixture, name), file)));
            copy.Directory!.Create();
            string text = File.ReadAllText(file);
            File.WriteAllText(copy.FullName, copy.Extension == ArrayTask.ListExtension
                ? JsonSerializer.Serialize(JsonSerializer.Deserialize<string[]>(text)!.Select(Moved))
                : Regex.Replace(text, @"^[0-9a-f]{8} \[""/mnt/images/\d.*\n", MoveRecord, RegexOptions.Multiline));
        }
    }

    private string Moved(string path) => Path.Combine(Images, Path.GetFileName(path));

    private string MoveRecord(Match line)
    {
        FileRecord record = JournalLine.Parse(Encoding.UTF8.GetBytes(line.Value.TrimEnd()))!.File!;
        File.SetLastWriteTimeUtc(Moved(record.Source), new DateTime(record.Stamp.Modified, DateTimeKind.Utc));
        return Encoding.UTF8.GetString(new JournalLine { File = record with { Source = Moved(record.Source) } }.ToBytes());
    }
}
