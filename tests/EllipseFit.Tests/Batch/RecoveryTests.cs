using System.Text.Json.Nodes;
using EllipseFit.Batch;
using EllipseFit.Batch.State;

namespace EllipseFit.Tests.Batch;

public class RecoveryTests : BatchBench
{
    [Fact]
    public void A_journal_cut_anywhere_resumes_to_the_same_bytes()
    {
        WriteMany(3);
        Run();
        (byte[] csv, byte[] journal) = (File.ReadAllBytes(Csv), File.ReadAllBytes(State.Journal));

        // The title and the header are renamed into place together, so no kill can tear them.
        int[] lineEnds = [.. Enumerable.Range(1, journal.Length).Where(end => journal[end - 1] == '\n')];
        foreach (int length in lineEnds.SelectMany(end => new[] { end - 40, end - 1, end, end + 5 }).Where(end => end >= lineEnds[1] && end <= journal.Length))
        {
            File.Delete(Csv);
            File.WriteAllBytes(State.Journal, journal[..length]);
            Run();
            Assert.Equal(csv, File.ReadAllBytes(Csv));
            Assert.Empty(Report.Warnings);
        }
    }

    [Fact]
    public void Damage_in_the_middle_costs_only_the_file_that_it_hit()
    {
        WriteMany(9);
        Run();
        (byte[] csv, byte[] journal) = (File.ReadAllBytes(Csv), File.ReadAllBytes(State.Journal));
        journal[journal.AsSpan().IndexOf(",1004,"u8) + 1] = (byte)'2';
        File.WriteAllBytes(State.Journal, journal);

        Run();
        Assert.Equal(["004.tif"], Measured);
        Assert.Equal(csv, File.ReadAllBytes(Csv));
        Assert.Single(Report.Warnings);
        Run();
        Assert.Empty(Report.Warnings);
    }

    [Fact]
    public void A_stopped_run_writes_no_CSV_and_loses_no_work()
    {
        WriteMany(10);
        using CancellationTokenSource stop = new();
        Assert.ThrowsAny<OperationCanceledException>(() => Run(Request with { Threads = 1 }, (file, threads, token) =>
        {
            if (Measured.Count == 6)
            {
                stop.Cancel();
            }

            return Measure(file, threads, token);
        }, stop.Token));
        Assert.False(File.Exists(Csv));
        Assert.Equal((4, 10), (Run().FittedCount, Column("Source").Distinct().Count()));
    }

    [Fact]
    public void A_kill_before_the_rename_leaves_a_CSV_that_is_still_ours()
    {
        WriteMany(2);
        Run();
        byte[] old = File.ReadAllBytes(Csv);
        Write("new.tif", "5");
        Run();
        File.WriteAllBytes(Csv, old);
        File.WriteAllText(PendingFile.NewPath(State.Folder), "half a CSV");

        Run();
        Assert.Equal(5, Column("Source").Length);
        Assert.Empty(Report.Warnings);
        Assert.Equal(["journal", "lock"], Directory.GetFiles(State.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void An_edited_CSV_is_kept_and_the_results_are_written_afresh()
    {
        WriteMany(2);
        Run();
        string csv = File.ReadAllText(Csv);
        File.WriteAllText(Csv, csv.Replace(',', ';'));
        Run();
        Assert.Equal(csv, File.ReadAllText(Csv));
        Assert.Equal(csv.Replace(',', ';'), File.ReadAllText(Path.Combine(Root, "results.edited-1.csv")));
        Assert.Empty(Measured);
    }

    [Fact]
    public void A_CSV_without_state_is_replaced_only_by_force_and_only_when_the_new_one_is_whole()
    {
        WriteMany(2);
        File.WriteAllText(Csv, "mine");
        Assert.Equal(BatchProblem.DestinationExists, Problem(() => Run()));
        Assert.False(Directory.Exists(State.Folder));

        using CancellationTokenSource stop = new();
        Assert.ThrowsAny<OperationCanceledException>(() => Run(Request with { Force = true }, (file, threads, token) =>
        {
            stop.Cancel();
            return Measure(file, threads, token);
        }, stop.Token));
        Assert.Equal("mine", File.ReadAllText(Csv));
        Assert.Equal(4, Run().RowCount);
        Assert.Empty(Report.Warnings);
    }

    [Fact]
    public void Other_settings_are_refused_by_name_until_forced()
    {
        WriteMany(2);
        Run();
        File.Delete(Path.Combine(Images, "000.tif"));
        BatchRequest other = Request with { Settings = new JsonObject { ["Robust"] = true } };
        Assert.Contains("Blur was 1 and is now not given; Robust was not given and is now true", Assert.Throws<BatchException>(() => Run(other)).Message, StringComparison.Ordinal);
        Assert.Equal(1, Run(other with { Force = true }).FileCount);
    }

    [Theory]
    [InlineData("EllipseFit batch journal 2\n", "version 2")]
    [InlineData("EllipseFit batch journal 1\nnonsense\n", "damaged")]
    [InlineData("", "damaged")]
    public void State_that_cannot_be_read_is_refused_and_left_alone(string text, string words)
    {
        Run();
        File.WriteAllText(State.Journal, text);
        Assert.Contains(words, Assert.Throws<BatchException>(() => Run()).Message, StringComparison.Ordinal);
        Assert.Equal(text, File.ReadAllText(State.Journal));
    }

    [Fact]
    public void A_destination_in_use_is_refused_even_with_force()
    {
        using (State.Lock())
        {
            Assert.Equal(BatchProblem.DestinationInUse, Problem(() => Run(Request with { Force = true })));
        }

        Assert.Equal(0, Run().FileCount);
    }

    [Fact]
    public void The_journal_does_not_grow_for_ever()
    {
        WriteMany(3);
        Run();
        long first = new FileInfo(State.Journal).Length;
        for (int night = 0; night < 20; night++)
        {
            Write("001.tif", $"{night} {night}");
            Run();
        }

        Assert.InRange(new FileInfo(State.Journal).Length, 0, 3 * first);
        Assert.Equal(["0", "1000", "19", "19", "2", "1002"], Column("Background"));
    }

    [Fact]
    public void A_failed_append_is_overwritten_by_the_next()
    {
        string path = Write("a.tif", "1");
        Run();
        using (Journal journal = Journal.Open(State.Journal, default))
        {
            JournalEntry entry = journal.Entries[path];
            Assert.Throws<IOException>(() => journal.Append(
                entry.Record with { Source = "lost" }, Enumerable.Range(0, 9).Select(ReadOnlyMemory<byte> (i) => i < 5 ? new byte[999] : throw new IOException("Full."))));
            journal.Append(entry.Record with { Source = "kept" }, journal.ReadRows(entry));
        }

        using Journal reopened = Journal.Open(State.Journal, default);
        Assert.Equal([path, "kept"], reopened.Entries.Keys);
        Assert.Equal(0, reopened.DamagedBytes);
    }

    [Fact]
    public void The_checksum_is_CRC32C_however_the_bytes_are_split() =>
        Assert.Equal(new Checksum(9, 0xE3069283), default(Checksum).Add("1"u8).Add("23456789"u8));
}
