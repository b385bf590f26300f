using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Numerics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Calibration;

/// <summary>Turns a fit in an image into the fit of the same thing on a plane.</summary>
internal static class PlaneFit
{
    private const int CircleFreedom = 3;

    // The RMS departure from a circle, as a share of its radius, at which an edge in an image is no longer usable either.
    private const double LargestOvality = 0.025;

    private static readonly Check Oval = ShapeChecks.Irregular with
    {
        Measure = "the RMS departure of its ellipse on the plane from a circle, as a share of the radius",
        Advice = "It is oval, or does not lie on the plane. Leave out -Shape Circle, here and in the fit.",
    };

    /// <summary>Null if part of its outline lies past the plane's horizon or the fold of the lens's distortion.</summary>
    /// <param name="asCircle">A circle in the image stays one in any case.</param>
    public static FitResult? Convert(FitResult fit, PlaneMap map, bool asCircle)
    {
        Estimate seen = fit.Estimate;
        asCircle |= seen.DegreesOfFreedom == CircleFreedom;
        Outline ellipse = seen.Outline.IsValid ? Carry(seen.Outline, map) : Outline.Undefined;
        if (seen.Outline.IsValid && !ellipse.IsValid)
        {
            return null;
        }

        Outline outline = asCircle ? Round(ellipse) : ellipse;
        (double[] covariance, double scaleError) = ellipse.IsValid ? Propagate(seen, map, asCircle) : (Estimate.Nothing.Covariance, 0);
        double scale = ellipse.Radius / seen.Outline.Radius, ovality = ellipse.HalfDifference / ellipse.Radius / Math.Sqrt(2);
        Measured Scaled(Measured length) => new(scale * length.Value, scale * length.Error);
        EdgeForm? edge = ellipse.IsValid && seen.FormDeviation is null && fit.MeasureEdge() is EdgeForm form ? CarryEdge(form, seen.Outline, outline, map, scale) : null;
        Estimate estimate = seen with
        {
            Outline = outline,
            Covariance = covariance,
            DegreesOfFreedom = asCircle ? CircleFreedom : seen.DegreesOfFreedom,
            Blur = Scaled(seen.Blur),
            Wall = seen.Wall is Measured wall ? Scaled(wall) : null,
            FormDeviation = ellipse.IsValid && seen.FormDeviation is Measured range ? CarryRange(Scaled(range), seen.Outline, outline, map) : null,
            Window = default,
            Model = null,
        };
        return new(
            asCircle && ovality > LargestOvality ? estimate.Fail(Oval, ovality, LargestOvality) : estimate,
            new FitOrigin(edge ?? EdgeForm.None, fit.Source, fit.Frame, fit.Channel) { Slice = fit.Slice, TimePoint = fit.TimePoint, HasPixels = false },
            fit.Id,
            fit.GridRow is int row && fit.GridColumn is int column ? (row, column) : null,
            new(1, 1, map.Unit, scaleError));
    }

    /// <summary>
    /// The ellipse on the plane whose image a fit would give as this one. Mapping it back is not quite that, since neither curve is
    /// quite an ellipse, so what a round trip adds is taken off.
    /// </summary>
    private static Outline Carry(Outline seen, PlaneMap map)
    {
        Outline back = seen.Through(map.ToPlane);
        return back.IsValid ? PlaneMap.Add(back, Difference(back, back.Through(map.ToImage).Through(map.ToPlane))) : back;
    }

    private static Outline Round(Outline ellipse) => Outline.Circle(ellipse.X, ellipse.Y, (ellipse.Sxx + ellipse.Syy) / 2);

    private static double[] Difference(Outline a, Outline b) => [a.X - b.X, a.Y - b.Y, a.Sxx - b.Sxx, a.Sxy - b.Sxy, a.Syy - b.Syy];

    /// <summary>The map's error of size is much the same for every fit, so it is kept apart, as a pixel size's is, and never averages out.</summary>
    private static (double[] Covariance, double ScaleError) Propagate(Estimate seen, PlaneMap map, bool asCircle)
    {
        Outline Back(Outline outline, PointMap toPlane) => asCircle ? Round(outline.Through(toPlane)) : outline.Through(toPlane);
        Outline middle = Back(seen.Outline, map.ToPlane);
        (double[] covariance, double scaleVariance) = (new double[Outline.Size * Outline.Size], 0);
        void Add(Outline moved) => FlatMatrix.AddScaled(covariance, FlatMatrix.Propagate(Difference(moved, middle), [1], 1), 1 / (PlaneMap.Step * PlaneMap.Step));

        foreach (double[] change in PlaneMap.Sources(seen.Covariance, Outline.Size))
        {
            Add(Back(PlaneMap.Add(seen.Outline, change), map.ToPlane));
        }

        foreach (Outline moved in map.Varied.Select(varied => Back(seen.Outline, varied)))
        {
            scaleVariance += Math.Pow((moved.Radius / middle.Radius - 1) / PlaneMap.Step, 2);
            Add(moved.Resize(middle.Radius / moved.Radius));
        }

        return (covariance, Math.Sqrt(scaleVariance));
    }

    /// <summary>The edge itself is mapped, so that what the lens did to its shape does not count as its form.</summary>
    private static EdgeForm? CarryEdge(EdgeForm form, Outline seen, Outline outline, PlaneMap map, double scale)
    {
        (OutlineNormal Foot, double Offset)[] places = [.. form.Places.ToArray().Zip(form.Offsets.ToArray(), (place, offset) =>
            Locate(OutlineNormal.At(seen, place.Cos, place.Sin).Along(offset), outline, map))];
        return Array.TrueForAll(places, place => double.IsFinite(place.Offset))
            ? form with { Places = Array.ConvertAll(places, place => place.Foot), Offsets = Array.ConvertAll(places, place => place.Offset), Noise = scale * form.Noise, Doubt = scale * form.Doubt }
            : null;
    }

    /// <summary>
    /// A saved row has only the range, and not where its peak and valley lay. So neither the scale there is known, nor whether they
    /// add to the range that the mapped ellipse has of itself, or cancel it.
    /// </summary>
    private static Measured CarryRange(Measured range, Outline seen, Outline outline, PlaneMap map)
    {
        double[] offsets = Array.ConvertAll(OutlineNormal.Around(seen, 48, 48), place => Locate(place.Along(0), outline, map).Offset);
        Outline pixel = Outline.Circle(seen.X, seen.Y, seen.SemiMinorAxis).Through(map.ToPlane);
        (double own, double stretch) = (offsets.Max() - offsets.Min(), range.Value * pixel.HalfDifference / pixel.Radius);
        return new(Math.Max(range.Value, own), Math.Sqrt(range.Error * range.Error + (stretch * stretch + Math.Pow(Math.Min(range.Value, own), 2)) / 2));
    }

    private static (OutlineNormal Foot, double Offset) Locate((double X, double Y) pixel, Outline outline, PlaneMap map)
    {
        (double x, double y) = map.ToPlane(pixel.X, pixel.Y);
        OutlineNormal foot = OutlineNormal.Nearest(outline, x, y);
        return (foot, foot.OffsetOf(x, y));
    }
}
