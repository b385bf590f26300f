using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

public class ArcTests
{
    private static readonly FitOptions Arc = new() { Arc = true }, Circle = Arc with { Shape = Shape.Parse("Circle") };

    [Theory]
    [InlineData(50, 0.5, 0.003)]
    [InlineData(90, 0.8, 0.02)]
    [InlineData(120, 2.0, 0.03)]
    [InlineData(180, 1.0, 0.08)]
    public void A_fillet_ends_where_its_tangents_begin(double turn, double blur, double noise) => Assert.All(Enumerable.Range(1, 4), seed =>
    {
        // Odd seeds are inside corners.
        Workpiece part = new(140, blur, noise, seed) { Shading = 0.05 * seed };
        FitResult fit = EllipseFitter.Fit(part.Draw((x, y) => (1 - 2 * (seed % 2)) * Workpiece.Fillet(50, turn)(x, y)), Circle);
        Measures(100, fit, mostError: 0.8);
        Expect.Close(part.Center.X, fit.CenterX, 4 * fit.CenterXError);
        Expect.Close(turn, 360 * fit.VisibleFraction!.Value, 15);
        Expect.Close(0, fit.FormDeviation!.Value, 3 * fit.FormDeviationError!.Value);
    });

    [Fact]
    public void A_cap_a_bitten_disc_and_a_drawn_line_are_arcs() => Assert.All(Enumerable.Range(1, 3), seed =>
    {
        Workpiece part = new(130, Seed: seed);
        Measures(100, EllipseFitter.Fit(part.Draw((x, y) => Math.Min(double.Hypot(x, y) - 50, x - 25)), Circle), 0.2);
        Measures(100, EllipseFitter.Fit(part.Draw((x, y) => Math.Max(double.Hypot(x, y) - 50, 35 - double.Hypot(x - 45, y))), Arc), 0.1);
        Measures(100, EllipseFitter.Fit(part.Draw((x, y) => Math.Abs(Workpiece.Fillet(50, 120)(x, y)) - 1), Circle with { Interior = Interior.Ring }), 0.2);
    });

    [Fact]
    public void Half_an_ellipse_is_measured_as_one_and_refused_as_a_circle() => Assert.All([1, 2], seed =>
    {
        double Ellipse(double x, double y) => double.Hypot(x / 60, y / 30) is var radius ? (radius - 1) * radius / (1e-9 + double.Hypot(x / 3600, y / 900)) : 0;
        EllipseImage image = new Workpiece(140, Seed: seed).Draw((x, y) => Math.Min(Ellipse(x, y), seed == 1 ? x : y));
        Measures(2 * Math.Sqrt(60 * 30), EllipseFitter.Fit(image, Arc), 0.3);
        Assert.False(EllipseFitter.Fit(image, Circle).IsUsable);
    });

    [Fact]
    public void A_burr_on_an_arc_is_form_and_not_diameter()
    {
        FitResult fit = EllipseFitter.Fit(new Workpiece(140, Seed: 1).Draw((x, y) => Math.Min(Workpiece.Fillet(50, 180)(x, y), double.Hypot(x - 50, y) - 3)), Circle);
        Measures(100, fit, 0.1);
        Expect.Close(3, fit.FormDeviation!.Value, 0.3);
    }

    [Fact]
    public void A_start_or_a_diameter_picks_the_arc()
    {
        EllipseImage image = new Workpiece(140).Draw((x, y) => Math.Max(Workpiece.Fillet(60, 120)(x, y), -Workpiece.Fillet(30, 120)(x, y)));
        Measures(120, EllipseFitter.Fit(image, Circle), 0.2);
        Measures(60, EllipseFitter.Fit(image, Circle with { InitialEllipse = new(72, 68, 27, 27, 0) }), 0.2);
        Measures(60, EllipseFitter.Fit(image, Circle with { MaximumDiameter = 80 }), 0.2);
    }

    [Fact]
    public void Corners_and_noise_are_no_arcs() => Assert.All(Enumerable.Range(0, 12), seed =>
    {
        EllipseImage image = new Workpiece(90, 0.5 + 0.5 * (seed % 4), 0.02, seed).Draw(seed < 9 ? Workpiece.Polygon(3 + seed % 4, 25) : (_, _) => 1);
        Assert.All([Arc, Circle], options => Assert.False(EllipseFitter.Fit(image, options).IsUsable));
    });

    [Fact]
    public void Only_a_single_fit_of_an_edge_takes_an_arc()
    {
        EllipseImage image = new Workpiece(20).Draw(Workpiece.Polar(_ => 5));
        Assert.Throws<ArgumentException>(() => EllipseFinder.Find(image, Arc));
        Assert.Throws<ArgumentException>(() => EllipseFitter.Fit(image, Arc with { Interior = Interior.Parse("Spot") }));
    }

    private static void Measures(double diameter, FitResult fit, double mostError) =>
        Assert.True(fit.IsUsable && Math.Abs(fit.Diameter - diameter) < 4 * fit.DiameterError && fit.DiameterError < mostError, $"{Expect.Describe(fit)} {fit.Reason}");
}
