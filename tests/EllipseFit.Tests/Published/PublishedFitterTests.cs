using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Published;
using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Published;

public class PublishedFitterTests
{
    private static readonly Scene Plain =
        new() { Width = 28, Height = 24, Ellipse = new(13.3, 11.6, 9, 5, 25), Blur = 1, Foreground = 220, Background = 30 };

    [Theory]
    [InlineData(16)]
    [InlineData(256)]
    public void In_the_first_experiment_it_converges_and_beats_both_baselines(int photons)
    {
        Scene scene = new() { Foreground = photons, BinHalfWidth = 1 };
        ImageSimulator simulator = new(scene);
        EllipseImage[] images = [.. Enumerable.Range(0, 40).Select(frame => simulator.Create(3, frame))];
        Outline[] published = [.. images.Select(image => PublishedFitter.Fit(image)).Where(fit => fit.IsUsable).Select(fit => fit.Estimate.Outline)];
        Assert.InRange(published.Length, 38, 40);
        foreach (Func<EllipseImage, PixelRegion, CancellationToken, Outline> baseline in new Func<EllipseImage, PixelRegion, CancellationToken, Outline>[] { DirectPointFit.Fit, DirectGradientFit.Fit })
        {
            Outline[] direct = [.. images.Select(image => baseline(image, image.Bounds, default)).Where(outline => outline.IsValid)];
            Assert.All(
                new Func<Outline, double>[] { fit => fit.SemiMajorAxis - scene.Ellipse.SemiMajorAxis, fit =>
                    fit.SemiMinorAxis - scene.Ellipse.SemiMinorAxis },
                deviation => Assert.True(published.Select(deviation).RootMeanSquare() < direct.Select(deviation).RootMeanSquare()));
        }
    }

    [Fact]
    public void On_its_own_images_the_inverse_Hessian_gives_the_scatter()
    {
        // Over 60 trials a standard deviation is known to 9%.
        ImageSimulator simulator = new(Plain, new PublishedImageModel());
        FitResult[] fits = [.. Enumerable.Range(0, 60).Select(frame => PublishedFitter.Fit(simulator.Create(5, frame)))];
        Assert.All(fits, fit => Assert.Equal(FitFlags.None, fit.Flags));
        Assert.All(
            new Func<FitResult, double>[]
            {
                fit => (fit.CenterX - 13.3) / fit.CenterXError,
                fit => (fit.CenterY - 11.6) / fit.CenterYError,
                fit => (fit.SemiMajorAxis - 9) / fit.SemiMajorAxisError,
                fit => (fit.SemiMinorAxis - 5) / fit.SemiMinorAxisError,
                fit => (fit.AngleDegrees - 25) / fit.AngleDegreesError,
                fit => (fit.Blur - 1) / fit.BlurError,
            },
            score => Assert.InRange(fits.Select(score).RootMeanSquare(), 0.72, 1.28));
    }

    [Theory]
    [InlineData(220, 30, 1, 0)]
    [InlineData(30, 220, 1, 0)]
    [InlineData(220, 30, 1e-6, -1e-4)]
    public void On_bare_pixels_the_errors_allow_for_the_guessed_levels(double foreground, double background, double scale, double offset)
    {
        double[] pixels = new ImageSimulator(Plain with { Foreground = foreground, Background = background }).Create(1).GetPixels();
        pixels[40] = double.NaN;
        FitResult fit = PublishedFitter.Fit(new EllipseImage(28, 24, [.. pixels.Select(value => scale * value + offset)]));
        Assert.True(fit.IsUsable);
        Assert.InRange(fit.SemiMinorAxisError, 0.02, 0.4);
        Assert.Equal(9, fit.SemiMajorAxis, 3 * fit.SemiMajorAxisError);
        Assert.Equal(5, fit.SemiMinorAxis, 3 * fit.SemiMinorAxisError);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(true, 60)]
    public void An_overexposed_ellipse_is_flagged_and_its_errors_reach_the_truth(bool isBare, double gain)
    {
        EllipseImage image = new ImageSimulator(Plain with { Foreground = 450, Camera = new Camera { Gain = gain, Saturation = 250 } }).Create(1);
        FitResult fit = PublishedFitter.Fit(isBare ? new EllipseImage(28, 24, image.GetPixels()) : image);
        Assert.True(fit.Flags.HasFlag(FitFlags.Saturated));
        Assert.Equal(5, fit.SemiMinorAxis, 2 * fit.SemiMinorAxisError);
    }

