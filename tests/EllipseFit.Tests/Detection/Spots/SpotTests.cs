using CsCheck;
using EllipseFit.Detection;
using EllipseFit.Detection.Spots;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection.Spots;

public class SpotTests
{
    public static TheoryData<string> OddBeams => [.. StarField.OddBeams.Select(beam => beam.Name)];

    [Theory]
    [InlineData(5000, 30)]
    [InlineData(1e6, 30)]
    [InlineData(1000, 0)]
    [InlineData(-5000, 400)]
    public void A_lone_spot_is_usable_and_its_errors_hold(double flux, double sky)
    {
        // 300 trials scatter a coverage of 95% by 1.3%.
        StarScore score = StarScore.Of(300, seed => StarField.Lone(32, 4.6, 3, flux, seed) with { Sky = (_, _) => sky }, image => [One(image)]);
        Assert.True(score.Card is { Usable: >= 0.99, LeastCoverage: >= 0.9, Padding: < 1.3 } && score.FluxCoverage >= 0.9, score.ToString());
    }

    [Theory]
    [InlineData(2.6, 60, 200, 300, 0.88)]
    [InlineData(0.7, 60, 500, 1e5, 0.98)]
    [InlineData(2.6, 200, 1000, 3e4, 0.92)]
    public void Faint_sharp_and_crowded_stars_are_found_on_an_uneven_sky(double radius, int count, double faintest, double brightest, double leastFound)
    {
        StarScore score = StarScore.Of(2, seed => StarField.Random(192, count, radius, faintest, brightest, seed) with { Sky = (x, y) => 20 + 0.1 * x + 8 * Math.Sin(x / 30) * Math.Cos(y / 25) });
        Assert.True(score.Found >= leastFound && score.Strays <= 1 && score.CenterCoverage >= 0.85, score.ToString());
    }

    [Fact]
    public void An_unknown_gain_and_offset_change_nothing()
    {
        StarScore score = StarScore.Of(100, seed => StarField.Lone(32, 4.6, 3, 5e4, seed), image => StarField.Find(image.Map((_, _, value) => 7 * value + 1e5)));
        Assert.True(score is { Strays: < 10, Card: { Usable: 1, Coverage: >= 0.9, Padding: < 1.3 } }, score.ToString());
    }

    [Fact]
    public void Spots_that_hide_the_sky_keep_their_flux()
    {
        StarField lattice = new(72, 72, [.. Enumerable.Range(0, 121).Select(i => (new Ellipse(6.3 + i % 11 * 6, 6.1 + i / 11 * 6, 3, 3, 0), 5000.0))]);
        StarScore score = lattice.Score(StarField.Find(lattice.Expose(1)));
        Assert.True(score is { Found: 1, Strays: 0, FluxCoverage: >= 0.85 }, score.ToString());
    }

    [Fact]
    public void The_halo_of_a_bright_star_gives_no_rows_and_counts_in_its_flux()
    {
        StarScore score = StarScore.Of(1, seed => StarField.Random(256, 25, 3, 3000, 1e6, seed) with { Profile = StarField.Moffat });
        Assert.True(score is { Found: >= 0.9, Strays: 0, FluxCoverage: >= 0.85 }, score.ToString());
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(30)]
    [InlineData(0.5)]
    public void Noise_gives_under_one_row_in_ten_frames(double sky) =>
        Assert.InRange(Enumerable.Range(0, 100).Sum(seed => StarField.Find(new StarField(64, 64, []) { Sky = (_, _) => sky }.Expose(seed)).Count(fit => fit.HasCenter)), 0, 9);

    [Fact]
    public void Smoothed_noise_is_no_field_of_spots() => Assert.InRange(
        Enumerable.Range(0, 10).Sum(seed => new StarField(128, 128, []).Expose(seed) is var noise
            ? StarField.Find(noise.Map((x, y, _) => Enumerable.Range(0, 9).Sum(i => noise.At((x + i % 3) % 128, (y + i / 3) % 128)))).Count(fit => fit.HasCenter)
            : 0),
        0,
        2);

