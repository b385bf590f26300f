using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Batch;

public class MemoryTests : BatchBench
{
    [Fact]
    public void Slots_are_one_until_a_frame_is_known_and_then_what_the_memory_holds()
    {
        FrameSlots slots = new(new FrameBudget(250_000));
        using FrameSlots.Lease first = slots.TakeUpTo(8);
        Assert.Equal(1, first.Count);

        slots.Note(Frame(1000));
        using (FrameSlots.Lease more = slots.TakeUpTo(8))
        {
            Assert.Equal(2, more.Count);
            Assert.False(slots.IsCrowded);
            Assert.Throws<OperationCanceledException>(() => slots.Take(new CancellationToken(canceled: true)));
            slots.Note(Frame(100_000));
            Assert.True(slots.IsCrowded);
        }

        Assert.False(slots.IsCrowded);
    }

    [Fact]
    public void A_file_that_runs_out_of_memory_among_others_is_fitted_again_alone()
    {
        WriteMany(4);
        BatchSummary summary = Run(measure: (file, threads, token) => Measure(file, threads, token).Select(row =>
            row.Fit!.Background == 1003 || (row.Fit.Background == 1001 && Measured.Count(name => name == "001.tif") == 1) ? throw new InsufficientMemoryException() : row));
        Assert.Equal(["000.tif", "001.tif", "001.tif", "002.tif", "003.tif", "003.tif"], Measured.Order());
        Assert.Equal(["0", "1000", "1", "1001", "2", "1002", "3", ""], Column("Background"));
        Assert.Equal((4, 1), (summary.FittedCount, summary.ErrorCount));
    }

    private static EllipseImage Frame(int pixels) => new(pixels, 1, new double[pixels]);
}
