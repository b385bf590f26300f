using System.Numerics;
using CsCheck;
using EllipseFit.Calibration;
using EllipseFit.Detection;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection.Boards;

public class BoardFormTests
{
    private static PixelRegion Frame { get; } = new(0, 0, SimulatedLens.Width, SimulatedLens.Height);

    private static Gen<Random> Randoms { get; } = Gen.Int.Select(seed => new Random(seed));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Any_part_of_a_board_is_numbered_as_a_lattice_among_clutter(bool staggered) => Randoms.Always(
        random =>
        {
            SyntheticBoard board = SyntheticBoard.Draw(random, new(12, 14, staggered));
            List<Outline> all = board.Dots();
            (Complex cut, double level) = (Complex.FromPolarCoordinates(1, Math.Tau * random.NextDouble()), 0.3 + 0.5 * random.NextDouble());
            int[] seen = [.. Enumerable.Range(0, all.Count).OrderBy(dot => all[dot].X * cut.Real + all[dot].Y * cut.Imaginary).Take((int)(level * all.Count)).Where(_ => random.Next(30) > 0)];
            BoardLayout layout = new(random.Next(2) == 0 ? 12 : 30, 14, staggered) { Partial = true };
            NumberedBoard found = BoardOrdering.Order([.. seen.Select(dot => all[dot]), .. board.Clutter(random, 20)], layout, default).Board!;

            Complex Place((int Row, int Column) place) => new(place.Column + (staggered ? place.Row % 2 / 2.0 : 0), place.Row * board.RowPitch);
            Assert.True(found.Dots.Length >= 0.9 * seen.Length && found.Dots.All(dot => dot < seen.Length));
            Assert.All(found.Dots.Zip(found.Places), dot => Assert.All([0, found.Dots.Length / 2, found.Dots.Length - 1], other => Expect.Close(
                (Place(Math.DivRem(seen[dot.First], 12)) - Place(Math.DivRem(seen[found.Dots[other]], 12))).Magnitude, (Place(dot.Second) - Place(found.Places[other])).Magnitude, 1e-9)));
            Assert.True(found.Places.Min(place => place.Column) == 0 && found.Places.Max(place => place.Column) < layout.Columns && found.Places.Max(place => place.Row) < 14);
        },
        40);

    [Fact]
    public void Neither_a_larger_board_nor_scattered_blobs_give_a_part()
    {
        Random random = new(1);
        Assert.Null(BoardOrdering.Order(new SyntheticBoard(new(12, 10)).Dots(), new(8, 8) { Partial = true }, default, null, new(0, 0, 4000, 4000)).Board);
        Assert.Null(BoardOrdering.Order([.. Enumerable.Range(0, 500).Select(_ => Outline.Circle(random.Next(800), random.Next(600), 4))], new(30, 30) { Partial = true }, default, null, Frame).Board);
    }

    [Theory]
    [InlineData(5, 9)]
    [InlineData(6, 8)]
    public void The_odd_rows_of_a_staggered_board_may_be_one_dot_shorter(int columns, int rows) => Randoms.Always(
        random =>
        {
            SyntheticBoard board = SyntheticBoard.Draw(random, new(columns, rows, true)) with { Marker = 1.5, Radius = 0.15 };
            int[] kept = [.. Enumerable.Range(0, columns * rows).Where(dot => dot % (2 * columns) != 2 * columns - 1)];
            NumberedBoard found = BoardOrdering.Order([.. kept.Select(dot => board.Dots()[dot])], board.Layout, default).Board!;
            Assert.Equal(Enumerable.Range(0, kept.Length), found.Dots);
            Assert.Equal(kept, found.Places.Select(place => place.Row * columns + place.Column));
        },
        30);

    [Theory]
    [InlineData(0, 4, false)]
    [InlineData(0, 0, true)]
    [InlineData(0, 4, true)]
    [InlineData(2, 1, false)]
    public void A_larger_or_hollow_marker_has_the_same_place_in_every_view(int column, int row, bool isHollow) => Randoms.Always(
        random =>
        {
            SyntheticBoard board = SyntheticBoard.Draw(random, new(7, 5)) with { Radius = 0.2 };
            List<Outline> dots = board.Dots();
            dots[7 * row + column] = board.Dot(column, row, isHollow ? 1 : 1.6);
            dots.AddRange(isHollow ? [board.Dot(column, row, 0.4)] : []);
            Assert.Equal(Enumerable.Range(0, 35), BoardOrdering.Order(dots, board.Layout, default, dot => new(IsBright: dot == 35)).Board!.Dots);
        },
        30);

