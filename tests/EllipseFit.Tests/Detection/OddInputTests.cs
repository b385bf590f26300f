using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Numerics;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>Odd input gives a flag or a sound answer, and the same one whatever the thread's scratch memory held.</summary>
public class OddInputTests
{
    private static readonly string[] Refusals = ["The initial ellipse lies outside", "contradict the polarity"];

    [Fact]
    public Task Every_size_up_to_twenty_pixels() => CheckAll(Enumerable.Range(0, 400).Select(i => OddInput.Draw(1, 1 + i % 20, 1 + i / 20)));

    [Fact]
    public Task Single_rows_and_columns() =>
        CheckAll(Enumerable.Range(1, 30).SelectMany(i => new[] { OddInput.Draw(2, 1, 11 * i), OddInput.Draw(2, 11 * i, 1) }));

    [Fact]
    public Task Larger_frames() => CheckAll(Enumerable.Range(0, 200).Select(i => OddInput.Draw(3, 21 + i % 29, 21 + i % 23)));

    private static void Check(OddInput input)
    {
        FitResult[] fits = Measure(input, stale: 0);
        double[] numbers = [.. fits.SelectMany(Numbers.AllOf)];
        Assert.True(numbers.SequenceEqual(Measure(input, float.NaN).SelectMany(Numbers.AllOf)), "Stale NaNs changed the result.");
        Assert.True(numbers.SequenceEqual(Measure(input, 1e3f).SelectMany(Numbers.AllOf)), "Stale numbers changed the result.");
        foreach (FitResult fit in fits.Where(fit => fit.IsUsable))
        {
            (double Deviation, double Error)[] columns = Trials.Compare(fit, input.Truth)[..4];
            Assert.True(columns.All(pair => double.IsFinite(pair.Error) && pair.Error > 0), $"Unsound errors: {Expect.Describe(fit)}");

            // A circle is held only to lie among the ellipse's radii.
            double slack = 1 + (input.Options.Shape.Name == "Circle" ? input.Truth.SemiMajorAxis - input.Truth.SemiMinorAxis : 0);
            Assert.True(columns.All(pair => Math.Abs(pair.Deviation) < slack + 5 * pair.Error), $"Far from the truth: {Expect.Describe(fit)}");
        }
    }

    private static Task CheckAll(IEnumerable<OddInput> inputs) => Task.Run(() => Assert.All(inputs, Check)).WaitAsync(TimeSpan.FromMinutes(5));

    private static FitResult[] Measure(OddInput input, float stale)
    {
        try
        {
            Soil(stale);
            FitResult fit = EllipseFitter.Fit(input.Image, input.Options);
            Soil(stale);
            return [fit, .. EllipseFinder.Find(input.Image, input.Options, new() { Threads = 1 })];
        }
        catch (ArgumentException refusal) when (Refusals.Any(refusal.Message.Contains))
        {
            return [];
        }
    }

    private static void Soil(float value)
    {
        using Arena.Scope scope = Arena.Current.Open();
        for (int i = 0; i < 192; i++)
        {
            Arena.Current.RentSpan<float>(1024).Fill(value);
        }
    }
}
