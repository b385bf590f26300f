using CsCheck;
using EllipseFit.Detection.Boards;
using EllipseFit.Geometry;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Detection.Boards;

public class BoardOrderingTests
{
    public static TheoryData<int, int, bool> Layouts { get; } = new()
    {
        { 2, 2, false }, { 3, 3, false }, { 5, 2, false }, { 4, 3, false }, { 7, 7, false }, { 10, 8, false },
        { 2, 3, true }, { 5, 2, true }, { 3, 4, true }, { 4, 11, true }, { 14, 24, true },
    };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Any_view_is_ordered_unmirrored_from_the_corner_nearest_the_top_left(int columns, int rows, bool staggered) => ForSeeds(random =>
    {
        SyntheticBoard board = SyntheticBoard.Draw(random, new(columns, rows, staggered));
        List<Outline> dots = [.. board.Dots().Select(dot => Jitter(dot, random))];
        Assert.Equal(NearestTurn(board.Layout, dots), OrderShuffled(dots, board.Layout, random));
    });

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_larger_corner_dot_is_the_origin(int columns, int rows, bool staggered) => ForSeeds(random =>
    {
        SyntheticBoard board = SyntheticBoard.Draw(random, new(columns, rows, staggered)) with { Marker = 1.35 + random.NextDouble(), Radius = 0.15 };
        Assert.Equal(Enumerable.Range(0, columns * rows), OrderShuffled(board.Dots(), board.Layout, random));
    });

    [Theory]
    [InlineData(4, 3, false)]
    [InlineData(10, 8, false)]
    [InlineData(4, 11, true)]
    [InlineData(14, 24, true)]
    public void Clutter_beside_the_board_and_on_its_lattice_is_left_out(int columns, int rows, bool staggered) => ForSeeds(random =>
    {
        SyntheticBoard board = SyntheticBoard.Draw(random, new(columns, rows, staggered));
        List<Outline> dots = [.. board.Dots(), .. board.Clutter(random, columns * rows / 2), board.Dot(-1, 1), board.Dot(1, rows), board.Blob(1.3, 0.3, 0.3, 0.3, 0)];
        Assert.Equal(NearestTurn(board.Layout, dots), OrderShuffled(dots, board.Layout, random));
    });

    [Fact]
    public void A_fisheye_view_of_nearly_half_the_world_is_ordered() => ForSeeds(random =>
    {
        SyntheticBoard board = SyntheticBoard.Draw(random, new(14, 11)) with { IsFisheye = true, Distance = 0.45, Tilt = 0.3 * random.NextDouble() };
        Assert.Equal(NearestTurn(board.Layout, board.Dots()), OrderShuffled(board.Dots(), board.Layout, random));
    });

    [Fact]
    public void Dots_whose_shapes_say_nothing_of_the_view_are_ordered() => ForSeeds(random =>
    {
        SyntheticBoard board = SyntheticBoard.Draw(random, new(8, 6));
        double stretch = 1 + 0.3 * random.NextDouble();
        List<Outline> dots = [.. board.Dots().Select(dot => Outline.From(new Ellipse(dot.X, dot.Y, dot.Radius * stretch, dot.Radius / stretch, 180 * random.NextDouble())))];
        Assert.Equal(NearestTurn(board.Layout, dots), OrderShuffled(dots, board.Layout, random));
    });

    [Fact]
    public void A_missing_dot_is_reported_and_no_stray_blob_stands_in() => ForSeeds(random =>
    {
        SyntheticBoard board = SyntheticBoard.Draw(random, new(10, 8));
        List<Outline> dots = board.Dots();
        int lost = random.Next(dots.Count);
        dots.RemoveAt(lost);
        Assert.Matches(@"79 dots and looks like a board of 10 columns and 8 rows with 1 missing, near \(", Refusal(dots, board.Layout));
        Assert.Contains("No whole board", Refusal([.. dots, board.Blob(lost % 10 + 0.25, lost / 10, 1, 1, 0)], board.Layout));
        Assert.Contains("No whole board", Refusal([.. dots, board.Dot(lost % 10, lost / 10, 0.5)], board.Layout));
    });

    [Theory]
    [InlineData(9, 8, false)]
    [InlineData(10, 7, false)]
    [InlineData(5, 8, false)]
    [InlineData(5, 4, false)]
    [InlineData(2, 2, false)]
    [InlineData(3, 3, false)]
    [InlineData(5, 8, true)]
    [InlineData(9, 8, true)]
    [InlineData(11, 8, false)]
    public void A_board_of_another_size_gives_no_part_of_itself(int columns, int rows, bool staggered) => ForSeeds(random =>
    {
        string message = Refusal(SyntheticBoard.Draw(random, new(10, 8)).Dots(), new(columns, rows, staggered));
        Assert.Matches(@"has 80 dots and looks like a board of (10 columns and 8|8 columns and 10) rows\.", message);
    }, 20);

    [Theory]
    [InlineData(4, 11, false, "Ask for a staggered board")]
    [InlineData(4, 6, false, "Ask for a staggered board")]
    [InlineData(11, 4, true, "may be swapped")]
    public void A_mistaken_layout_gets_a_hint(int columns, int rows, bool staggered, string hint)
    {
        string message = Refusal(new SyntheticBoard(new(4, 11, true)) { Spin = 1, Tilt = 0.5 }.Dots(), new(columns, rows, staggered));
        Assert.Contains("looks like a staggered board of 4 columns and 11 rows.", message);
        Assert.Contains(hint, message);
    }

