using EllipseFit.Estimation;
using EllipseFit.Geometry;
using static System.FormattableString;

namespace EllipseFit.Tolerances;

/// <summary>Holds a stream of fits, or of other results, to a set of limits. Whatever is in doubt does not pass.</summary>
internal sealed class ToleranceCheck
{
    // A fit of a circle has an eccentricity of exactly 0, whose error is only the square root of rounding.
    private const double RoundingEccentricity = 1e-3;

    private readonly double coverageFactor;
    private readonly int? expectedCount;
    private readonly bool converts;
    private string? unit;
    private int count;
    private bool allPassed = true;

    /// <param name="unit">The unit of the limits, to which fits are converted. If null, it is that of the first fit, and the others must share it.</param>
    public ToleranceCheck(IEnumerable<ToleranceLimit> limits, double coverageFactor = 2, int? expectedCount = null, string? unit = null)
    {
        // A hashtable has no order, so the verdicts follow the order of the columns.
        ILookup<MeasuredColumn, ToleranceLimit> byColumn = limits.ToLookup(limit => limit.Column);
        Limits = [.. MeasuredColumn.All.SelectMany(column => byColumn[column])];
        if (Limits.Count == 0)
        {
            throw new ArgumentException("There is no limit to test. Give at least one, as in @{ Diameter = 19.9, 20.1 }.");
        }

        if (!double.IsFinite(coverageFactor) || coverageFactor < 0)
        {
            throw new ArgumentException(Invariant($"The coverage factor must be 0 or more, not {coverageFactor}."));
        }

        (this.coverageFactor, this.expectedCount, converts) = (coverageFactor, expectedCount, unit is not null);
        this.unit = unit is null ? null : LengthUnits.Recognize(unit) ?? throw new ArgumentException($"'{unit}' is not a unit. Use px, nm, um, mm or m.");
    }

    public IReadOnlyList<ToleranceLimit> Limits { get; }

    /// <summary>True only if there was a fit, the count is as expected and every fit passed.</summary>
    public bool Passed => allPassed && JudgeCount() is null;

    public ToleranceResult[] Judge(InspectedFit fit)
    {
        count++;
        unit ??= fit.Problem is null ? LengthUnits.Recognize(fit.Unit) : null;
        ToleranceResult[] results = [.. Limits.Select(limit => Judge(fit, limit))];
        allPassed &= results.All(result => result.Verdict == Verdict.Pass);
        return results;
    }

    /// <summary>What is wrong with the number of fits so far, or null if nothing is.</summary>
    public ToleranceResult? JudgeCount()
    {
        ToleranceResult result = new() { Property = "Count", Value = count, Low = expectedCount, High = expectedCount };
        return expectedCount is int expected && count != expected
            ? result with { Verdict = Verdict.Fail, Reason = Invariant($"The number of fits is {count}, not {expected}.") }
            : count == 0 ? result with { Verdict = Verdict.Inconclusive, Reason = "There is no fit to judge." } : null;
    }

    private static string? Doubt(InspectedFit fit, MeasuredColumn column, double? value, double? error) => (value, error) switch
    {
        _ when fit.Problem is not null => fit.Problem,
        _ when (!fit.IsUsable || (fit.Flags & Estimate.UnusableFlags) != 0) && !(column.NeedsOnlySize && fit.HasSize) =>
            fit.Flags == FitFlags.None ? "The fit is not usable." : $"The fit is not usable: {fit.Flags}.",
        _ when column.IsAngle && fit.Flags.HasFlag(FitFlags.NearlyCircular) => "The fit is NearlyCircular, so its angle means nothing.",
        _ when column.NeedsLinearLight && fit.Flags.HasFlag(FitFlags.NonLinear) =>
            "The fit is NonLinear, so its sizes rest on the curve that the file declares. Give the camera's Gamma.",
        _ when !double.IsFinite(value ?? double.NaN) => $"{column.Name} is missing or not a number.",
        (_, not (>= 0 and < double.PositiveInfinity)) => $"{column.ErrorName} is missing or not a standard error.",
        (_, 0) when column.CanBeFixed => $"{column.Name} was held fixed, not measured.",
        (0, < RoundingEccentricity) when column.Name == nameof(FitResult.Eccentricity) => "The fit was of a circle, so Eccentricity was not measured.",
        _ => null,
    };

    private ToleranceResult Judge(InspectedFit fit, ToleranceLimit limit)
    {
        MeasuredColumn column = limit.Column;
        (double? value, double? error) = (fit.Numbers.GetValueOrDefault(column.Name), column.HasError ? fit.Numbers.GetValueOrDefault(column.ErrorName) : 0);
        int power = column.IsStatistic && fit.Property is not null ? MeasuredColumn.Find(fit.Property)?.LengthPower ?? 0 : column.LengthPower;
        (double factor, string? mismatch) = power == 0 ? (1, null) : Conversion(fit);
        string? doubt = Doubt(fit, column, value, error) ?? mismatch;
        factor = Math.Pow(factor, power);
        (value, error) = (value * factor, error * factor);
        (Verdict verdict, string reason) = doubt is null ? limit.Decide(value!.Value, coverageFactor * error!.Value) : (Verdict.Inconclusive, doubt);
        return new ToleranceResult
        {
            Source = fit.Source,
            Frame = fit.Frame,
            Channel = fit.Channel,
            Id = fit.Id,
            Property = column.Name,
            Value = value,
            Error = column.HasError ? error : null,
            Low = limit.Low,
            High = limit.High,
            Unit = power == 0 ? null : mismatch is null ? unit : fit.Unit,
            Verdict = verdict,
            Reason = reason,
        };
    }

    /// <summary>What turns the fit's lengths into the unit of the limits, or why nothing does.</summary>
    private (double Factor, string? Mismatch) Conversion(InspectedFit fit)
    {
        string? own = LengthUnits.Recognize(fit.Unit);
        return own switch
        {
            null when fit.Unit is not null => (1, $"The fit's Unit, '{fit.Unit}', is not px, nm, um, mm or m."),
            _ when own == unit => (1, null),
            null => (1, $"The fit has no Unit, and the limits are in {unit}."),
            _ when !converts => (1, $"This fit is in {own} and an earlier one in {unit}. Give the unit of the limits with -Unit."),
            LengthUnits.Pixel => (1, $"The fit is in pixels and the limits are in {unit}. Fit with -Unit {unit}."),
            _ when unit != LengthUnits.Pixel => (LengthUnits.Factor(own, unit!), null),
            _ when fit.PixelWidth is > 0 and double size && size == fit.PixelHeight => (1 / size, null),
            _ => (1, $"The fit is in {own}, and has no square pixel size to convert it to pixels."),
        };
    }
}
