using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.State;

namespace EllipseFit.Tests.Batch;

public class ChangeTests : BatchBench
{
    [Fact]
    public void A_later_run_fits_new_and_changed_files_and_keeps_deleted_ones()
    {
        Write("a.tif", "1 2 3");
        Write("b.tif", "4");
        Write("d.tif", "5");
        Run();
        Write("a.tif", "6");
        Write("c.tif", "7");
        File.Delete(Path.Combine(Images, "b.tif"));

        BatchSummary summary = Run();
        Assert.Equal(["a.tif", "c.tif"], Measured.Order());
        Assert.Equal(["6", "4", "7", "5"], Column("Background"));
        Assert.Equal((4, 4, 2), (summary.FileCount, summary.RowCount, summary.FittedCount));
    }

    [Fact]
    public void A_run_with_nothing_new_leaves_the_CSV_alone()
    {
        WriteMany(5);
        Run();
        File.SetLastWriteTimeUtc(Csv, DateTime.UnixEpoch.AddYears(30));
        Run();
        Assert.Empty(Measured);
        Assert.Equal(DateTime.UnixEpoch.AddYears(30), File.GetLastWriteTimeUtc(Csv));
    }

    [Fact]
    public void A_change_that_keeps_size_and_time_is_seen()
    {
        string path = Write("a.tif", "1");
        DateTime time = File.GetLastWriteTimeUtc(path);
        Run();
        File.SetLastWriteTimeUtc(Write("a.tif", "2"), time);
        Run();
        Assert.Equal(["2"], Column("Background"));
    }

    [Theory]
    [InlineData(true, 0, false)]
    [InlineData(false, 0, true)]
    [InlineData(true, 1, true)]
    public void Only_a_settled_and_equal_stamp_is_trusted_without_reading(bool isSettled, long changedSince, bool isPending)
    {
        string path = Write("a.tif", "1");
        Run();
        using Journal journal = Journal.Open(State.Journal, default);
        FileRecord record = journal.Entries[path].Record;
        FileStamp stamp = record.Stamp with { Changed = record.Stamp.Changed - changedSince };
        journal.Append(record with { Stamp = stamp, Content = ~record.Content, IsSettled = isSettled, Rows = default }, []);
        Assert.Equal(isPending, ChangeDetector.Pending([path], journal, 1, default).Length == 1);
    }

    [Fact]
    public void A_file_that_changes_while_it_is_read_gives_no_numbers_until_the_next_run()
    {
        string path = Write("a.tif", "1");
        DateTime time = File.GetLastWriteTimeUtc(path);
        Run(measure: (file, threads, token) =>
        {
            BatchRow[] rows = [.. Measure(file, threads, token)];
            File.SetLastWriteTimeUtc(Write("a.tif", "2"), time);
            return rows;
        });
        Assert.Equal(["FileChanged"], Column("ErrorId"));
        Assert.Equal([""], Column("Background"));

        Run();
        Assert.Equal(["2"], Column("Background"));
    }

    [Fact]
    public void Only_passing_errors_are_tried_again()
    {
        Write("a.tif", "broken");
        Write("b.tif", "1 busy");
        Assert.Equal(2, Run().ErrorCount);
        Assert.Equal(2, Run().ErrorCount);
        Assert.Equal(["b.tif"], Measured);
    }

    [Fact]
    public void A_fault_of_the_fitter_costs_one_row()
    {
        WriteMany(2);
        Run(measure: (file, threads, token) => Measure(file, threads, token)
            .Select(row => row.Fit!.Background == 1000 ? throw new InvalidOperationException("Oops.") : row));
        Assert.Equal(["", "FitFailed", "", ""], Column("ErrorId"));
        Assert.Equal(["0", "1", "0", "1"], Column("Frame"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_file_that_vanishes_before_it_is_read_has_an_error_row_until_it_is_back(bool withItsFolder)
    {
        Write("a.tif", "1");
        string path = Write("sub/b.tif", "2");
        BatchRequest request = Request with { Threads = 1, Inputs = new([Images]) { Recurse = true } };
        BatchSummary summary = Run(request, (file, threads, token) =>
        {
            if (file != path)
            {
                File.Delete(path);
            }
            else if (withItsFolder)
            {
                Directory.Delete(Path.GetDirectoryName(path)!);
            }

            return Measure(file, threads, token);
        });
        Assert.Equal((2, 1), (summary.FileCount, summary.ErrorCount));
        Run(request);
        Assert.Equal(["", "FileNotFound"], Column("ErrorId"));

        Write("sub/b.tif", "2");
        Run(request);
        Assert.Equal(["1", "2"], Column("Background"));
    }

    [Fact]
    public void A_fitted_file_that_goes_just_after_the_listing_keeps_its_rows()
    {
        string path = Write("a.tif", "1");
        Run();
        File.Delete(path);
        Run(Request with { Inputs = new([path]) });
        Assert.Equal(["1"], Column("Background"));
    }

    [Fact]
    public void A_named_path_that_is_not_there_has_a_row_while_it_is_named()
    {
        Write("a.tif", "1");
        for (int run = 0; run < 2; run++)
        {
            Run(Request with { Inputs = new([Images]) { Absent = [Path.Combine(Root, "typo")] } });
            Assert.Equal(["", "FileNotFound"], Column("ErrorId"));
        }

        Assert.Equal(0, Run().ErrorCount);
        Assert.Equal([""], Column("ErrorId"));
    }

    [Fact]
    public void Letter_case_tells_files_apart_only_where_the_disk_does()
    {
        string mask = Write("mask.tif", "9");
        Write("a.tif", "1");
        Write("A.tif", "1");
        int count = Directory.GetFiles(Images).Length - 1;
        string otherSpelling = Directory.Exists(Images.ToUpperInvariant()) ? Images.ToUpperInvariant() : Images;
        StateFolder inside = new(Path.Combine(Images, "results.csv"));
        foreach (string[] folders in new string[][] { [Images], [otherSpelling], [otherSpelling, Images] })
        {
            InputFinder inputs = new(folders) { Excluded = [mask], Filter = _ => true, Recurse = true };
            Assert.Equal(count, Run(Request with { State = inside, Inputs = inputs }).RowCount);
        }

        Assert.Empty(Measured);
    }

    [UnixFact]
    public void A_link_is_judged_by_its_target()
    {
        string target = Path.Combine(Root, "target");
        File.CreateSymbolicLink(Path.Combine(Images, "a.tif"), target);
        Assert.Equal(1, Run().ErrorCount);
        foreach (string number in new[] { "1", "22" })
        {
            File.WriteAllText(target, number);
            Run();
            Assert.Equal([number], Column("Background"));
        }
    }
}
