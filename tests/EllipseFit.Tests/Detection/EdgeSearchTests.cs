using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>What only edges show: nested, drawn and partly hidden objects, and what must not pass for one.</summary>
public class EdgeSearchTests
{
    private const int Side = 84;

    [SharedFact]
    public void Deep_fringes_get_a_fine_texture_although_they_widen_the_edge()
    {
        HardScore[] scores = Array.ConvertAll(HardCase.Of("deep_fringes"), file => file.Run());
        Assert.Empty(scores.SelectMany(score => score.Wrong));
        Assert.InRange(scores.Average(score => score.Measured), 0.75, 1);
    }

    [Theory]
    [InlineData(30, 24, 300, 300, 1.0)]
    [InlineData(16, 12, 700, -700, 1.3)]
    [InlineData(14, 11, -150, 500, 0.8)]
    public void Close_edges_are_a_row_each(double outer, double inner, double wall, double core, double blur)
    {
        (Ellipse rim, Ellipse hole) = (new(41.3, 42.6, outer, outer, 0), new(41.6, 42.4, inner, inner, 0));
        FitResult[] rows = [.. EllipseFinder.Find(Expose(blur, 1, (rim, wall), (hole, core))).OrderByDescending(row => row.Diameter)];
        Assert.Equal(2, rows.Length);
        AssertMeasures(rim, rows[0], 0.2);
        AssertMeasures(hole, rows[1], 0.2);
        Assert.Equal(rows[0].Id, rows[1].ParentId);
        Expect.Close(200 + wall + core, rows[1].Foreground, 20);
        Expect.Close(200 + wall, rows[1].Background, 0.15 * Math.Abs(wall));
    }

    [Fact]
    public void Outlines_that_hide_each_other_are_found()
    {
        Ellipse[] truths = [new(32, 36, 24, 14, 20), new(52, 50, 22, 16, -50)];
        double Outside(double x, double y) => truths.Min(truth => Outline.From(truth).SignedDistance(x, y));
        IReadOnlyList<FitResult> rows = EllipseFinder.Find(Paint(3, (x, y) => Math.Abs(Outside(x, y)) < 0.5 ? 100 : 2000));
        Assert.Equal(2, rows.Count(row => row.HasSize));
        Assert.All(truths, truth => Assert.InRange(rows.Where(row => row.HasSize).Min(row => HardCase.Miss(row, truth)), 0, 0.5));
    }

