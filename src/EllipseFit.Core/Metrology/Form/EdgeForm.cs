using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Metrology;

/// <summary>How far a real edge lies outside its fitted outline, wherever it was seen. Lengths are pixels.</summary>
/// <param name="Noise">The error of each offset.</param>
/// <param name="Doubt">What else is in the error of their range.</param>
internal sealed record EdgeForm(ReadOnlyMemory<OutlineNormal> Places, ReadOnlyMemory<double> Offsets, double Noise, double Doubt)
{
    // As a share of a vague range: it still fails a tight limit, and cannot pass one near it.
    private const double VagueDoubt = 0.4;

    /// <summary>For a fit that has neither pixels nor points.</summary>
    public static EdgeForm None { get; } = new(default, default, 0, 0);

    /// <summary>Whether somewhere the edge lies further off than it was followed, or cannot be told from the texture beside it.</summary>
    public bool IsVague { get; init; }

    /// <summary>Peak to valley, in the scale's unit.</summary>
    public Measured Range(PixelScale? scale)
    {
        (double lowest, double highest) = (double.PositiveInfinity, double.NegativeInfinity);
        ReadOnlySpan<OutlineNormal> places = Places.Span;
        ReadOnlySpan<double> offsets = Offsets.Span;
        for (int i = 0; i < offsets.Length; i++)
        {
            double departure = offsets[i] * SizeAcross(places[i], scale);
            (lowest, highest) = (Math.Min(lowest, departure), Math.Max(highest, departure));
        }

        double pixelArea = scale is null ? 1 : scale.PixelWidth * scale.PixelHeight, relative = double.Hypot(scale?.RelativeError ?? 0, IsVague ? VagueDoubt : 0);
        return new(highest - lowest, Math.Sqrt((2 * Noise * Noise + Doubt * Doubt) * pixelArea + Math.Pow(relative * (highest - lowest), 2)));
    }

    /// <summary>By rising angle, in the unit of a fit's columns.</summary>
    public EdgeDeparture[] ToRows(FitResult fit) => [.. Enumerable.Range(0, Offsets.Length).Select(i =>
    {
        (OutlineNormal place, double offset) = (Places.Span[i], Offsets.Span[i]);
        ((double x, double y), double size) = (place.Along(offset), SizeAcross(place, fit.Scale));
        (x, y) = (x * (fit.Scale?.PixelWidth ?? 1), y * (fit.Scale?.PixelHeight ?? 1));
        double angle = double.RadiansToDegrees(Math.Atan2(y - fit.CenterY, x - fit.CenterX));
        return new EdgeDeparture(fit, (angle + 360) % 360, new(offset * size, Noise * size), x, y);
    }).OrderBy(row => row.AngleDegrees)];

    /// <summary>What a step of one pixel off the outline is on the object, where pixels need not be square.</summary>
    private static double SizeAcross(in OutlineNormal place, PixelScale? scale) =>
        scale is null ? 1 : scale.PixelWidth == scale.PixelHeight ? scale.PixelWidth : 1 / double.Hypot(place.NormalX / scale.PixelWidth, place.NormalY / scale.PixelHeight);
}