    [Theory]
    [InlineData(0.7)]
    [InlineData(1.3)]
    public void Spots_on_a_pixel_s_centre_are_kept_and_hot_pixels_are_not(double radius)
    {
        StarField field = new(96, 96, [.. Enumerable.Range(0, 16).Select(i => (new Ellipse(12 + i % 4 * 24 + 0.02 * i, 12 + i / 4 * 24, radius, radius, 0), 300 * Math.Pow(1.7, i)))]);
        StarScore score = field.Score(StarField.Find(field.Expose(1).Map((x, y, value) => value + (x % 24 == 0 && y % 12 == 6 ? 40 * Math.Pow(1.1, x + y / 6) : 0))));
        Assert.True(score is { Found: 1, Strays: 0 }, score.ToString());
    }

    [Fact]
    public void A_hot_pixel_on_a_beam_is_left_out()
    {
        StarField beam = StarField.Lone(64, 9, 7, 3e5, 1);
        FitResult fit = Assert.Single(StarField.Find(beam.Expose(1).Map((x, y, value) => value + ((x, y) == (36, 30) ? 20000 : 0))));
        Expect.Measures(beam.Stars[0].Ellipse, fit);
    }

    [Theory]
    [MemberData(nameof(OddBeams))]
    public void A_beam_with_lobes_or_a_flat_top_is_refused_with_its_reason(string name)
    {
        (_, Glow glow, string reason) = StarField.OddBeams.Single(beam => beam.Name == name);
        Assert.All([5, 9, 16], radius => Assert.Equal(reason, One((StarField.Lone(80, radius, radius, 2000 * radius * radius, radius) with { Profile = glow }).Expose(radius)).Reason));
    }

    [Theory]
    [InlineData(1.5, null)]
    [InlineData(30, "Overexposed")]
    public void A_clipped_star_keeps_its_centre(double times, string? reason)
    {
        StarField star = StarField.Lone(48, 4, 4, times * 4095 * 8 * Math.PI, 2);
        FitResult fit = Assert.Single(StarField.Find(star.Expose(2).Map((_, _, value) => Math.Min(value, 4095))));
        Assert.Equal((true, reason, true), (fit.HasCenter, fit.Reason, fit.Flags.HasFlag(FitFlags.Saturated)));
        Expect.Close([star.Stars[0].Ellipse.CenterX, star.Stars[0].Ellipse.CenterY], [fit.CenterX, fit.CenterY], 0.03);
    }

    [Theory]
    [InlineData(3e5, 200, 300)]
    [InlineData(-1.5e5, 2000, 1000)]
    public void A_black_level_that_clips_does_not_change_the_radii(double flux, double sky, double black)
    {
        StarField spot = StarField.Lone(64, 8, 7, flux, 4) with { Sky = (_, _) => sky };
        Expect.Measures(spot.Stars[0].Ellipse, One(spot.Expose(4).Map((_, _, value) => Math.Max(0, value - black))));
    }

    [Fact]
    public void The_options_pick_and_hold_what_they_name()
    {
        StarField field = new(96, 48, [(new(20.3, 24.1, 4, 4, 0), 5e4), (new(50.6, 20.2, 3, 3, 0), 4000), (new(75.2, 27.7, 6, 6, 0), -9000)]) { Sky = (_, _) => 300 };
        EllipseImage image = field.Expose(3);
        Assert.Equal(3, StarField.Find(image, Polarity.Auto).Count);
        Expect.Measures(field.Stars[0].Ellipse, One(image));
        Expect.Measures(field.Stars[2].Ellipse, One(image, new() { Polarity = Polarity.Dark, Shape = Shape.Parse("Circle") }));
        Expect.Measures(field.Stars[1].Ellipse, One(image, new() { InitialEllipse = new(49, 21, 4, 4, 0) }));
        Expect.Measures(field.Stars[1].Ellipse, One(image, new() { MaximumDiameter = 7 }));
        Assert.Equal("NoContrast", One(image, new() { InitialEllipse = new(38, 40, 3, 3, 0) }).Reason);
        FitResult held = One(image, new() { Background = 300 });
        Assert.True(held is { IsUsable: true, BackgroundError: 0 } && Math.Abs(held.Background - 300) < 1e-6 && held.FluxError < One(image).FluxError);
        Assert.Equal("GivenValue", One(image, new() { Background = 900 }).Reason);
        Expect.Close(1, held.GetResidualImage().Zip(held.GetModelImage(), (left, model) => left.Zip(model, (r, m) => r * r / m).Take(40).Average()).Average(), 0.15);
    }

