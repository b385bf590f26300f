using EllipseFit.Calibration;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Lenses;

/// <summary>What a calibration needs of one fit, in pixels. It holds no pixels, so any number of them may be kept.</summary>
/// <param name="Place">Null until the board is numbered.</param>
internal sealed record SeenDot(BoardDot Dot, (int Row, int Column)? Place, DotTraits Traits)
{
    public static SeenDot Of(FitResult fit)
    {
        double[] covariance = fit.Estimate.Covariance;
        BoardDot dot = new(0, 0, fit.Estimate.Outline, covariance[0], covariance[1], covariance[Outline.Size + 1], fit.HasSize);
        return new(dot, PlaceOf(fit.GridRow, fit.GridColumn), new(fit.Foreground > fit.Background, fit.HasCenter, fit.Estimate.Wall is not null));
    }

    /// <summary>A row without errors counts as exact, so that such dots weigh alike. Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public static SeenDot Read(Row row, FitReference fit)
    {
        PixelScale? scale = fit.Ellipse.IsValid ? EllipseRow.ReadScale(row) : null;
        (double x, double y) = ((row.Number(nameof(FitResult.CenterXError)) ?? 0) / (scale?.PixelWidth ?? 1), (row.Number(nameof(FitResult.CenterYError)) ?? 0) / (scale?.PixelHeight ?? 1));
        bool hasCenter = row.Boolean(nameof(FitResult.HasCenter)) ?? (fit.IsUsable || (fit.Flags & Estimate.UnusableFlags) == FitFlags.Unresolved);
        bool isBright = row.Number(nameof(FitResult.Foreground)) > row.Number(nameof(FitResult.Background));
        return new(new(0, 0, Outline.From(fit.Ellipse), x * x, 0, y * y, fit.HasSize), PlaceOf(fit.GridRow, fit.GridColumn), new(isBright, hasCenter));
    }

    private static (int, int)? PlaceOf(int? row, int? column) => row is null || column is null ? null : (row.Value, column.Value);
}

/// <summary>The fits of one image of a board.</summary>
internal sealed class BoardFits(FrameAddress address)
{
    private readonly List<SeenDot> dots = [];
    private readonly HashSet<(int, int)> places = [];

    public FrameAddress Address => address;

    /// <summary>False if its place is taken, so that it must be of another image.</summary>
    public bool TryAdd(SeenDot dot)
    {
        bool isNew = dot.Place is not { } place || places.Add(place);
        dots.AddRange(isNew ? [dot] : []);
        return isNew;
    }

    /// <summary>The dots that have a centre and lie wholly in the frame. Fits that came without places are numbered by the layout.</summary>
    /// <exception cref="BoardNotFoundException">They hold no such board.</exception>
    /// <exception cref="ArgumentException">There is no layout to number them by, or their places lie outside it.</exception>
    public BoardView ToView(BoardLayout? layout, UnitBox size, CancellationToken cancellation)
    {
        IEnumerable<SeenDot> numbered = dots.Where(dot => dot.Place is not null);
        if (places.Count == 0)
        {
            BoardSearch search = BoardOrdering.Order(
                [.. dots.Select(dot => dot.Dot.Outline)],
                layout ?? throw new ArgumentException("The fits have no GridRow and GridColumn. Give -Grid, here or to Find-Ellipse."),
                cancellation,
                item => dots[item].Traits,
                new PixelRegion(0, 0, size.Width, size.Height));
            NumberedBoard board = search.Board ?? throw new BoardNotFoundException(LatticeReport.Explain(layout, dots.Count, search.Largest));
            numbered = board.Dots.Zip(board.Places, (item, place) => dots[item] with { Place = place });
        }
        else if (layout is not null && places.Any(place => place.Item1 >= layout.Rows || place.Item2 >= layout.Columns))
        {
            throw new ArgumentException($"The fits are numbered for a larger board than a {layout}.");
        }

        // Distortion leaves an outline not quite an ellipse, so a part of it has another centre than the whole.
        return new(address.Source, address.Frame, [.. numbered
            .Where(dot => dot.Traits.HasCenter && dot.Dot.Outline.IsValid && double.IsFinite(dot.Dot.VarianceX + dot.Dot.VarianceY) && IsInside(dot.Dot.Outline, size))
            .Select(dot => dot.Dot with { Row = dot.Place!.Value.Row, Column = dot.Place.Value.Column })]);
    }

    private static bool IsInside(Outline dot, UnitBox size) =>
        Math.Abs(dot.X - (size.Width - 1) / 2.0) + dot.HalfWidth <= size.Width / 2.0 && Math.Abs(dot.Y - (size.Height - 1) / 2.0) + dot.HalfHeight <= size.Height / 2.0;
}
