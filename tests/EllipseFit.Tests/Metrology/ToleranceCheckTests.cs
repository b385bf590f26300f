using EllipseFit.Estimation;
using EllipseFit.Tolerances;

namespace EllipseFit.Tests.Metrology;

public class ToleranceCheckTests
{
    private static readonly ToleranceLimit[] Diameter = [new("Diameter", 19, 21)];

    [Fact]
    public void No_fit_does_not_pass()
    {
        Assert.False(new ToleranceCheck(Diameter).Passed);
        Assert.False(new ToleranceCheck(Diameter, expectedCount: 0).Passed);
        Assert.Equal(Verdict.Inconclusive, new ToleranceCheck(Diameter).JudgeCount()!.Verdict);
    }

    [Fact]
    public void The_count_must_be_exact()
    {
        ToleranceCheck check = new(Diameter, expectedCount: 2);
        foreach (bool expected in new[] { false, true, false })
        {
            check.Judge(Fit("Diameter", 20, 0.1));
            Assert.Equal(expected, check.Passed);
        }

        Assert.Equal(Verdict.Fail, check.JudgeCount()!.Verdict);
    }

    [Fact]
    public void One_doubtful_fit_spoils_the_lot()
    {
        ToleranceCheck check = new(Diameter);
        check.Judge(Fit("Diameter", 20.9, 0.1));
        check.Judge(Fit("Diameter", 20, 0.1));
        Assert.False(check.Passed);
    }

    [Theory]
    [InlineData(double.NaN, 0.1)]
    [InlineData(null, 0.1)]
    [InlineData(double.PositiveInfinity, 0.1)]
    [InlineData(20.0, double.NaN)]
    [InlineData(20.0, null)]
    [InlineData(20.0, -0.1)]
    [InlineData(20.0, double.PositiveInfinity)]
    public void A_missing_number_is_inconclusive_even_without_a_guard_band(double? value, double? error) =>
        Assert.Equal(Verdict.Inconclusive, new ToleranceCheck([new("Diameter", 19, null)], coverageFactor: 0).Judge(Fit("Diameter", value, error))[0].Verdict);

    [Theory]
    [InlineData("Diameter", FitFlags.NonLinear, Verdict.Inconclusive)]
    [InlineData("Area", FitFlags.NonLinear, Verdict.Inconclusive)]
    [InlineData("CenterX", FitFlags.NonLinear, Verdict.Pass)]
    [InlineData("AngleDegrees", FitFlags.NearlyCircular, Verdict.Inconclusive)]
    [InlineData("Diameter", FitFlags.NearlyCircular | FitFlags.Saturated, Verdict.Pass)]
    [InlineData("CenterX", FitFlags.Unresolved, Verdict.Inconclusive)]
    public void Flags_count_whatever_IsUsable_says(string column, FitFlags flags, Verdict expected) =>
        Assert.Equal(expected, new ToleranceCheck([new(column, 19, 21)]).Judge(Fit(column, 20, 0.1) with { Flags = flags })[0].Verdict);

    [Theory]
    [InlineData("Blur", 0.2, 0)]
    [InlineData("Eccentricity", 0, 1e-5)]
    public void What_was_not_measured_does_not_pass(string column, double value, double error) =>
        Assert.Equal(Verdict.Inconclusive, new ToleranceCheck([new(column, null, 0.5)]).Judge(Fit(column, value, error))[0].Verdict);

    [Theory]
    [InlineData("Diameter", "mm", "um", 0.02, Verdict.Pass)]
    [InlineData("Diameter", "mm", "um", 20, Verdict.Fail)]
    [InlineData("Area", "mm", "um", 20e-6, Verdict.Pass)]
    [InlineData("Diameter", "um", "px", 10, Verdict.Pass)]
    [InlineData("Diameter", "px", "um", 20, Verdict.Inconclusive)]
    [InlineData("Diameter", null, "um", 20, Verdict.Inconclusive)]
    [InlineData("Diameter", "inch", null, 20, Verdict.Inconclusive)]
    [InlineData("Foreground", "px", "um", 20, Verdict.Pass)]
    public void Fits_are_converted_to_the_unit_of_the_limits(string column, string? own, string? unit, double value, Verdict expected)
    {
        InspectedFit fit = Fit(column, value, value / 100) with { Unit = own, PixelWidth = 0.5, PixelHeight = 0.5 };
        Assert.Equal(expected, new ToleranceCheck([new(column, 19, 21)], unit: unit).Judge(fit)[0].Verdict);
    }

    [Fact]
    public void Mixed_units_need_a_stated_one()
    {
        ToleranceCheck check = new(Diameter);
        Assert.Equal(Verdict.Pass, check.Judge(Fit("Diameter", 20, 0.1) with { Unit = "um" })[0].Verdict);
        Assert.Equal(Verdict.Inconclusive, check.Judge(Fit("Diameter", 20, 0.1) with { Unit = "mm" })[0].Verdict);
    }

    private static InspectedFit Fit(string column, double? value, double? error) =>
        new() { IsUsable = true, Unit = "px", Numbers = new Dictionary<string, double?> { [column] = value, [column + "Error"] = error } };
}
