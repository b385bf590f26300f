using EllipseFit.Geometry;
using EllipseFit.Uncertainty;

namespace EllipseFit.Estimation;

/// <summary>A value with its standard error, which is 0 where the value was held fixed.</summary>
internal readonly record struct Measured(double Value, double Error)
{
    public static Measured Undefined { get; } = new(double.NaN, double.NaN);
}

/// <summary>What an estimator found for one ellipse, in whole-image pixels and stored grey values.</summary>
internal sealed record Estimate
{
    public const FitFlags UnusableFlags = FitFlags.NoContrast | FitFlags.NotConverged | FitFlags.PoorFit | FitFlags.Unresolved;

    // A wall differs from a blurred line only in the fourth power of its width, so its error must be small to mean anything.
    private const double WallErrors = 5;

    /// <summary>The answer for an image with nothing in it.</summary>
    public static Estimate Nothing { get; } = new()
    {
        Outline = Outline.Undefined,
        Covariance = [.. Enumerable.Repeat(double.NaN, Outline.Size * Outline.Size)],
        Flags = FitFlags.NoContrast,
        Failures = [new(ContrastChecks.Nothing)],
    };

    public required Outline Outline { get; init; }

    /// <summary>Of the outline's five numbers, row-major. A constrained shape's is singular.</summary>
    public required double[] Covariance { get; init; }

    public Measured Blur { get; init; } = Measured.Undefined;

    public Measured Foreground { get; init; } = Measured.Undefined;

    public Measured Background { get; init; } = Measured.Undefined;

    public Measured? DomeFraction { get; init; }

    public Measured? Flux { get; init; }

    public Measured? Wall { get; init; }

    /// <summary>Null where the blur hides it, so that only its light per length is known.</summary>
    public Measured? WallWidth => Wall is Measured wall && wall.Value > WallErrors * wall.Error ? wall : null;

    /// <summary>Null where it is left to be measured on demand.</summary>
    public Measured? FormDeviation { get; init; }

    /// <summary>Of an open arc; null for a closed outline.</summary>
    public ArcSpan? Span { get; init; }

    public double? VisibleFraction { get; init; }

    public string? Interior { get; init; }

    /// <summary>Each has its flag among <see cref="Flags"/>.</summary>
    public FailedCheck[] Failures { get; init; } = [];

    public string? Reason => Failures.Length == 0 ? null : Verdict.Ranked(Failures).First().Check.Reason;

    public int? ParentId { get; init; }

    /// <summary>All but <see cref="FitFlags.NearlyCircular"/>, which depends on the shape of a pixel.</summary>
    public FitFlags Flags { get; init; }

    public double ReducedChiSquare { get; init; } = double.NaN;

    public int Iterations { get; init; }

    /// <summary>How many of the outline's five numbers were free.</summary>
    public int DegreesOfFreedom { get; init; } = Outline.Size;

    /// <summary>The pixels that the fit looked at.</summary>
    public PixelRegion Window { get; init; }

    public IFittedModel? Model { get; init; }

    /// <summary>Whether an ellipse was found, even one too small to size.</summary>
    public bool IsEllipse => (Flags & UnusableFlags & ~FitFlags.Unresolved) == 0;

    public bool IsUsable => (Flags & UnusableFlags) == 0;

    public bool HasSize => Trust >= Trust.Size;

    public bool HasCenter => Trust >= Trust.Center;

    /// <summary>Whether nothing was found, or nothing like an ellipse.</summary>
    public bool IsShapeless => Array.Exists(Failures, static failure => failure.Check.Flag == FitFlags.NoContrast || ShapeChecks.IsOfOutline(failure.Check));

    /// <summary>Whether the fit has left the thing that it started on.</summary>
    public bool HasWandered => Array.Exists(Failures, static failure => failure.Check == SolverChecks.Wandered);

    /// <summary>Whether its edge is irregular, and nothing is wrong but what that could explain.</summary>
    public bool IsOnlyRough => Array.Exists(Failures, static failure => failure.Check == ShapeChecks.Irregular)
        && Array.TrueForAll(Failures, static failure => failure.Check.Leaves == Trust.Size || failure.Check == ShapeChecks.Unexplained);

    private Trust Trust => Failures.Length == 0 ? Trust.Usable : Failures.Min(failure => failure.Check.Leaves);

    public Estimate Fail(Check check, double value = double.NaN, double limit = double.NaN) =>
        this with { Flags = Flags | check.Flag, Failures = [.. Failures, new(check, value, limit)] };

    /// <param name="checks">Each with its value and its limit if it fails.</param>
    public Estimate FailEach(IEnumerable<(Check Check, (double Value, double Limit)? Failure)> checks) =>
        checks.Aggregate(this, static (estimate, check) => check.Failure is (double value, double limit) ? estimate.Fail(check.Check, value, limit) : estimate);

    /// <summary>The answer for a thing that plainly stands out although no ellipse holds on to it: where it is, with no errors.</summary>
    public static Estimate Rough(Outline outline, Observation observation) =>
        (Nothing with { Outline = observation.Setup.Shape.Nearest(outline), Flags = observation.Setup.Flags, Failures = [], Window = outline.Bounds(4).Intersect(observation.Area) })
            .Fail(SolverChecks.Wandered);
}
