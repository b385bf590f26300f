using EllipseFit.Geometry;
using EllipseFit.Metrology;

namespace EllipseFit.Imaging.Text;

/// <summary>Gathers the points of one fit from rows with X and Y, or from the centres of fits, in one unit.</summary>
/// <param name="unit">The one that the user asks for. Points that name none are in it.</param>
internal sealed class PointCollector(string? unit)
{
    private readonly List<(double X, double Y)> points = [];
    private readonly bool isUnitGiven = unit is not null;
    private PlacedOutline? shared;
    private double variances;

    /// <summary>The fits that were passed over, since they have no centre.</summary>
    public int SkippedCount { get; private set; }

    public bool IsFull => points.Count >= PointFitter.MostPoints;

    /// <summary>Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public void Add(Row row)
    {
        if (!row.Has("X") && !row.Has("Y") && row.Has("CenterX"))
        {
            Add(PlacedRow.Read(row, needsErrors: false) is var fit && PlacedRow.UnitOf(row) is null ? fit with { Unit = unit ?? fit.Unit } : fit);
            return;
        }

        double[] point = row.Numbers("X", "Y");
        Add(point[0], point[1], PlacedRow.UnitOf(row), row.Text("Source"));
    }

    public void Add(double x, double y, string? own = null, string? source = null) =>
        Add(new PlacedOutline(Outline.Circle(x, y, 1), new double[Outline.Size * Outline.Size], own ?? unit ?? LengthUnits.Pixel) { HasCenter = true, Source = source });

    public void Add(PlacedOutline fit)
    {
        if (!fit.HasCenter)
        {
            SkippedCount++;
            return;
        }

        // Their squares must be finite too.
        if (!(Math.Abs(fit.Outline.X) + Math.Abs(fit.Outline.Y) < 1e100))
        {
            throw new FormatException("A point needs finite numbers for X and Y.");
        }

        if (isUnitGiven && (unit == LengthUnits.Pixel) != (fit.Unit == LengthUnits.Pixel))
        {
            throw new FormatException($"The points are in {fit.Unit}, which -Unit {unit} cannot convert. Fit the image with that -Unit.");
        }

        fit = fit.In(unit ??= fit.Unit);
        points.Add((fit.Outline.X, fit.Outline.Y));
        variances += double.MaxNumber((fit.Covariance[0] + fit.Covariance[Outline.Size + 1]) / 2, 0);

        // Only what all the points agree on describes their fit.
        shared = (shared ?? fit) with
        {
            Source = (shared ?? fit).Source == fit.Source ? fit.Source : null,
            Channel = (shared ?? fit).Channel == fit.Channel ? fit.Channel : null,
            PixelSize = (shared ?? fit).PixelSize == fit.PixelSize ? fit.PixelSize : null,
            ScaleError = Math.Max((shared ?? fit).ScaleError, fit.ScaleError),
        };
    }

    public PointSet ToSet(double? error) => shared is null ? new([]) : new([.. points])
    {
        Error = error,
        LeastError = Math.Sqrt(variances / points.Count),
        Unit = shared.Unit,
        PixelSize = shared.Unit == LengthUnits.Pixel ? null : shared.PixelSize,
        ScaleError = shared.ScaleError,
        Source = shared.Source,
        Frame = shared.Frame,
        Channel = shared.Channel,
    };
}
