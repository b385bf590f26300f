using EllipseFit.Batch.Running;
using EllipseFit.Batch.State;

namespace EllipseFit.Tests.Batch;

public class CsvTests : BatchBench
{
    [Fact]
    public void The_bytes_do_not_depend_on_the_threads()
    {
        WriteMany(200);
        Run(Request with { Threads = 1 });
        byte[] expected = File.ReadAllBytes(Csv);
        Run(Request with { Threads = 7, Force = true });
        Assert.Equal(expected, File.ReadAllBytes(Csv));
    }

    [Fact]
    public void Text_never_starts_a_formula_and_numbers_stay_numbers()
    {
        Write("a.tif", "=1+1 +x -x @x \t=x -1.5 -Infinity");
        Run();
        Assert.Equal(["'=1+1", "'+x", "'-x", "'@x", "'\t=x", "", ""], Column("ErrorMessage"));
        Assert.Equal(["-1.5", "NaN"], Column("Background")[^2..]);
        Assert.All([.. Column("IsUsable"), .. Column("HasSize"), .. Column("HasCenter")], cell => Assert.Equal("False", cell));
    }

    [UnixFact]
    public void Odd_names_come_back_as_they_are_in_ordinal_order()
    {
        string[] paths = [.. new[] { "-a", "=cmd|x", "B", "a\n00000000 {}", "a \"b\", c", "a\\b", "\u65e5\u672c", "\U0001F600" }.Select(name => Write(name + ".png", "1"))];
        Run();
        Run();
        Assert.Empty(Measured);
        Assert.Equal(paths, Column("Source"));
    }

    [Fact]
    public void A_stack_whose_rows_spill_to_disk_keeps_them_all()
    {
        string[] numbers = [.. Enumerable.Range(0, 20_000).Select(number => $"{number}")];
        Write("stack.tif", string.Join(' ', numbers));
        Run();
        File.Delete(Csv);
        Run();
        Assert.Empty(Measured);
        Assert.Equal(numbers, Column("Background"));
    }

    [Fact]
    public void A_folder_gives_its_images_and_nothing_of_the_batch_itself()
    {
        foreach (string name in new[] { "a.TIF", "b.czi", "image.dat", "notes.txt", "._a.png", "image.png.part", "mask.png", "sub/c.png", ".git/d.png" })
        {
            Write(name, "1");
        }

        InputFinder inputs = new([Images, Path.Combine(Images, "a.TIF")])
        {
            Recurse = true,
            Excluded = [Path.Combine(Images, "mask.png")],
            HasImageContent = path => !path.EndsWith(".txt", StringComparison.Ordinal),
        };
        for (int run = 0; run < 2; run++)
        {
            Run(Request with { Inputs = inputs, State = new StateFolder(Path.Combine(Images, "inside.csv")) });
            Assert.Equal(run == 0 ? ["a.TIF", "b.czi", "c.png", "image.dat"] : [], Measured.Order());
        }
    }

    [Fact]
    public void A_folder_has_an_error_row_only_while_it_cannot_be_listed()
    {
        Write("a.dat", "1");
        Run(Request with { Inputs = new([Images]) { Filter = _ => throw new IOException("The server is away.") } });
        Assert.Equal(["FolderUnreadable"], Column("ErrorId"));
        Assert.Equal(1, Run(Request with { Inputs = new([Images]) { Filter = _ => true } }).FileCount);
        Assert.Equal([""], Column("ErrorId"));
    }

    [Theory]
    [InlineData(FileShare.Read)]
    [InlineData(FileShare.None)]
    public async Task A_program_that_holds_the_CSV_for_a_while_is_waited_for(FileShare share)
    {
        WriteMany(1);
        Run();
        WriteMany(2);
        Task run;
        using (File.Open(Csv, FileMode.Open, FileAccess.Read, share))
        {
            run = Task.Factory.StartNew(() => Run(), TaskCreationOptions.LongRunning);
            await Task.WhenAny(run, Task.Delay(400));
        }

        await run;
        Assert.Equal(4, Column("Source").Length);
    }

    [UnixFact]
    public void A_loop_of_links_is_not_followed()
    {
        Write("sub/a.png", "1");
        Directory.CreateSymbolicLink(Path.Combine(Images, "sub", "loop"), Images);
        Assert.Equal(1, Run(Request with { Inputs = new([Images]) { Recurse = true } }).FileCount);
        Assert.Single(Report.Warnings);
    }

    [UnixFact]
    public void A_link_to_the_CSV_shares_its_state_and_stays_a_link()
    {
        WriteMany(1);
        Run();
        FileSystemInfo link = File.CreateSymbolicLink(Path.Combine(Root, "latest.csv"), Csv);
        WriteMany(2);
        Assert.Equal(Csv, Run(Request with { State = new StateFolder(link.FullName) }).Destination);
        Assert.Equal(Csv, new FileInfo(link.FullName).LinkTarget);
    }
}
