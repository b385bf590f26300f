using CsCheck;
using EllipseFit.Tests.Checks;
using EllipseFit.Tolerances;

namespace EllipseFit.Tests.Metrology;

public class ToleranceLimitTests
{
    [Theory]
    [InlineData(20, 0.5, Verdict.Pass)]
    [InlineData(20.5, 0.5, Verdict.Pass)]
    [InlineData(20.75, 0.5, Verdict.Inconclusive)]
    [InlineData(21.5, 0.5, Verdict.Inconclusive)]
    [InlineData(21.75, 0.5, Verdict.Fail)]
    [InlineData(18.25, 0.5, Verdict.Fail)]
    [InlineData(20, 5, Verdict.Inconclusive)]
    [InlineData(double.NaN, 0.5, Verdict.Inconclusive)]
    [InlineData(20, double.NaN, Verdict.Inconclusive)]
    public void The_whole_guard_band_decides(double value, double band, Verdict expected) =>
        Assert.Equal(expected, new ToleranceLimit("Diameter", 19, 21).Decide(value, band).Verdict);

    [Fact]
    public void A_missing_limit_is_no_limit()
    {
        Assert.Equal(Verdict.Pass, new ToleranceLimit("CenterX", null, 1).Decide(-1e9, 1).Verdict);
        Assert.Equal(Verdict.Fail, new ToleranceLimit("CenterX", 1, null).Decide(-1e9, 1).Verdict);
    }

    [Theory]
    [InlineData(85.0, 95.0, -89, Verdict.Pass)]
    [InlineData(-95.0, -85.0, 89, Verdict.Pass)]
    [InlineData(85.0, -85.0, 90, Verdict.Pass)]
    [InlineData(85.0, -85.0, 0, Verdict.Fail)]
    [InlineData(85.0, -85.0, -85, Verdict.Inconclusive)]
    [InlineData(175.0, 5.0, -2, Verdict.Pass)]
    [InlineData(80.0, 90.0, -89.5, Verdict.Inconclusive)]
    [InlineData(-90.0, 90.0, 89.9, Verdict.Pass)]
    [InlineData(null, 10.0, -45, Verdict.Pass)]
    [InlineData(null, 10.0, 45, Verdict.Fail)]
    [InlineData(null, 10.0, -89.5, Verdict.Inconclusive)]
    [InlineData(80.0, null, -89.5, Verdict.Inconclusive)]
    public void Angles_wrap(double? low, double? high, double angle, Verdict expected) =>
        Assert.Equal(expected, new ToleranceLimit("AngleDegrees", low, high).Decide(angle, 1).Verdict);

    [Fact]
    public void An_angle_passes_or_fails_only_if_every_direction_in_its_band_does() =>
        Gen.Select(Gen.Int[-360, 360], Gen.Int[0, 179], Gen.Int[-89, 90], Gen.Int[0, 120]).Always((low, width, angle, band) =>
        {
            bool[] inside = [.. Enumerable.Range(-2 * band, 4 * band + 1).Select(half => (((angle + half / 2.0 - low) % 180) + 180) % 180 <= width)];
            Verdict expected = inside.All(yes => yes) ? Verdict.Pass : inside.Any(yes => yes) ? Verdict.Inconclusive : Verdict.Fail;
            Assert.Equal(expected, new ToleranceLimit("AngleDegrees", low, low + width).Decide(angle, band).Verdict);
        }, count: 500);

    [Theory]
    [InlineData("Diamter", 1.0, 2.0, "not a measured column")]
    [InlineData("Source", 1.0, 2.0, "standard error")]
    [InlineData("Diameter", 2.0, 1.0, "above the high limit")]
    [InlineData("AngleDegrees", 5.0, -5.0, "above the high limit")]
    [InlineData("AngleDegrees", 100.0, null, "both limits")]
    [InlineData("Diameter", null, null, "neither")]
    [InlineData("Diameter", double.NegativeInfinity, double.PositiveInfinity, "neither")]
    [InlineData("Diameter", double.NaN, 1.0, "NaN")]
    public void Limits_that_are_probably_slips_are_refused(string column, double? low, double? high, string words) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => new ToleranceLimit(column, low, high)).Message, StringComparison.Ordinal);
}
