using EllipseFit.Estimation;
using EllipseFit.Metrology;

namespace EllipseFit.Tolerances;

/// <summary>A numeric column of any result, and what a limit on it must allow for. To add one, list it in <see cref="All"/>.</summary>
/// <param name="LengthPower">1 for a length in the row's unit, 2 for an area, and 0 for what no unit of length changes.</param>
/// <param name="NeedsLinearLight">Whether a tone curve biases it.</param>
/// <param name="CanBeFixed">Whether a fit may have been given the value instead of measuring it.</param>
internal sealed record MeasuredColumn(string Name, int LengthPower, bool NeedsLinearLight = false, bool CanBeFixed = false)
{
    private const string ErrorSuffix = "Error";

    private static readonly MeasuredColumn[] WithErrors =
    [
        new(nameof(FitResult.CenterX), 1),
        new(nameof(FitResult.CenterY), 1),
        new(nameof(FitResult.SemiMajorAxis), 1, NeedsLinearLight: true),
        new(nameof(FitResult.SemiMinorAxis), 1, NeedsLinearLight: true),
        new(nameof(FitResult.AngleDegrees), 0),
        new(nameof(FitResult.Diameter), 1, NeedsLinearLight: true),
        new(nameof(FitResult.Area), 2, NeedsLinearLight: true),
        new(nameof(FitResult.Eccentricity), 0, NeedsLinearLight: true, CanBeFixed: true),
        new(nameof(FitResult.Blur), 1, NeedsLinearLight: true, CanBeFixed: true),
        new(nameof(FitResult.Foreground), 0, CanBeFixed: true),
        new(nameof(FitResult.Background), 0, CanBeFixed: true),
        new(nameof(FitResult.DomeFraction), 0, NeedsLinearLight: true, CanBeFixed: true),
        new(nameof(FitResult.Flux), 0, NeedsLinearLight: true),
        new(nameof(FitResult.WallWidth), 1, NeedsLinearLight: true),
        new(nameof(FitResult.FormDeviation), 1) { NeedsOnlySize = true },
        new(nameof(EllipseDistance.DeltaX), 1),
        new(nameof(EllipseDistance.DeltaY), 1),
        new(nameof(EllipseDistance.Distance), 1),
        new(nameof(EllipseDistance.Gap), 1, NeedsLinearLight: true),
        new(nameof(EdgeDeparture.Departure), 1) { IsOfFit = false },

        // A lens. All but its board's lengths are in pixels or have no unit.
        .. Named("FocalLengthX FocalLengthY PrincipalPointX PrincipalPointY K1 K2 K3 K4 P1 P2", name => new(name, 0, CanBeFixed: true) { IsOfFit = false }),
        .. Named("DotDiameter RowSpacing", name => new(name, 1) { IsOfFit = false }),

        // A distribution.
        .. Named("Mean StandardDeviation D10 D50 D90", name => new(name, 1) { IsOfFit = false, IsStatistic = true }),
    ];

    /// <summary>In the order of the results' columns, those with an error first. An error is itself a column with none.</summary>
    public static IReadOnlyList<MeasuredColumn> All { get; } =
    [
        .. WithErrors,
        .. Named("VisibleFraction ReducedChiSquare Iterations", name => new(name, 0) { HasError = false }),
        .. Named("PixelWidth PixelHeight DriftX DriftY", name => new(name, 1) { HasError = false }),
        .. Named("X Y", name => new(name, 1) { HasError = false, IsOfFit = false }),
        .. Named(
            "RmsError ViewCount DotCount Coverage LargestError TiltDegrees Width Height Count RejectedCount Frame Channel Slice TimePoint Id FromId ParentId TrackId Step GridRow GridColumn",
            name => new(name, 0) { HasError = false, IsOfFit = false }),
        .. WithErrors.Select(column => column with { Name = column.Name + ErrorSuffix, HasError = false, NeedsLinearLight = false, CanBeFixed = false }),
    ];

    /// <summary>False for a count or a score, which is judged as it stands.</summary>
    public bool HasError { get; init; } = true;

    /// <summary>Whether its row must say that it is usable. Any other's need only not say that it is not.</summary>
    public bool IsOfFit { get; init; } = true;

    /// <summary>Whether it holds for anything that has a size.</summary>
    public bool NeedsOnlySize { get; init; }

    /// <summary>Whether its unit is that of the column which its row names as its Property.</summary>
    public bool IsStatistic { get; init; }

    public string ErrorName => Name + ErrorSuffix;

    public bool IsAngle => Name == nameof(FitResult.AngleDegrees);

    public static MeasuredColumn? Find(string? name) => All.FirstOrDefault(column => column.Name.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase));

    public static MeasuredColumn Parse(string name) => Find(name) ?? throw new ArgumentException(
        $"'{name}' is not a measured column of a result. Those with a standard error are {string.Join(", ", WithErrors.Select(column => column.Name))}.");

    private static IEnumerable<MeasuredColumn> Named(string names, Func<string, MeasuredColumn> make) => names.Split(' ').Select(make);
}
