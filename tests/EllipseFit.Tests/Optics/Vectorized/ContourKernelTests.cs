using CsCheck;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Optics.Vectorized;
using EllipseFit.Tests.Checks;
using Floats = System.Numerics.Vector<float>;

namespace EllipseFit.Tests.Optics.Vectorized;

[Trait(Traits.Category, Traits.Vectors)]
public class ContourKernelTests
{
    private static readonly Gen<PixelRegion> Windows =
        Gen.Select(Gen.Int[-3, 12], Gen.Int[-3, 12], Gen.Int[1, 40], Gen.Int[1, 24], (x, y, width, height) => new PixelRegion(x, y, width, height));

    [Theory]
    [InlineData("Flat", 1e-6, 2e-5, 100)]
    [InlineData("Flat", 1e-3, 1e-2, 40)]
    [InlineData("Dome", 1e-6, 2e-5, 15)]
    [InlineData("Ring", 1e-6, 4e-5, 25)]
    public void The_tuned_kernel_agrees_with_the_plain_one_on_any_tiles_of_any_window(string interior, double rule, double tolerance, int count) =>
        Gen.Select(DrawnFigure.Any(interior, 0.1), Windows, Gen.Int[2, 50]).Always(drawn => Compare(drawn.Item1, drawn.Item2, drawn.Item3, new(rule), tolerance, byChords: false), count);

    [Theory]
    [InlineData(1e-6, 2e-5, 150)]
    [InlineData(1e-3, 1e-2, 60)]
    public void So_does_the_kernel_of_chords(double rule, double tolerance, int count) =>
        Gen.Select(DrawnFigure.Any("Flat", 0.1).Where(drawn => drawn.Shape.IsEllipse), Windows, Gen.Int[2, 50])
            .Always(drawn => Compare(drawn.Item1, drawn.Item2, drawn.Item3, new(rule), tolerance, byChords: true), count);

    [Fact]
    public void Chords_draw_the_largest_ellipse_that_they_take_as_the_contour_does()
    {
        Arena arena = Arena.Current;
        using Arena.Scope scope = arena.Open();
        (TileGrid grid, Quadrature rule) = (TileGrid.Cover(arena, new(1000, 2000, 420, 330)), new(2e-6));
        Figure figure = Figure.Of(Outline.From(new Ellipse(1210.3, 2164.6, 205, 120, 25)), 1);
        (Strip chords, Strip contour) = (arena.RentStrip(grid.Count), arena.RentStrip(grid.Count));
        Assert.True(ChordKernel.Draws(figure));
        Assert.False(ChordKernel.Draws(figure with { Blur = 0.9 }));
        ChordKernel.IntegrateValue(figure, grid, rule, arena, chords);
        ContourKernel.IntegrateValue(figure, grid, rule, arena, contour);
        Assert.InRange(chords.Values.ToArray().Zip(contour.Values.ToArray(), (one, other) => Math.Abs(one - other)).Max(), 0, 4e-5);
    }

    private static void Compare(DrawnFigure drawn, PixelRegion window, int skipEvery, Quadrature rule, double tolerance, bool byChords)
    {
        Arena arena = Arena.Current;
        using Arena.Scope scope = arena.Open();
        TileGrid grid = new(arena, window, [.. Enumerable.Range(1, TileGrid.BlocksOf(window) * window.Height).Select(cell => cell % skipEvery != 0)]);
        (Strip output, Strip alone, ResponseLayout layout) = (arena.RentStrip(ResponseLayout.RoomFor(grid, drawn.Shape)), arena.RentStrip(grid.Count), new(drawn.Shape, drawn.Interior));
        if (byChords)
        {
            ChordKernel.Integrate(drawn.At(drawn.Values), grid, rule, arena, output);
            ChordKernel.IntegrateValue(drawn.At(drawn.Values), grid, rule, arena, alone);
        }
        else
        {
            ContourKernel.Integrate(drawn.At(drawn.Values), grid, rule, arena, output);
            ContourKernel.IntegrateValue(drawn.At(drawn.Values), grid, rule, arena, alone);
        }

        Floats At(int tile, int plane) => plane switch
        {
            0 => output[tile * layout.Stride + ResponseLayout.Value],
            1 => output[tile * layout.Stride + ResponseLayout.Xx] + output[tile * layout.Stride + ResponseLayout.Yy],
            2 => layout.HasFraction ? output[tile * layout.Stride + layout.ByFraction] : Floats.Zero,
            _ => output[tile * layout.Stride + ResponseLayout.ByGeometry + plane - 3],
        };

        double[][] planes = ReferenceKernel.RenderWithDerivatives(drawn.At(drawn.Values), window);
        (int Tile, int Lane, int X)[] pixels = [.. Enumerable.Range(0, grid.Count * Lanes.Width)
            .Select(i => (Tile: i / Lanes.Width, Lane: i % Lanes.Width, X: grid.BlockOf(i / Lanes.Width) * Lanes.Width + i % Lanes.Width)).Where(pixel => pixel.X < window.Width)];
        Assert.All(pixels, pixel => Expect.Close(At(pixel.Tile, 0)[pixel.Lane], alone[pixel.Tile][pixel.Lane], 2e-6));
        for (int plane = 0; plane < planes.Length; plane++)
        {
            // The egg's last two numbers are relative, so their derivatives grow with its size.
            Expect.Close(
                Array.ConvertAll(pixels, pixel => planes[plane][grid.RowOf(pixel.Tile) * window.Width + pixel.X]),
                Array.ConvertAll(pixels, pixel => (double)At(pixel.Tile, plane)[pixel.Lane]),
                tolerance * (plane < 8 ? 1 : drawn.At(drawn.Values).Outline.SemiMajorAxis),
                $"Plane {plane}");
        }
    }
}
