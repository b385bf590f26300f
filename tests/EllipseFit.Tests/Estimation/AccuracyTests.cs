using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Estimation;

/// <summary>Fits reach the limit of the data, and their errors cover the truth as often as they claim.</summary>
public class AccuracyTests
{
    private const int Seed = 7;

    public static TheoryData<int> Conditions => [.. Enumerable.Range(0, 25)];

    public static TheoryData<string> AwkwardScenes => [.. Scenes.Awkward.Keys];

    [SharedFact]
    public void The_bounds_agree_with_the_reference() => Assert.All(SharedData.ReadCsv("reference/conditions.csv"), row =>
        Expect.Close([1, 1, 1, 1, 1], [.. CramerRao.Bounds(Scenes.Of(row)).Zip(BoundsOf(row), (ours, theirs) => ours / theirs)], 0.01));

    [SharedTheory]
    [MemberData(nameof(Conditions))]
    public void The_papers_conditions_are_fitted_to_the_limit(int index)
    {
        CsvRow row = SharedData.ReadCsv("reference/conditions.csv")[index];
        bool isHard = row["BinHalfWidth"] == 32 || (row.Text("Experiment") == "SnrHeavyBlur" && row["C"] <= 32);
        Trials trials = Trials.Run(Scenes.Of(row), row["Size"] > 64 ? 200 : 400, Seed, isBare: false);
        Assert.InRange(trials.Usable, isHard ? 0.9 : 0.99, 1);
        Assert.All(trials.Efficiency, ratio => Assert.InRange(ratio, 0, isHard ? 1.4 : 1.2));
        Assert.All(trials.Coverage, share => Assert.InRange(share, isHard ? 0.85 : 0.9, 0.99));
    }

    [SharedFact]
    [Trait(Traits.Category, Traits.Vectors)]
    public void The_awkward_files_need_no_options() => Assert.All(SharedData.ReadCsv("reference/awkward/truth.csv"), row =>
    {
        FitResult fit = EllipseFitter.Fit(RealImages.Load("reference/awkward/" + row.Text("File")));
        Ellipse truth = new(row["CenterX"], row["CenterY"], row["SemiMajorAxis"], row["SemiMinorAxis"], row["AngleDegrees"]);
        Assert.True(fit.IsUsable, row.Text("File"));
        Expect.Close(new double[5], [.. Trials.Compare(fit, truth).Zip(BoundsOf(row), (pair, bound) => pair.Deviation / bound)], 5, row.Text("File"));
    });

    [Theory]
    [MemberData(nameof(AwkwardScenes))]
    public void Awkward_scenes_have_honest_errors_from_their_pixels_alone(string name)
    {
        Trials trials = Trials.Run(Scenes.Awkward[name], name == "large" ? 200 : 400, Seed, isBare: true);
        Assert.InRange(trials.Usable, 0.99, 1);
        Assert.All(trials.Coverage[..(name == "circle" ? 4 : 5)], share => Assert.InRange(share, 0.9, 1));

        // The pixels cannot rule out other optics or light, so the errors are wider than these plain scenes need. Motion could turn a small one.
        Assert.All(trials.Padding[..4], ratio => Assert.InRange(ratio, 0.8, 1.35));
        Assert.True(name == "circle" || trials.Padding[4] < 2, $"The angle's error is {trials.Padding[4]} times its scatter.");

        // A circle's axes are scored on coverage alone. On black the bound counts on single photons, which only a camera can vouch for.
        Trials scored = name == "black ground" ? Trials.Run(Scenes.Awkward[name], 400, Seed, isBare: false, new() { FitLevels = true }) : trials;
        Assert.All(scored.Efficiency[..(name == "circle" ? 2 : 5)], ratio => Assert.InRange(ratio, 0, 1.2));
    }

    [Theory]
    [InlineData(false, 0.93, 0.97)]
    [InlineData(true, 0.9, 0.99)]
    public void Twenty_photoelectrons_have_honest_errors(bool isBare, double least, double most)
    {
        Trials trials = Trials.Run(Scenes.DimScientific, 2000, Seed, isBare, new() { FitLevels = true });
        Assert.InRange(trials.Usable, 0.99, 1);
        Assert.All(trials.Coverage, share => Assert.InRange(share, least, most));
    }

    [Theory]
    [Trait(Traits.Category, Traits.Vectors)]
    [MemberData(nameof(AwkwardScenes))]
    public void An_image_without_noise_gives_the_truth(string name)
    {
        Scene scene = Scenes.Awkward[name];
        FitResult fit = EllipseFitter.Fit(Trials.Bare(new ImageSimulator(scene).Create(0, 0, ImageStage.Blurred)));
        Expect.Near(scene.Ellipse, fit, 1e-3);
        Expect.Close(scene.Blur, fit.Blur, 1e-3);
        Expect.Close([scene.Foreground, scene.Background], [fit.Foreground, fit.Background], 1e-3 * Math.Abs(scene.Foreground - scene.Background));
    }

    private static double[] BoundsOf(CsvRow row) =>
        [row["BoundCenterX"], row["BoundCenterY"], row["BoundSemiMajorAxis"], row["BoundSemiMinorAxis"], row["BoundAngleDegrees"]];
}
