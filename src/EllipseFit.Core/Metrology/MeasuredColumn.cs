using EllipseFit.Estimation;

namespace EllipseFit.Tolerances;

/// <summary>A column of a fit that has a standard error, and so can be held to a limit.</summary>
/// <param name="LengthPower">1 for a length, 2 for an area, and 0 for what no unit of length changes.</param>
/// <param name="NeedsLinearLight">Whether a tone curve biases it.</param>
/// <param name="CanBeFixed">Whether a fit may have been given the value instead of measuring it.</param>
internal sealed record MeasuredColumn(string Name, int LengthPower, bool NeedsLinearLight = false, bool CanBeFixed = false)
{
    public static IReadOnlyList<MeasuredColumn> All { get; } =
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
    ];

    public string ErrorName => Name + "Error";

    public bool IsAngle => Name == nameof(FitResult.AngleDegrees);

    public static MeasuredColumn Parse(string name) =>
        All.FirstOrDefault(column => column.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException(
            $"'{name}' is not a measured column of a fit. A limit needs one that has a standard error: {string.Join(", ", All.Select(column => column.Name))}.");
}
