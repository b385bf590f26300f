using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>Things that touch on all sides, and the textures and pairs that could pass for them.</summary>
public class LookAlikeTests
{
    [Theory]
    [InlineData(7.3, 0)]
    [InlineData(10, 0)]
    [InlineData(4.4, 2)]
    public void Packed_discs_are_each_measured_within_their_errors(double radius, double gap)
    {
        PackedField field = PackedField.Draw(6, radius, 1, gap);
        IReadOnlyList<FitResult> rows = EllipseFinder.Find(field.Image);
        Assert.Equal(field.Discs.Length, rows.Count);
        Assert.All(field.Discs, disc =>
        {
            FitResult row = Assert.Single(rows, row => double.Hypot(row.CenterX - disc.CenterX, row.CenterY - disc.CenterY) < 0.2);
            Assert.True(row.IsUsable, row.Reason);
            Assert.InRange(row.Diameter - 2 * radius, -4 * row.DiameterError, 4 * row.DiameterError);
        });
    }

    [Theory]
    [InlineData(6, 8, 2, 0, 4)]
    [InlineData(12, 4.4, 4, 2, 3)] // This one needs many sweeps.
    public void A_crowd_is_the_same_for_any_number_of_threads(int side, double radius, int seed, double gap, int several)
    {
        EllipseImage image = PackedField.Draw(side, radius, seed, gap).Image;
        IEnumerable<Outline> Find(int threads) => EllipseFinder.Find(image, null, new() { Threads = threads }).Select(row => row.Estimate.Outline);
        Assert.Equal(Find(1), Find(several));
    }

    [Fact]
    public void Touching_balls_with_bright_rims_get_a_size()
    {
        const double Radius = 16;
        Ellipse[] balls = [.. Enumerable.Range(0, 20).Select(i => new Ellipse(24 + 2 * Radius * (i % 5 + i / 5 % 2 / 2.0), 24 + i / 5 * Math.Sqrt(3) * Radius, Radius, Radius, 0))];
        EllipseImage sharp = Pictures.Of(200, 200, (x, y) =>
            balls.Min(ball => double.Hypot(x - ball.CenterX, y - ball.CenterY)) / Radius is < 0.98 and var reach ? 600 + 500 * Math.Pow(reach, 4) : 200);
        FitResult[] rows = LabelScore.Counted(EllipseFinder.Find(Scenes.Expose(200, sharp.Smooth(0.8).CopyPixels(sharp.Bounds), 1)));
        Assert.Equal(balls.Length, rows.Length);
        Assert.All(balls, ball =>
        {
            FitResult row = Assert.Single(rows, row => double.Hypot(row.CenterX - ball.CenterX, row.CenterY - ball.CenterY) < 1);
            Assert.InRange(row.Diameter / (2 * 0.98 * Radius), 0.97, 1.03);
        });
    }

    [Theory]
    [InlineData(13, 0.45, false)]
    [InlineData(17, 0.9, false)]
    [InlineData(5.5, 1.2, true)]
    public void A_doublet_is_not_one_object(double radius, double distance, bool glows)
    {
        Ellipse[] pair = [.. ((int[])[-1, 1]).Select(side => new Ellipse(40 + side * 0.4 * distance * radius, 40 + side * 0.3 * distance * radius, radius, radius, 0))];
        double[][] covers = Array.ConvertAll(pair, disc => Studio.Draw(80, 80, Studio.Gaussian(glows ? 1.2 : 0.8), disc));
        IReadOnlyList<FitResult> rows = EllipseFinder.Find(Scenes.Expose(80, [.. covers[0].Zip(covers[1], (a, b) => 300 + 3000 * (glows ? a + b : Math.Max(a, b)))], 1));
        Assert.NotEmpty(rows);
        Assert.All(rows.Where(row => row.IsUsable), row => Assert.InRange(row.SemiMajorAxis, radius - 0.5, radius + 0.5));
    }

    [Fact]
    public void Textures_give_at_most_one_size_in_ten_frames() =>
        Assert.InRange(Textures.Kinds.Sum(kind => Enumerable.Range(0, 5).Sum(seed => EllipseFinder.Find(Textures.Draw(kind, seed)).Count(row => row.HasSize))), 0, 2);

    [SharedFact]
    public void Packed_fibres_are_counted() => Assert.InRange(LabelScore.Counted(EllipseFinder.Find(RealImages.Load("data/packed-fibres.png"))).Length, 700, 900);

    [SharedFact]
    public void Particles_that_touch_are_found()
    {
        LabelScore score = LabelScore.OfParticles("78b42bc5e8.png") + LabelScore.OfParticles("6169a602a0.png");
        Assert.InRange(score.Recall, 0.85, 1);
        Assert.InRange(score.Precision, 0.88, 1);
    }
}
