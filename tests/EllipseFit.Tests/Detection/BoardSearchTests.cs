using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>A frame of many clear objects takes short cuts, which must lose nothing.</summary>
public class BoardSearchTests
{
    private const int Side = 200, Tile = 48;

    [Fact]
    public void Sharpened_dots_that_nearly_touch_share_their_optics_and_stay_dots_on_any_number_of_threads()
    {
        Ellipse[] dots = [.. Enumerable.Range(0, 64).Select(i => new Ellipse(24.3 + 20.4 * (i % 8) + 10.2 * (i / 8 % 2), 30.6 + 17.7 * (i / 8), 8.4, 8.1, 10))];
        double[] light = [.. Enumerable.Repeat(3000.0, Side * Side)];
        foreach (Ellipse dot in dots)
        {
            (int left, int top) = ((int)dot.CenterX - Tile / 2, (int)dot.CenterY - Tile / 2);
            double[] cover = Studio.Draw(Tile, Tile, Studio.Halo(0.7, 1.6, -0.3), dot with { CenterX = dot.CenterX - left, CenterY = dot.CenterY - top });
            for (int i = 0; i < cover.Length; i++)
            {
                light[(top + i / Tile) * Side + left + i % Tile] -= 2200 * cover[i];
            }
        }

        EllipseImage image = Scenes.Expose(Side, light, 1);
        IReadOnlyList<FitResult> rows = EllipseFinder.Find(image, null, new() { Threads = 1 });
        Expect.Measures(dots, [.. rows.Where(row => row.HasSize)]);
        Assert.All(rows, row => Assert.Equal(Interior.Flat.Name, row.Interior));
        Assert.Equal(rows.Select(row => (row.CenterX, row.DiameterError)), EllipseFinder.Find(image, null, new() { Threads = 3 }).Select(row => (row.CenterX, row.DiameterError)));
    }

    [Fact]
    public void Faint_objects_are_still_found_beside_a_board()
    {
        Ellipse[] dots = [.. Enumerable.Range(0, 16).Select(i => new Ellipse(15.2 + 22 * (i % 8), 15.7 + 22 * (i / 8), 6, 5.5, 0))];
        Ellipse[] faint = [new(70.4, 130.3, 48, 36, 25), new(165.5, 120.2, 7, 5, 60)];
        double[] light = Scenes.Light(Side, Side, 3000, 0.8, [.. dots.Select(dot => (dot, -2500.0)), .. faint.Select(thing => (thing, -250.0))]);
        Expect.Measures([.. dots, .. faint], EllipseFinder.Find(Scenes.Expose(Side, light, 2)));
    }

    [Fact]
    public void A_packed_crowd_is_still_found_beside_a_board()
    {
        EllipseImage crowd = PackedField.Draw(6, 8, 1).Image;
        (double low, double high) = (crowd.GetPixels().Min(), crowd.GetPixels().Max());
        Ellipse[] dots = [.. Enumerable.Range(0, 16).Select(i => new Ellipse(15.2 + 22 * (i % 4), 15.7 + 22 * (i / 4), 6, 5.5, 0))];
        EllipseImage board = Scenes.Expose(100, Scenes.Light(100, crowd.Height, crowd.GetPixels()[..crowd.Width].Average(), 0.8, dots.Select(dot => (dot, high - low))), 4);
        IReadOnlyList<FitResult> rows = EllipseFinder.Find(Pictures.Of(crowd.Width + 100, crowd.Height, (x, y) => x < crowd.Width ? crowd.At(x, y) : board.At(x - crowd.Width, y)));
        Assert.Equal(dots.Length, rows.Count(row => row.IsUsable && row.CenterX > crowd.Width));
        Assert.Equal(36, rows.Count(row => row.HasSize && row.CenterX < crowd.Width));
    }

    [Fact]
    public void A_dome_is_measured_under_a_broad_glow()
    {
        Ellipse sun = new(100.3, 99.6, 70, 45, 15);
        double[] cover = Studio.Draw(Side, Side, Studio.Gaussian(1.2), Studio.Dome(sun, 0.6), sun.CenterX, sun.CenterY);
        double Glow(int i) => 1200 * Math.Exp(-(Math.Pow(i % Side - 20, 2) + Math.Pow(i / Side - 60, 2)) / (2 * 45 * 45));
        FitResult fit = EllipseFitter.Fit(Scenes.Expose(Side, [.. cover.Select((share, i) => 100 + 4000 * share + Glow(i))], 3), new() { Interior = Interior.Dome });
        Assert.True(fit.IsUsable, Expect.Describe(fit));
        Expect.Near(sun, fit, 0.3);
    }
}
