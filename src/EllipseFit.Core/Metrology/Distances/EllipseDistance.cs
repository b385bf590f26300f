using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Metrology;

/// <summary>Where one ellipse lies from another. The properties are the columns, and each <c>…Error</c> is one standard error.</summary>
public sealed class EllipseDistance
{
    // A distance under this many errors may as well be 0.
    private const double ZeroThreshold = 3;

    private const double Z95 = 1.96;

    private readonly Measured deltaX, deltaY, distance;
    private readonly Measured? gap;

    /// <exception cref="FormatException">Their units do not convert.</exception>
    internal EllipseDistance(PlacedOutline to, PlacedOutline from)
    {
        from = from.In(to.Unit);
        (Source, Frame, Channel, Id, FromId, Unit) = (to.Source, to.Frame, to.Channel, to.Id, from.Id, to.Unit);
        (IsUsable, Flags) = (to.IsUsable && from.IsUsable, (to.Flags | from.Flags) & ~FitFlags.NearlyCircular);

        // A fit is exactly where it is itself, though a CSV may have rounded it.
        bool isSelf = to.Outline.DistanceTo(from.Outline) <= 1e-9 * to.Outline.Radius
            && (to.Source, to.Frame, to.Channel, to.Id) == (from.Source, from.Frame, from.Channel, from.Id);
        double scaleError = Math.Max(to.ScaleError, from.ScaleError);
        Measured Scaled(Measured length) => length with { Error = double.Hypot(length.Error, scaleError * length.Value) };
        double ErrorAlong(double nx, double ny) => isSelf ? 0 : Math.Sqrt(VarianceAlong(to, nx, ny) + VarianceAlong(from, nx, ny));

        (double dx, double dy) = (to.Outline.X - from.Outline.X, to.Outline.Y - from.Outline.Y);
        (deltaX, deltaY) = (Scaled(new(dx, ErrorAlong(1, 0))), Scaled(new(dy, ErrorAlong(0, 1))));

        // Noise alone pushes two equal centres apart, so near 0 the error must reach back to it.
        double length = double.Hypot(dx, dy), error = length > 0 ? ErrorAlong(dx / length, dy / length) : Math.Max(deltaX.Error, deltaY.Error);
        distance = Scaled(new(length, length < ZeroThreshold * error ? Math.Max(error, 1.01 * length / Z95) : error));
        gap = to.HasSize && from.HasSize && !isSelf ? Scaled(OutlineGap.Between(to, from)) : null;
    }

    public string? Source { get; }

    public int Frame { get; }

    public int Id { get; }

    public int FromId { get; }

    public string Unit { get; }

    /// <summary>Whether both fits are usable.</summary>
    public bool IsUsable { get; }

    /// <summary>This centre's x less the other's.</summary>
    public double DeltaX => deltaX.Value;

    public double DeltaXError => deltaX.Error;

    public double DeltaY => deltaY.Value;

    public double DeltaYError => deltaY.Error;

    /// <summary>Between the centres.</summary>
    public double Distance => distance.Value;

    public double DistanceError => distance.Error;

    /// <summary>The least distance between the outlines, side by side or one inside the other. Negative where they cross.</summary>
    public double? Gap => gap?.Value;

    public double? GapError => gap?.Error;

    public int? Channel { get; }

    /// <summary>Those of the two fits together.</summary>
    public FitFlags Flags { get; }

    private static double VarianceAlong(PlacedOutline fit, double nx, double ny) =>
        nx * nx * fit.Covariance[0] + 2 * nx * ny * fit.Covariance[1] + ny * ny * fit.Covariance[Outline.Size + 1];
}