    [Fact]
    public void A_bitten_disc_is_usable_only_in_a_robust_fit() => Assert.All(Enumerable.Range(0, 4), seed =>
    {
        (double sin, double cos) = Math.SinCos(1.7 * seed);
        EllipseImage image = Paint(seed, (x, y) => double.Hypot(x - 41.2, y - 42.5) < 28 && double.Hypot(x - 41.2 - 34 * cos, y - 42.5 - 34 * sin) > 22 + 2 * seed ? 900 : 100);
        Assert.False(EllipseFitter.Fit(image).IsUsable);
        Assert.DoesNotContain(EllipseFinder.Find(image), row => row.IsUsable);
        FitResult robust = EllipseFitter.Fit(image, new() { Robust = true });
        AssertMeasures(new(41.2, 42.5, 28, 28, 0), robust, 0.3);
        Assert.True(robust.Flags.HasFlag(FitFlags.Occluded));
    });

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(6)]
    public void A_polygon_is_never_usable(int corners) => Assert.All([14, 19, 26, 36], (radius, seed) =>
    {
        (double Sin, double Cos)[] normals = [.. Enumerable.Range(0, corners).Select(side => Math.SinCos(0.37 * seed + Math.Tau * side / corners))];
        EllipseImage image = Paint(seed, (x, y) => normals.All(normal => (x - 41.4) * normal.Cos + (y - 42.2) * normal.Sin < radius * Math.Cos(Math.PI / corners)) == (seed % 2 == 0) ? 900 : 200);
        Assert.All([new FitOptions(), new FitOptions { Robust = true }], options =>
            Assert.All(EllipseFinder.Find(image, options).Append(EllipseFitter.Fit(image, options)), row => Assert.False(row.IsUsable, $"{options.Robust} {Expect.Describe(row)}")));
    });

    [Theory]
    [InlineData(10)]
    [InlineData(18)]
    [InlineData(26)]
    [InlineData(34)]
    public void A_start_on_one_of_several_rings_is_kept(double radius)
    {
        EllipseImage image = Paint(2, (x, y) => double.Hypot(x - 41.5, y - 42.2) is var r && r is > 6 and < 38 && Math.Abs((r - 6) % 8 - 4) < 0.6 ? 100 + 200_000 / (r * r) : 100);
        AssertMeasures(new(41.5, 42.2, radius, radius, 0), EllipseFitter.Fit(image, new() { InitialEllipse = new(42, 42, radius + 0.8, radius + 0.8, 0) }), 0.3);
    }

    [Fact]
    public void Diameters_choose_what_a_single_fit_measures()
    {
        (Ellipse beam, Ellipse ball) = (new(41.3, 42.6, 32, 32, 0), new(45.1, 40.2, 9, 9, 0));
        EllipseImage image = Expose(1, 4, (beam, 2000), (ball, -300));
        AssertMeasures(beam, EllipseFitter.Fit(image, new() { MinimumDiameter = 40 }), 0.1);
        AssertMeasures(ball, EllipseFitter.Fit(image, new() { MaximumDiameter = 30 }), 0.3);
        AssertMeasures(ball, EllipseFitter.Fit(image, new() { InitialEllipse = new(44, 41, 10, 10, 0) }), 0.3);
        Assert.False(EllipseFitter.Fit(image, new() { MinimumDiameter = 70 }).HasCenter);
    }

    [Fact]
    public void Smoothed_noise_has_no_contours_with_a_size() => Assert.All([1.0, 2, 3, 4], (blur, seed) =>
        Assert.DoesNotContain(EllipseFinder.Find(Scenes.Expose(96, [.. Enumerable.Repeat(500.0, 96 * 96)], seed).Smooth(blur), new() { Robust = seed % 2 == 1 }), row => row.HasSize));

    [SharedTheory]
    [InlineData("outlines", 4, 0.85)]
    [InlineData("circles", 1, 0.96)]
    [InlineData("photographs", 1, 0.78)]
    [InlineData("pupils", 4, 0.7)]
    public void Labelled_sets_are_found(string name, int step, double least) =>
        Assert.InRange(PeerScore.Of($"data/benchmarks/{name}/truth.csv", name == "pupils" ? PeerScore.Pupil : path => EllipseFinder.Find(RealImages.Load(path)), step).F, least, 1);

    [SharedFact]
    public void Threads_do_not_change_a_cluttered_scene()
    {
        EllipseImage image = RealImages.Load("data/benchmarks/photographs/plates.png");
        IEnumerable<double> Diameters(int threads) => EllipseFinder.Find(image, null, new() { Threads = threads }).Select(row => row.Diameter);
        Assert.Equal(Diameters(1), Diameters(3));
    }

    private static void AssertMeasures(Ellipse truth, FitResult row, double tolerance) => Assert.True(row.IsUsable && HardCase.Miss(row, truth) < tolerance, $"{row.Reason} {Expect.Describe(row)}");

    private static EllipseImage Expose(double blur, int seed, params (Ellipse Ellipse, double Contrast)[] layers)
    {
        double[][] covers = Array.ConvertAll(layers, layer => Studio.Draw(Side, Side, Studio.Gaussian(blur), layer.Ellipse));
        return Scenes.Expose(Side, [.. Enumerable.Range(0, Side * Side).Select(i => 200 + layers.Select((layer, k) => layer.Contrast * covers[k][i]).Sum())], seed);
    }

    /// <summary>Photon counts of any pattern of light, under a slight blur.</summary>
    private static EllipseImage Paint(int seed, Func<double, double, double> light) => Scenes.Expose(
        Side, Pictures.Of(Side, Side, (x, y) => Enumerable.Range(0, 16).Average(i => light(x - 0.375 + i % 4 / 4.0, y - 0.375 + i / 4 / 4.0))).Smooth(0.7).Pixels, seed);
}
