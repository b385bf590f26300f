using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

public class DenseFieldTests
{
    [Theory]
    [InlineData(8, 0)]
    [InlineData(7, 0)]
    [InlineData(5.5, 0.5)]
    [InlineData(4.4, 2)]
    [InlineData(3.5, 2.5)]
    public void The_middle_of_a_wide_field_is_measured_without_bias(double radius, double gap)
    {
        PackedField field = PackedField.Draw(22, radius, 3, gap);
        FitResult[] rows = [.. EllipseFinder.Find(field.Image).Where(row => row.IsUsable)];
        Assert.Equal(field.Discs.Length, rows.Length);
        Assert.InRange(rows.Average(row => (row.Diameter - 2 * radius) / row.DiameterError), -0.5, 0.5);
        Assert.InRange(rows.Count(row => field.ErrorsOff(row) > 4), 0, rows.Length / 50);
    }

    [Fact]
    public void Fields_of_any_lattice_polarity_and_exposure_are_usable_and_honest()
    {
        PackedField[] fields = [.. Enumerable.Range(500, 12).Select(seed => PackedField.Vary(7, 12, seed))];
        double[] misses = [.. fields.SelectMany(field => EllipseFinder.Find(field.Image).Where(row => row.IsUsable).Select(field.ErrorsOff))];
        int discs = fields.Sum(field => field.Discs.Length);
        Assert.InRange(misses.Length, 0.98 * discs, discs);
        Assert.InRange(misses.Count(miss => miss > 4), 0, discs / 200);
    }

    [Fact]
    public void A_fit_that_is_carried_on_keeps_a_size_and_a_blur()
    {
        ObjectParameters now = new(Outline.Circle(5, 6, 2), 0.4, new(100), new(20));
        ObjectParameters near = now.Beyond(new(Outline.Circle(5, 6, 1.8), 0.3, new(90), new(24)), 0.5), far = now.Beyond(now with { Outline = Outline.Circle(5, 6, 9), Blur = 3 }, 0.5);
        Assert.Equal([2.1, 0.45, 105, 18], [near.Outline.Radius, near.Blur, near.Foreground.Value, near.Background.Value], (double a, double b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal((1, 0.2), (far.Outline.Radius, far.Blur));
    }
}
