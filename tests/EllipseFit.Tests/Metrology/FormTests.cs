using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Detection;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Metrology;

public class FormTests
{
    private static readonly FitOptions Circle = new() { Shape = Shape.Parse("Circle") };

    [SharedFact]
    public void The_workshop_parts_have_their_known_form_and_diameter() => Assert.All(WorkshopScores.Parts(), part =>
    {
        double form = part.Truth.Text("FormDeviation") == "" ? 0 : part.Truth["FormDeviation"];
        Assert.True(part.Fit.IsUsable, Expect.Describe(part.Fit));
        Expect.Close(form, part.Fit.FormDeviation!.Value, 0.4 + 0.15 * form);
        Expect.Close(part.Truth["Diameter"], part.Fit.Diameter, 0.3);
    });

    [Theory]
    [InlineData(0.3, 0.003)]
    [InlineData(1.0, 0.08)]
    [InlineData(1.6, 0.02)]
    public void Noise_adds_nothing_and_faults_keep_their_height(double blur, double noise) => Assert.All(Enumerable.Range(1, 3), seed =>
    {
        (double Form, Func<double, double, double> Part)[] parts =
            [(0, Workpiece.Polar(_ => 30)), (0.8, Workpiece.Polar(angle => 30 + 0.4 * Math.Cos((2 + seed) * angle))), (6, Workpiece.Burred(30, 6)), (7, Workpiece.Burred(30, -7))];
        foreach ((double form, Func<double, double, double> part) in parts)
        {
            FitResult fit = EllipseFitter.Fit(new Workpiece(92, blur, noise, seed) { Shading = 0.1 * seed }.Draw(part), Circle);
            Expect.Close(form, fit.FormDeviation!.Value, 3 * fit.FormDeviationError!.Value);
            Assert.InRange(fit.FormDeviationError.Value, 0.005, 0.2 + 0.06 * form);
        }
    });

    [Fact]
    public void An_ellipse_has_no_form_about_itself_but_has_about_a_circle()
    {
        EllipseImage image = Scenes.Expose(64, Pictures.Light(64, 64, (new(31.3, 32.1, 21, 20, 25), 20000)), 1);
        Expect.Close(0, EllipseFitter.Fit(image).FormDeviation!.Value, 0.05);
        Expect.Close(1, EllipseFitter.Fit(image, Circle).FormDeviation!.Value, 0.05);
    }

    [Fact]
    public void The_profile_says_where_a_burr_is_and_spans_the_form()
    {
        FitResult fit = EllipseFitter.Fit(new Workpiece(90, Seed: 1).Draw(Workpiece.Burred(30, 4)), Circle);
        EdgeDeparture[] profile = fit.GetEdgeProfile();
        EdgeDeparture peak = profile.MaxBy(place => place.Departure)!;
        Expect.Close(137.5, peak.AngleDegrees, 3);
        Expect.Close(34, double.Hypot(peak.X - fit.CenterX, peak.Y - fit.CenterY), 0.3);
        Expect.Close(fit.FormDeviation!.Value, peak.Departure - profile.Min(place => place.Departure), 1e-12);
        Expect.Close(60, fit.Diameter, 0.03);
    }

    [Fact]
    public void A_result_that_has_let_its_frame_go_gives_the_same_form_in_any_unit()
    {
        FitResult fit = EllipseFinder.Find(new Workpiece(160).Draw(Workpiece.Burred(50, 12)), Circle).MaxBy(row => row.Diameter)!, kept = fit.KeepNearbyPixels();
        Assert.Null(kept.Origin.Image);
        Expect.Close(12, fit.FormDeviation!.Value, 0.2);
        Assert.Equal(fit.FormDeviation, kept.FormDeviation);
        Assert.Equal(fit.GetResidualImage(), kept.GetResidualImage());
        Expect.Close(0.5 * fit.FormDeviation.Value, kept.ConvertTo(new(0.5, 0.5, "mm")).FormDeviation!.Value, 1e-12);
    }

    [Fact]
    public void What_the_user_masks_is_no_part_of_the_form()
    {
        FitOptions options = Circle with { ExcludeMask = Pictures.Of(90, 90, (x, y) => x > 68 && Math.Abs(y - 45) < 10 ? 1 : 0) };
        Expect.Close(0, EllipseFitter.Fit(new Workpiece(90).Draw(Workpiece.Burred(30, 5)), options).FormDeviation!.Value, 0.1);
    }

    [Fact]
    public void A_touching_neighbor_is_no_burr()
    {
        EllipseImage image = new Workpiece(100, Seed: 2).Draw((x, y) => double.Hypot(Math.Abs(x) - 18, y) - 18);
        Assert.Equal([true, true], EllipseFinder.Find(image).Select(fit => fit.FormDeviation < 0.3));
    }

    [Fact]
    public void A_spike_that_outruns_the_gauge_has_an_error_to_match()
    {
        FitResult fit = EllipseFitter.Fit(new Workpiece(120).Draw((x, y) => Math.Min(double.Hypot(x, y) - 30, Math.Max(Math.Abs(y) - 2, -x))), Circle);
        Assert.InRange(fit.FormDeviation!.Value, 8, 12);
        Assert.InRange(fit.FormDeviationError!.Value, 3, 4.5);
    }

    [Fact]
    public void A_ring_is_followed_along_the_middle_of_its_wall()
    {
        EllipseImage image = new Workpiece(80, Seed: 3).Draw((x, y) => Math.Abs(Workpiece.Polar(angle => 28 + 0.5 * Math.Cos(3 * angle))(x, y)) - 1.2);
        Expect.Close(1, EllipseFitter.Fit(image, Circle with { Interior = Interior.Ring }).FormDeviation!.Value, 0.1);
    }

    [Fact]
    public void A_hard_mask_has_the_form_of_its_outline_and_not_of_its_steps() => Assert.All([0, 2], form =>
    {
        FitResult fit = EllipseFitter.Fit(Pictures.Of(90, 90, (x, y) => Workpiece.Polar(angle => 35 + form / 2.0 * Math.Cos(3 * angle))(x - 44.3, y - 45.1) < 0 ? 255 : 0), Circle);
        Expect.Close(form, fit.FormDeviation!.Value, 2.5 * fit.FormDeviationError!.Value);
    });

    [Fact]
    public void What_has_no_size_or_no_edge_has_no_form()
    {
        FitResult spot = EllipseFitter.Fit(Scenes.Expose(32, Scenes.Light(32, 32, 50, 2, [(new(15.3, 16.4, 2, 2, 0), 9000)]), 1), new() { Interior = Interior.Parse("Spot") });
        Assert.All([spot, EllipseFitter.Fit(Pictures.Of(16, 16, (_, _) => 1))], fit => Assert.True(fit.FormDeviation is null && fit.GetEdgeProfile() is []));
    }

    [Fact]
    public void The_nearest_point_of_an_outline_is_nearer_than_any_other() => Properties.Outlines.Always(outline =>
    {
        foreach ((double x, double y) in new[] { (3.0, 4.0), (outline.X + 0.1, outline.Y), (outline.X, outline.Y), (30.0, -7.0) })
        {
            double least = Enumerable.Range(0, 720).Select(i => OutlineNormal.At(outline, Math.Tau * i / 720)).Min(place => double.Hypot(place.X - x, place.Y - y));
            Assert.InRange(Math.Abs(OutlineNormal.Nearest(outline, x, y).OffsetOf(x, y)), least - 0.07, least + 1e-6);
        }
    });
}
