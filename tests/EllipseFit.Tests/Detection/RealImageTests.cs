using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Detection;

public class RealImageTests
{
    private static readonly FitOptions Ball = new() { Shape = Shape.Parse("Circle"), Interior = Interior.Parse("Dome") };

    [SharedFact]
    public void Each_frame_of_the_still_ellipse_gives_its_known_size() => Assert.All(SharedData.Files("data/still-ellipse", "*.png"), file =>
    {
        // The reference takes the stored values as light, although the files declare a curve, which widens a bright ellipse.
        (FitResult linear, FitResult declared) = (EllipseFitter.Fit(RealImages.Load(file), new() { Camera = new() { Gamma = 1 } }), EllipseFitter.Fit(RealImages.Load(file)));
        Expect.Near(new(232.15, 134.59, 206.58, 91.06, -17.4), linear, 0.05);
        Expect.Close(-17.4, linear.AngleDegrees, 0.05);
        Assert.True(declared.IsUsable && declared.Flags.HasFlag(FitFlags.NonLinear), Expect.Describe(declared));
        Assert.InRange(linear.SemiMinorAxis - declared.SemiMinorAxis, 0.3 * linear.Blur, linear.Blur);
    });

    [SharedFact]
    public void Binned_dots_keep_their_centres_to_about_their_errors()
    {
        (FitResult Fit, double Offset)[] dots = [.. RealImages.Photographs("boofcv-regular").SelectMany(RealImages.BinnedDots)];
        (FitResult Fit, double Offset)[] usable = [.. dots.Where(dot => dot.Fit.IsUsable)];
        double scatter = usable.Select(dot => dot.Offset).RootMeanSquare();
        Assert.InRange((double)usable.Length / dots.Length, 0.995, 1);
        Assert.InRange(scatter, 0, 0.02);
        Assert.InRange(usable.Select(dot => double.Hypot(dot.Fit.CenterXError, dot.Fit.CenterYError)).RootMeanSquare() / scatter, 0.8, 1.5);
    }

    [SharedTheory]
    [InlineData("ros")]
    [InlineData("boofcv-regular")]
    [InlineData("boofcv-hexagonal")]
    public void Boards_are_ordered_whole_and_agree_with_OpenCV(string set)
    {
        (FitResult Fit, CsvRow Dot)[] dots = [.. RealImages.Photographs(set).SelectMany(photograph =>
            EllipseFinder.Find(photograph.Image, null, new() { Board = RealImages.Boards[set] }).Select(fit => (fit, photograph.Nearest(fit))))];
        Assert.InRange(dots.Average(pair => pair.Fit.IsUsable ? 1 : 0), 0.99, 1);
        Assert.InRange(dots.Select(pair => double.Hypot(pair.Fit.CenterX - pair.Dot["X"], pair.Fit.CenterY - pair.Dot["Y"])).Median(), 0, 0.06);
    }

    [SharedFact]
    public void Bare_diameters_on_a_board_in_PNG_allow_for_its_curve() => Assert.All(RealImages.Photographs("ros").Take(3), photograph =>
    {
        FindOptions board = new() { Board = RealImages.Boards["ros"] };
        (IReadOnlyList<FitResult> bare, IReadOnlyList<FitResult> told) =
            (EllipseFinder.Find(photograph.Image, null, board), EllipseFinder.Find(photograph.Image, new() { Camera = new() { Gamma = "sRGB" } }, board));
        Assert.InRange(bare.Zip(told).Count(pair => Math.Abs(pair.First.Diameter - pair.Second.Diameter) <= 3 * pair.First.DiameterError), 98, 100);
    });