    [Theory]
    [InlineData(4, 3)]
    [InlineData(5, 3)]
    public void A_small_board_that_fills_a_strong_fisheye_is_ordered(int columns, int rows) => Randoms.Always(
        random =>
        {
            double focal = 170 + 40 * random.NextDouble();
            SimulatedLens lens = new(LensModel.Fisheye, [focal, focal, 410, 292, -0.05 * random.NextDouble(), 0, 0, 0, 0, 0]) { Columns = columns, Rows = rows };
            Stance stance = new(Math.Tau * random.NextDouble(), 0.3 * random.NextDouble(), Math.Tau * random.NextDouble(), lens.Middle.Magnitude * (0.6 + 0.5 * random.NextDouble()));
            int[] order = BoardOrdering.Order([.. lens.See(stance, random).Dots.Select(dot => dot.Outline)], new(columns, rows), default, null, Frame).Board!.Dots;
            Assert.Equal(Enumerable.Range(0, columns * rows), order[0] == 0 ? order : Enumerable.Reverse(order));
        },
        20);

    [Theory]
    [InlineData(0.2, false)]
    [InlineData(0.2, true)]
    [InlineData(0.32, false)]
    public void A_ring_is_one_site_whether_or_not_its_two_edges_show(double hole, bool isPartial)
    {
        SimulatedLens lens = new(LensModel.Brown, [600, 600, 400, 300, -0.1, 0, 0, 0, 0, 0]) { Columns = 5, Rows = 4, Radius = 0.35 };
        Stance stance = new(0.1, 0.4, 0, 12);
        BoardLayout layout = isPartial ? new(9, 9) { Partial = true } : new(5, 4);
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(lens.Photograph(stance, [.. lens.Dots(), .. lens.Dots().Select(dot => (dot.Place, -hole))], new(1)), null, new() { Board = layout });
        Assert.Equal(20, fits.Count);
        Assert.All(fits, fit => Expect.Close(0, fit.Estimate.Outline.DistanceTo(lens.Image(stance, new(fit.GridColumn!.Value, fit.GridRow!.Value), lens.Radius)), 1.2));
    }

    [SharedTheory]
    [InlineData("uneven-rows.png", 5, 9, true)]
    [InlineData("marker-0.png", 7, 5, false)]
    [InlineData("marker-90.png", 7, 5, false)]
    [InlineData("marker-180.png", 7, 5, false)]
    [InlineData("marker-270.png", 7, 5, false)]
    public void Drawn_boards_are_numbered_as_they_were_drawn(string file, int columns, int rows, bool staggered)
    {
        CsvRow[] truth = [.. SharedData.ReadCsv("data/reported/truth.csv").Where(row => row.Text("File") == file).OrderBy(row => (row["GridRow"], row["GridColumn"]))];
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(RealImages.Load($"data/reported/{file}"), null, new() { Board = new(columns, rows, staggered) });
        Expect.Close(
            [.. truth.SelectMany(row => new[] { row["GridRow"], row["GridColumn"], row["CenterX"], row["CenterY"] })],
            [.. fits.SelectMany(fit => new[] { fit.GridRow!.Value, fit.GridColumn!.Value, fit.CenterX, fit.CenterY })],
            0.2);
    }

    [SharedFact]
    public void A_photograph_with_large_markers_gives_the_dots_in_view_on_straight_lines()
    {
        BoardDot[] dots = BoardPhotographer.ToView(RealImages.Load("data/partial-boards/laparoscope.png"), new(30, 30) { Partial = true }).Dots;
        Dictionary<(int, int), Complex> centers = dots.ToDictionary(dot => (dot.Column, dot.Row), dot => new Complex(dot.Outline.X, dot.Outline.Y));
        Assert.InRange(dots.Length, 340, 370);
        Assert.All(dots, dot => Assert.All([(1, 0), (0, 1)], step => Assert.False(
            centers.TryGetValue((dot.Column - step.Item1, dot.Row - step.Item2), out Complex before) && centers.TryGetValue((dot.Column + step.Item1, dot.Row + step.Item2), out Complex after)
            && ((before + after) / 2 - centers[(dot.Column, dot.Row)]).Magnitude > 5)));
    }
}
