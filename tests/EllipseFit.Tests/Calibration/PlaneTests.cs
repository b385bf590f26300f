using System.Numerics;
using EllipseFit.Calibration;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Calibration;

public class PlaneTests
{
    private static Stance Table { get; } = new(0.2, 0.5, 1, 9);

    private static SimulatedLens Wide { get; } = new(LensModel.Brown, [550, 550, 395, 308, -0.3, 0.09, 0, 0, 0, 0]) { Noise = 0.003 };

    [Theory]
    [InlineData(0.002)]
    [InlineData(0.2)]
    public void The_errors_cover_those_of_the_fit_and_of_the_lens(double fitError)
    {
        const int Trials = 40;
        double[] scores = [.. Enumerable.Range(0, Trials).SelectMany(seed =>
        {
            Random random = new(seed);
            SimulatedLens truth = SimulatedLens.Draw(random, (LensModel)(seed % 2)) with { Columns = 5, Rows = 4, Noise = 0.05, Faults = 0 };
            (Stance table, Complex place) = (truth.DrawStance(random) with { OffAxis = 0 }, new(4 * random.NextDouble(), 3 * random.NextDouble()));
            Outline seen = PlaneMap.Add(truth.Image(table, place, 0.4), [.. Normal.Samples(random, 0, fitError).Take(Outline.Size)]);
            FitResult fit = PlaneFit.Convert(FitOf(seen, fitError), MapOf(truth, table, random), asCircle: seed % 4 < 2)!;
            return new[] { (fit.CenterX - place.Real) / fit.CenterXError, (fit.CenterY - place.Imaginary) / fit.CenterYError, (fit.Diameter - 0.8) / fit.DiameterError };
        })];

        // The RMS of n normal scores is 1 ± 1/√(2n). Terms that are held at zero keep their errors, which makes it a little less.
        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.65, 1 + 3 / Math.Sqrt(2 * scores.Length));
    }

    [Fact]
    public void The_form_is_that_of_the_edge_on_the_plane()
    {
        Random random = new(1);
        PlaneMap map = MapOf(Wide, Table, random);
        FitResult OnPlane(params (Complex, double)[] circles) => PlaneFit.Convert(EllipseFitter.Fit(Wide.Photograph(Table, circles, random)), map, asCircle: true)!;
        FitResult round = OnPlane((new(6, 4), 1.2)), seen = EllipseFitter.Fit(Wide.Photograph(Table, [(new(6, 4), 1.2)], random));
        Expect.Close([6, 4, 2.4], [round.CenterX, round.CenterY, round.Diameter], 5e-4);

        // The lens makes an egg of it, which is no fault of the part.
        Assert.InRange(round.FormDeviation!.Value / round.Diameter, 0, 0.3 * seen.FormDeviation!.Value / seen.Diameter);
        Assert.All(round.GetEdgeProfile(), place => Expect.Close(1.2, double.Hypot(place.X - 6, place.Y - 4), 0.003));
    }

    [Theory]
    [InlineData(0.01, true)]
    [InlineData(0.06, false)]
    public void An_oval_is_out_of_round_as_a_circle(double ovality, bool isUsable)
    {
        PlaneMap map = PlaneMap.Of(new Outline(0, 0, 10, 2, 8), new double[Outline.Size * Outline.Size], 2, 0, 0, "mm");
        FitResult seen = FitOf(new Outline(3, 1, 1 + ovality, 0, 1 - ovality).Through(map.ToImage), 0.01, form: new(0, 0.01));
        FitResult circle = PlaneFit.Convert(seen, map, asCircle: true)!;
        Expect.Close([3, 1, 2, 2 * ovality], [circle.CenterX, circle.CenterY, circle.Diameter, circle.FormDeviation!.Value], 0.02 * ovality);
        Assert.True(circle.IsUsable == isUsable && circle.HasSize);
    }

    [Fact]
    public void The_error_of_the_board_scales_every_length()
    {
        FitResult fit = PlaneFit.Convert(FitOf(Wide.Image(Table, new(5, 2), 0.5), 1e-3), MapOf(Wide, Table, new(1), scaleError: 0.01), asCircle: false)!;
        Expect.Close([0.05, 0.02, 0.01], [fit.CenterXError, fit.CenterYError, fit.DiameterError], 1e-4);
    }

    private static PlaneMap MapOf(SimulatedLens truth, Stance table, Random random, double scaleError = 0) => PlaneMap.Of(
        new LensCalibrator(truth.Setup with { Unit = "mm", ScaleError = scaleError }, default).Measure([.. truth.Views(random, 6), truth.See(table, random) with { IsPlane = true }]), null);

    private static FitResult FitOf(Outline outline, double error, Measured? form = null) => new(
        new() { Outline = outline, Covariance = [.. Enumerable.Range(0, Outline.Size * Outline.Size).Select(i => i % (Outline.Size + 1) == 0 ? error * error : 0)], FormDeviation = form },
        new(EdgeForm.None, null, 0, null));
}