    [Fact]
    public void Any_small_frame_gives_rows_that_are_finite() => Gen.Select(Gen.Int[1, 24], Gen.Int[1, 24], Gen.Int[0, 9999], Gen.Double[0, 0.5]).Always((width, height, seed, masked) =>
    {
        Random random = new(seed);
        EllipseImage image = new(width, height, [.. Enumerable.Range(0, width * height).Select(i => random.NextDouble() < masked ? double.NaN
            : Math.Round(Math.Pow(random.NextDouble(), seed % 9) * 20 + (seed % 5 * 300 * Math.Exp(-Math.Pow(double.Hypot(i % width - 5, i / width - 7) / (1 + seed % 7), 2)))))]);
        Assert.All(StarField.Find(image, Polarity.Auto).Where(fit => fit.HasCenter), fit => Assert.True(double.IsFinite(fit.CenterX + fit.CenterYError + fit.Flux!.Value + fit.FluxError!.Value)));
    }, 300);

    [Theory]
    [InlineData("Ellipse", 1.2)]
    [InlineData("Ellipse", 4)]
    [InlineData("Circle", 2)]
    public void The_gradient_matches_finite_differences(string shape, double radius)
    {
        Observation observation = new(StarField.Lone(32, 1.4 * radius, radius, 5000, 1).Expose(1), StarField.Options with { Shape = Shape.Parse(shape) });
        Outline outline = observation.Setup.Shape.Nearest(Outline.From(new Ellipse(16.4, 15.5, 1.2 * radius, 0.9 * radius, 20)));
        (SpotField field, SpotWindow window) = (new(observation, observation.Area), new());
        Spot[] spots = [Spot.WithPeak(outline, 0.7), Spot.WithPeak(outline.Translate(2, 1), 0.2)];
        window.Gather(field, spots, isFinal: true);
        window.Shine(spots);
        window.Weigh(new(1e-3f, 1, 1e-3f), isEven: false);
        SpotProblem problem = new(window, observation.Setup.Shape, spots, [new(outline.Resize(1.2), 0.3), new(outline, 0.1)]);
        (double[] information, double[] gradient) = (new double[problem.Size * problem.Size], new double[problem.Size]);
        problem.Linearize(information, gradient, new double[problem.Size], new double[problem.Size]);
        for (int i = 0; i < problem.Size; i++)
        {
            double error = 1 / Math.Sqrt(information[i * (problem.Size + 1)]);
            double Cost(double step) => problem.Try([.. gradient.Select((_, k) => k == i ? step * error : 0)]);
            Expect.Close(gradient[i] * error, (Cost(-0.05) - Cost(0.05)) / 0.1, 0.03, $"The slope {i}");
        }
    }

    [SharedFact]
    public void The_public_images_give_what_other_programs_found()
    {
        bool[] stars = RealSpots.Stars();
        Assert.True(stars[0] && stars.Count(isFound => isFound) >= 0.9 * stars.Length, $"{stars.Count(isFound => isFound)} stars");
        FitResult beam = One(RealImages.Load("data/spots/beam.tif"));
        Assert.True(beam.IsUsable);
        Expect.Close([581.49, 340.19, 58.8, 58.1], [beam.CenterX, beam.CenterY, beam.SemiMajorAxis, beam.SemiMinorAxis], 0.3);
        Assert.Equal("Lobes", One(RealImages.Load("data/not-an-ellipse/two-lobed-beam.pgm")).Reason);
        IReadOnlyList<FitResult> sharp = StarField.Find(RealImages.Load("data/reported/sharp-spots.png"));
        Assert.Equal(64, sharp.Count);
        Assert.All(SharedData.ReadCsv("data/reported/truth.csv").Where(row => row.Text("File") == "sharp-spots.png"), row =>
            Assert.Contains(sharp, fit => fit.IsUsable && double.Hypot(fit.CenterX - row["CenterX"], fit.CenterY - row["CenterY"]) < 0.02));
    }

    private static FitResult One(EllipseImage image, FitOptions? options = null) => EllipseFitter.Fit(image, (options ?? new()) with { Interior = StarField.Options.Interior });
}
