using EllipseFit.Geometry;

namespace EllipseFit.Detection.Spots;

/// <summary>Tries a spot as two, where it is longer than the frame's point sources or leaves more than noise.</summary>
internal sealed class Deblender(SpotSearch search)
{
    // In χ². Two points have as many parameters as one free spot, and in a field of points they are far the likelier.
    private const double PointAllowance = 6;

    /// <returns>Whether any was split.</returns>
    public bool SplitAll()
    {
        bool hasSplit = false;
        foreach (Source source in search.Catalog.Sources.ToArray().Where(source => !source.IsGone && !(source.Unsplit?.Outline.DistanceTo(source.Spot.Outline) < 0.03 * source.Spot.Outline.Radius)))
        {
            SpotMeasurement fit = source.Fit!;
            bool isLong = search.Common is { IsOfPoints: true } common && IsLongerThan(common, fit);
            if (isLong || fit.Survey.Lobes > 0)
            {
                source.Unsplit = source.Spot;
                hasSplit |= (isLong && TrySplit(source, asPoints: true)) || (fit.Survey.Lobes > 0 && TrySplit(source, asPoints: false));
            }
        }

        return hasSplit;
    }

    /// <summary>The spot as the optics would show it if their shape were a circle of radius 1.</summary>
    private static Ellipse Relative(Outline outline, Outline optics) =>
        (outline with { X = 0, Y = 0 }).MappedBy(new(0, 0, optics.Syy / optics.Determinant, -optics.Sxy / optics.Determinant, optics.Sxx / optics.Determinant)).ToEllipse();

    private static bool IsLongerThan(CommonShape common, SpotMeasurement fit)
    {
        Ellipse relative = Relative(fit.Spot.Outline, common.Outline);
        double doubt = double.Hypot(common.Spread, Math.Max(fit.ErrorOf(2), fit.ErrorOf(4)) / common.Outline.Radius);

        // The best Gaussian of a star that is none changes its shape with the pixels' weights.
        doubt = double.Hypot(doubt, SpotErrors.MisfitOf(fit.Survey) / 2);
        return relative.SemiMajorAxis > 1 + 3 * doubt && relative.SemiMajorAxis < 4 && relative.SemiMajorAxis > relative.SemiMinorAxis + 2 * doubt;
    }

    private bool TrySplit(Source whole, bool asPoints)
    {
        // Two equal spots at ±d have the second moments of one whose radius along them has 4d² more in its square.
        Outline outline = whole.Spot.Outline, part = asPoints ? search.Common!.Outline : search.Field.Setup.Shape.Nearest(Outline.Circle(0, 0, Math.Min(outline.SemiMinorAxis, 0.8 * outline.SemiMajorAxis)));
        Ellipse relative = Relative(outline, part);
        double reach = Math.Sqrt(Math.Max(0.3, relative.SemiMajorAxis * relative.SemiMajorAxis - 1)) / 2;
        (double dx, double dy) = (part with { X = 0, Y = 0 }).PointAt(reach * Math.Cos(relative.AngleRadians), reach * Math.Sin(relative.AngleRadians));
        Source Half(int side) => new(new(part with { X = outline.X + side * dx, Y = outline.Y + side * dy }, whole.Spot.Flux / 2)) { IsTied = asPoints };
        Source[] company = [.. search.Catalog.Company(whole.Spot)], group = [Half(1), Half(-1), .. company];
        SpotMeasurement[] before = [whole.Fit!, .. company.Select(source => source.Fit!)];
        return search.Refit(group, [whole], fits =>
        {
            (double one, double two) = (search.Fitter.ChiSquare([whole.Spot], before), search.Fitter.ChiSquare([whole.Spot], fits));
            bool isBetter = asPoints ? two < one + PointAllowance && fits[..2].All(search.Common!.Describes)
                : two < one - Math.Pow(search.Rules.Threshold(whole.Spot), 2);
            return isBetter && search.Rules.AllHold(group, fits, [whole]);
        });
    }
}