    [Fact]
    public void A_staggered_board_printed_in_its_mirrored_form_keeps_its_dots_at_their_places()
    {
        BoardLayout layout = new(5, 8, Staggered: true);
        List<Outline> dots = [.. new SyntheticBoard(layout).Dots().Select(dot => dot with { X = 4000 - dot.X, Sxy = -dot.Sxy })];
        Assert.Equal(NearestTurn(layout, dots), OrderShuffled(dots, layout, new Random(1)));
    }

    [Fact]
    public void Scattered_blobs_and_degenerate_input_are_no_board()
    {
        Random random = new(1);
        Assert.Contains("No whole", Refusal([.. Enumerable.Range(0, 3000).Select(_ => Outline.Circle(random.Next(2000), random.Next(2000), 4))], new(4, 4)));
        Assert.Contains("no lattice", Refusal([], new(2, 2)));
        Assert.Contains("no lattice", Refusal([Outline.Undefined, .. Enumerable.Repeat(Outline.Circle(5, 5, 2), 50)], new(2, 2)));
        Assert.Contains("no lattice", Refusal([.. Enumerable.Range(0, 50).Select(i => Outline.Circle(10 * i, 5, 2))], new(int.MaxValue, int.MaxValue)));
        Assert.Throws<ArgumentException>(() => BoardOrdering.Order([], new(1, 5), default));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_gaps_between_dots_and_a_halo_in_the_marker_are_kept_out_by_their_polarity(bool dotsAreBright)
    {
        SyntheticBoard board = new(new(6, 5)) { Spin = 3, Tilt = 0.4, Marker = 2 };
        List<Outline> dots = [.. board.Dots(), board.Dot(0, 0), .. Enumerable.Range(0, 20).Select(i => board.Blob(i % 5 + 0.5, i / 5 + 0.5, 1, 1, 0))];
        Assert.Equal(Enumerable.Range(0, 30), BoardOrdering.Order(dots, board.Layout, default, i => new(i < 30 == dotsAreBright)).Board!.Dots);
    }

    [Fact]
    public void Twenty_thousand_dots_are_ordered()
    {
        SyntheticBoard board = new(new(160, 125)) { Tilt = 0.6, Spin = 0.4, IsFisheye = true };
        Assert.Equal(NearestTurn(board.Layout, board.Dots()), OrderShuffled(board.Dots(), board.Layout, new Random(1)));
    }

    [SharedFact]
    public void The_centres_of_real_boards_keep_their_neighbours() =>
        Assert.All(SharedData.ReadCsv("data/dot-grids/opencv-centers.csv").GroupBy(row => row.Text("File")), photograph =>
        {
            CsvRow[] rows = [.. photograph];
            BoardLayout layout = rows.Length switch { 100 => new(10, 10), 80 => new(10, 8), _ => new(14, 24, Staggered: true) };
            int[] order = BoardOrdering.Order([.. rows.Select(row => Outline.Circle(row["X"], row["Y"], 3))], layout, default).Board!.Dots;
            double Apart(int a, int b) => double.Hypot(rows[order[a]]["BoardX"] - rows[order[b]]["BoardX"], rows[order[a]]["BoardY"] - rows[order[b]]["BoardY"]);
            Assert.Equal(rows.Length, order.Distinct().Count());
            Assert.All(Enumerable.Range(1, order.Length - 1).Where(i => i % layout.Columns > 0), i => Assert.Equal(1, Apart(i, i - 1), 1e-3));
            Assert.All(Enumerable.Range(layout.Columns, order.Length - layout.Columns), i => Assert.Equal(1, Apart(i, i - layout.Columns), 1e-3));
        });

    private static void ForSeeds(Action<Random> check, int count = 60)
    {
        PCG source = new(1, 1);
        Assert.All(Enumerable.Range(0, count).Select(_ => (int)source.Next(int.MaxValue)), seed => check(new Random(seed)));
    }

    private static string Refusal(List<Outline> dots, BoardLayout layout)
    {
        (NumberedBoard? order, Lattice? largest) = BoardOrdering.Order(dots, layout, default);
        Assert.Null(order);
        return LatticeReport.Explain(layout, dots.Count, largest);
    }

    private static Outline Jitter(Outline dot, Random random) => dot
        .Translate(Normal.Sample(random, 0, 0.02 * dot.SemiMinorAxis), Normal.Sample(random, 0, 0.02 * dot.SemiMinorAxis))
        .Resize(Normal.Sample(random, 1, 0.01));

    private static int[] OrderShuffled(List<Outline> dots, BoardLayout layout, Random random)
    {
        int[] shuffle = [.. Enumerable.Range(0, dots.Count)];
        random.Shuffle(shuffle);
        return [.. BoardOrdering.Order([.. shuffle.Select(i => dots[i])], layout, default).Board!.Dots.Select(i => shuffle[i])];
    }

    /// <summary>Of the turns that map the board onto itself, the one that starts nearest the image's corner.</summary>
    private static int[] NearestTurn(BoardLayout layout, List<Outline> dots)
    {
        int[] upright = [.. Enumerable.Range(0, (int)layout.Count)];
        List<int[]> turns = [upright];
        if (!layout.Staggered && layout.Columns == layout.Rows)
        {
            turns.Add([.. upright.Select(i => i % layout.Rows * layout.Rows + layout.Rows - 1 - i / layout.Rows)]);
        }

        if (!layout.Staggered || layout.Rows % 2 == 0)
        {
            turns.AddRange([.. turns.Select(turn => Enumerable.Reverse(turn).ToArray())]);
        }

        return turns.MinBy(turn => double.Hypot(dots[turn[0]].X + 0.5, dots[turn[0]].Y + 0.5))!;
    }
}