    [SharedFact]
    public void The_x_ray_dots_are_found_once_each()
    {
        EllipseImage image = RealImages.Load("data/x-ray-dots.jpg");
        FitResult[] fits = [.. EllipseFinder.Find(image).Where(fit => fit.IsUsable)];
        ILookup<(int, int), FitResult> cells = fits.ToLookup(fit => ((int)(fit.CenterX / 64), (int)(fit.CenterY / 64)));
        IEnumerable<double> Distances(double x, double y) =>
            Enumerable.Range(0, 9).SelectMany(i => cells[((int)(x / 64) + i % 3 - 1, (int)(y / 64) + i / 3 - 1)]).Select(fit => double.Hypot(fit.CenterX - x, fit.CenterY - y));
        double[] gaps = [.. fits.Select(fit => Distances(fit.CenterX, fit.CenterY).Order().ElementAt(1))];
        (double pitch, double diameter) = (gaps.Median(), fits.Select(fit => fit.Diameter).Median());
        Assert.InRange(gaps.Min(), diameter / 2, pitch);

        // The dots form a nearly upright square lattice, so each says where four others must be.
        (double X, double Y)[] sites = [.. fits.SelectMany(fit => new (double X, double Y)[] { (pitch, 0), (-pitch, 0), (0, pitch), (0, -pitch) }
            .Select(step => (X: fit.CenterX + step.X, Y: fit.CenterY + step.Y))).Where(site => image.Bounds.Inflate(-(int)diameter).Contains(site.X, site.Y))];
        Assert.InRange(sites.Average(site => Distances(site.X, site.Y).Any(distance => distance < pitch / 4) ? 1 : 0), 0.99, 1);
        Assert.InRange(fits.Length * pitch * pitch / image.Pixels.Length, 0.9, 1.1);
    }

    [SharedFact]
    public void Touching_beads_are_told_apart()
    {
        IReadOnlyList<FitResult> beads = EllipseFinder.Find(RealImages.Load("data/beads/touching.png"), Ball);
        double median = beads.Select(bead => bead.Diameter).Median();
        Assert.Equal(15, beads.Count);
        Assert.All(beads, bead => Assert.True(bead.IsUsable && Math.Abs(bead.Diameter / median - 1) <= 0.15, Expect.Describe(bead)));
    }

    [SharedFact]
    public void Particles_smaller_than_the_blur_are_found_but_not_sized() => Assert.All(RealImages.Frames("data/beads/stuck-particles.tif"), frame =>
    {
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(frame, Ball);

        // The model-labelled count is about 42, two of them as a pair and one on the border.
        Assert.InRange(fits.Count, 39, 45);
        Assert.All(fits, fit => Assert.False(fit.IsUsable, Expect.Describe(fit)));
    });

    [SharedFact]
    public void Nuclei_match_their_outlines() => Assert.InRange(RealImages.NucleiScore(), 0.84, 1);

    [SharedFact]
    public void The_Sun_has_the_radius_in_its_header() => Assert.All([Ball, new()], options =>
    {
        FitResult sun = EllipseFitter.Fit(RealImages.Load("data/sun.fits"), options);
        Assert.True(sun is { IsUsable: true, Interior: "Dome" }, Expect.Describe(sun));
        Expect.Close(46.90, sun.Diameter / 2, 0.15);
    });

    [SharedFact]
    public void Robust_fits_of_pupils_improve_on_their_starts()
    {
        (FitResult Fit, double Overlap, double StartOverlap)[] pupils =
            [.. SharedData.Files("data/pupils", "*-mask.png").SelectMany(mask => Enumerable.Range(0, 3).Select(turn => RealImages.FitPupil(mask, turn * Math.Tau / 3)))];
        double[] overlaps = [.. pupils.Where(pupil => pupil.Fit.IsUsable).Select(pupil => pupil.Overlap)];
        Assert.InRange(overlaps.Length, 0.75 * pupils.Length, pupils.Length);
        Assert.InRange(overlaps.Min(), 0.8, 1);
        Assert.InRange(overlaps.Median(), pupils.Select(pupil => pupil.StartOverlap).Median() + 0.12, 1);
    }

    [SharedFact]
    public void No_usable_ellipse_spans_both_lobes_of_a_beam()
    {
        EllipseImage image = RealImages.Load("data/not-an-ellipse/two-lobed-beam.pgm");
        Assert.All([EllipseFitter.Fit(image), .. EllipseFinder.Find(image)], fit => Assert.False(
            fit.IsUsable && fit.Estimate.Outline.RelativeRadius(616, 580) < 1 && fit.Estimate.Outline.RelativeRadius(665, 569) < 1, Expect.Describe(fit)));
    }
}