    [Fact]
    public void A_region_a_start_and_a_fixed_blur_are_heeded()
    {
        EllipseImage image =
            new ImageSimulator(Plain with { Width = 90, Height = 70, Ellipse = new(60.3, 41.6, 9, 5, 90) }, new PublishedImageModel()).Create(1);
        FitResult fit = PublishedFitter.Fit(image, new FitOptions { Region = new(45, 25, 30, 34), Blur = 1, InitialEllipse = new(61, 41, 6, 6, 0) });
        Assert.Equal((60.3, 41.6, 1, 0), (Math.Round(fit.CenterX, 1), Math.Round(fit.CenterY, 1), fit.Blur, fit.BlurError));
        Assert.InRange(Math.Abs(fit.GetResidualImage().SelectMany(row => row).Mean()), 0, 1);
        Assert.Equal(fit.Diameter, 2 * fit.Estimate.Model!.Resample(new Random(1), default).Outline.Radius, 5 * fit.DiameterError);
    }

    [Fact]
    public void A_circle_is_usable_and_as_unsure_in_every_direction()
    {
        FitResult fit = PublishedFitter.Fit(new ImageSimulator(Plain with { Ellipse = new(13, 12, 7, 7, 0) }).Create(1, 0, ImageStage.Blurred));
        double[] covariance = fit.Estimate.Covariance;
        Assert.Equal(FitFlags.NearlyCircular, fit.Flags);
        Assert.InRange(covariance[18] / FlatMatrix.Variance([0, 0, 0.5, 0, -0.5], covariance), 0.5, 2);
    }

    [Theory]
    [InlineData("blank", FitFlags.NoContrast)]
    [InlineData("missing", FitFlags.NoContrast)]
    [InlineData("noise", FitFlags.NoContrast)]
    [InlineData("square", FitFlags.PoorFit)]
    [InlineData("triangle", FitFlags.PoorFit)]
    [InlineData("ring", FitFlags.PoorFit)]
    [InlineData("speck", FitFlags.Unresolved)]
    [InlineData("slope", Estimate.UnusableFlags)]
    public void What_is_no_ellipse_is_not_usable(string kind, FitFlags expected)
    {
        Random random = new(1);
        double Value(int x, int y) => kind switch
        {
            "blank" => 30,
            "missing" => double.NaN,
            _ => Math.Round(Normal.Sample(random, 30, 3) + 150 * kind switch
            {
                "square" when Math.Max(Math.Abs(x), Math.Abs(y)) <= 10 => 1,
                "triangle" when y < 10 && 2 * Math.Abs(x) < y + 12 => 1,
                "ring" when double.Hypot(x, y) is > 6 and < 11 => 1,
                "speck" when (x, y) == (3, 3) => 1,
                "slope" => (x + 16) / 32.0,
                _ => 0,
            }),
        };
        FitResult fit = PublishedFitter.Fit(new EllipseImage(32, 32, [.. Enumerable.Range(0, 1024).Select(i => Value(i % 32 - 16, i / 32 - 16))]));
        Assert.NotEqual(FitFlags.None, fit.Flags & expected);
    }

    [Fact]
    public void What_the_paper_does_not_have_is_refused()
    {
        EllipseImage image = new ImageSimulator(Plain).Create(1);
        Assert.All(
            new FitOptions[]
            {
                new() { Mask = image },
                new() { ExcludeMask = image },
                new() { Robust = true },
                new() { Shape = Shape.Parse("Circle") },
                new() { Interior = Interior.Parse("Dome") },
                new() { Region = new(100, 100, 5, 5) },
            },
            options => Assert.Throws<ArgumentException>(() => PublishedFitter.Fit(image, options)));
        Assert.Throws<OperationCanceledException>(() => PublishedFitter.Fit(image, null, new CancellationToken(canceled: true)));
    }

    [Theory]
    [InlineData(new[] { 10.0, 11, 200 }, 0)]
    [InlineData(new[] { 12.0, 20, 204 }, 100)]
    public void Without_a_camera_counts_are_25_to_a_grey_value_and_b_is_half_a_coarse_step(double[] values, double halfWidth) =>
        Assert.Equal(new PhotonScale(25, 0, halfWidth, double.PositiveInfinity), PhotonScale.Choose(values, null));

    [Fact]
    public void The_objectives_Jacobian_agrees_with_finite_differences()
    {
        PublishedObjective objective = new(new double[200], new(new(5, 7, 20, 10), new(1, 0, 0, 99), 50, 0, null), default);
        double[] eta = objective.ToEta(new(12, 11, 6, 3, 30), 1);
        double[] jacobian = objective.EllipseJacobian(eta);
        Assert.All(Enumerable.Range(0, jacobian.Length), i =>
        {
            double At(double step) => Comparison.Parameter(objective.ToEllipse(NumericalBfgs.Move(eta, i % 6, step)), i / 6);
            Assert.Equal((At(1e-6) - At(-1e-6)) / 2e-6, jacobian[i], 1e-6);
        });
    }
}
