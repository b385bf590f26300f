using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Detection.Masks;

/// <summary>
/// Measures the objects of a hard mask or a label image. Such a frame is a threshold of the true outlines and no picture of
/// light, so the fit is to where its pixels change, and the errors are those of the pixel grid.
/// </summary>
internal sealed class MaskFit
{
    // A robust fit starts from each of so many stretches, each half of the contour.
    private const int Stretches = 12;

    // In pixels: what reaches less far from an outline is no bite or burr, but perhaps the corner of a small polygon.
    private const double LeastBite = 2;

    // A gap between packed objects that is narrower than this can pass for an ellipse.
    private const double LeastGapAxis = 4;

    private readonly Observation observation;
    private readonly MaskRegions regions;
    private readonly CancellationToken cancellation;
    private readonly HashSet<MaskRegion> clumps = [];

    private MaskFit(Observation observation, CancellationToken cancellation) =>
        (this.observation, regions, this.cancellation) = (observation, new(observation.Stored, cancellation), cancellation);

    private FitSetup Setup => observation.Setup;

    /// <summary>The objects of the wanted size and polarity, by y and then x; null if the frame is no mask.</summary>
    public static List<Solution>? All(EllipseImage image, Observation observation, CancellationToken cancellation)
    {
        // A sensor's coarse steps and an interior with a profile both say that the values are light.
        FitSetup setup = observation.Setup;
        if (setup.Limits is { IsNoisy: true, PilesLow: false } or { IsNoisy: true, PilesHigh: false } || setup.IsBlank || image.Formation is not null
            || setup.Gain is not null || !(setup.Interior == Interior.Default || setup.Interior == Interior.Flat || setup.Interior.Texture is not null)
            || !MaskSurvey.IsMask(observation.Stored, cancellation))
        {
            return null;
        }

        MaskFit mask = new(observation, cancellation);
        return
        [
            .. mask.regions.All.SelectMany(mask.Measure)
                .Where(found => found.Answer.Contrast * setup.Sign >= 0 && 2 * found.Answer.Outline.Radius is var size && size >= setup.MinimumDiameter && size <= setup.MaximumDiameter)
                .OrderBy(found => (found.Answer.Outline.Y, found.Answer.Outline.X)),
        ];
    }

    /// <summary>The object that a start points to, or else the largest of those that are most to be trusted.</summary>
    public static Solution[] One(List<Solution> all, Ellipse? start, PixelRegion area)
    {
        // A speck must not win over a large thing that is no ellipse.
        const double LeastShare = 0.1;
        double largest = all.Select(found => found.Answer.Outline.Radius).DefaultIfEmpty().Max();
        return start is Ellipse given && area.Admit(Outline.From(given)) is var initial
            ? [.. all.Where(found => found.Answer.Outline.GapTo(initial) < 0).OrderBy(found => found.Answer.Outline.DistanceTo(initial)).Take(1)]
            : [.. all.Where(found => found.Answer.Outline.Radius >= LeastShare * largest).OrderByDescending(found => (found.Estimate.HasSize, found.Answer.Outline.Area)).Take(1)];
    }

    private IEnumerable<Solution> Measure(MaskRegion region)
    {
        cancellation.ThrowIfCancellationRequested();
        Crack[] cracks = Array.FindAll(region.Contours[0], crack => crack.IsSeen);
        CrackFit? whole = CrackFit.Of(cracks, Setup.Shape);
        if (region.Value == regions.Ground)
        {
            bool isGap = (region.Above is not null && clumps.Contains(region.Above)) || cracks.DistinctBy(crack => crack.Beyond).Count() > 1;
            return whole is not null && ToSolution(region, whole) is { Estimate.HasSize: true } hole
                && (!isGap || (hole.Estimate.IsUsable && whole.Outline.SemiMinorAxis > LeastGapAxis)) && (cracks.Length == region.Contours[0].Length || MaskChecks.IsExact(whole)) ? [hole] : [];
        }

        if (whole is not null && MaskChecks.IsExact(whole))
        {
            return [ToSolution(region, whole)];
        }

        // Whoever gave a region a number of its own says that it is one object, unless it plainly is several.
        List<CrackFit> parts = new MaskClump(region, regions, Setup.Shape, cancellation).Split();
        if (parts.Count > 0 && (parts.TrueForAll(MaskChecks.IsExact) || (regions.IsBinary && !(whole?.Departure < 2 * parts.Max(part => part.Departure)))))
        {
            clumps.Add(region);
            return parts.Select(part => ToSolution(region, part, FitFlags.Overlapping | FitFlags.Occluded));
        }

        return (Uncovered(cracks) ?? (Setup.Robust ? Trimmed(cracks) : null)) is CrackFit rest ? [ToSolution(region, rest, FitFlags.Occluded)]
            : whole is not null && (whole.Outline.Area < 2 * region.PixelCount || MaskChecks.IsDescribed(whole)) ? [ToSolution(region, whole)]
            : Shapeless(region, cracks);
    }

    /// <summary>The fit to the cracks that face the ground, if the other labels only lie over an exact outline.</summary>
    private CrackFit? Uncovered(Crack[] cracks) =>
        Array.FindAll(cracks, crack => crack.Beyond == regions.Ground) is var open && open.Length < cracks.Length
        && CrackFit.Of(open, Setup.Shape) is CrackFit fit && MaskChecks.IsExact(fit) && Array.TrueForAll(cracks, crack => fit.Outline.SignedDistance(crack.X, crack.Y) < Notches.GridDepth)
            ? fit
            : null;

    /// <summary>The exact fit that keeps most of a contour with a bite or a burr.</summary>
    private CrackFit? Trimmed(Crack[] cracks)
    {
        CrackFit? From(int stretch)
        {
            cancellation.ThrowIfCancellationRequested();
            CrackFit? fit = CrackFit.Of([.. Enumerable.Range(stretch * cracks.Length / Stretches, cracks.Length / 2).Select(i => cracks[i % cracks.Length])], Setup.Shape);

            // The stretch must be exact before anything is left out, or the middles of a polygon's sides would do.
            for (int round = 0; round < 3 && fit is not null && MaskChecks.IsExact(fit) && fit.Outline is var outline; round++)
            {
                fit = CrackFit.Of(Array.FindAll(cracks, crack => crack.LiesOn(outline)), Setup.Shape, outline);
            }

            return fit is not null && MaskChecks.IsExact(fit) && MaskChecks.KeepsEnough(fit)
                && Array.Exists(cracks, crack => Math.Abs(fit.Outline.SignedDistance(crack.X, crack.Y)) > LeastBite) ? fit : null;
        }

        return Enumerable.Range(0, Stretches).Select(From).MaxBy(fit => fit?.Cracks.Count ?? 0);
    }

    /// <summary>Where a region is, if no outline holds on to it and it is more than a speck.</summary>
    private Solution[] Shapeless(MaskRegion region, Crack[] cracks)
    {
        Outline rough = Outline.Circle(region.Bounds.X + (region.Bounds.Width - 1) / 2.0, region.Bounds.Y + (region.Bounds.Height - 1) / 2.0, Math.Sqrt(region.PixelCount / Math.PI));
        return cracks.Length == 0 || rough.Radius < LeastGapAxis / 2 ? [] : [new(Estimate.Rough(rough, observation), new(rough, 0, new(region.Value), new(cracks[0].Beyond)))];
    }

    private Solution ToSolution(MaskRegion region, CrackFit fit, FitFlags flags = FitFlags.None)
    {
        (Outline outline, double[] covariance, PixelRegion area) = (fit.Outline, fit.Covariance(), observation.Area);
        double background = fit.Cracks.GroupBy(crack => crack.Beyond).MaxBy(same => (same.Key == regions.Ground, same.Count()))!.Key, contrast = region.Value - background;
        double areaError = Math.PI * Math.Sqrt(FlatMatrix.Variance([0, 0, outline.Syy, -2 * outline.Sxy, outline.Sxx], covariance));
        bool isCut = !area.Contains(outline.X - outline.HalfWidth, outline.Y - outline.HalfHeight) || !area.Contains(outline.X + outline.HalfWidth, outline.Y + outline.HalfHeight);
        bool isMasked = Array.Exists(region.Contours[0], crack => !crack.IsSeen && area.Contains(crack.X + crack.OutX / 2.0, crack.Y + crack.OutY / 2.0));
        Estimate estimate = new()
        {
            Outline = outline,
            Covariance = covariance,
            Blur = new(0, 0),
            Foreground = new(region.Value, 0),
            Background = new(background, 0),
            Flux = new(contrast * outline.Area, Math.Abs(contrast) * areaError),
            Interior = (Setup.Interior == Interior.Default ? Interior.Flat : Setup.Interior).Name,
            VisibleFraction = fit.Cracks.Count == region.Contours[0].Length ? 1 : fit.Share,
            Flags = flags | (isCut ? FitFlags.CutByBorder : FitFlags.None) | (isMasked ? FitFlags.Occluded : FitFlags.None),
            ReducedChiSquare = fit.ChiSquare,
            Iterations = fit.Iterations,
            DegreesOfFreedom = fit.FreeCount,
            Window = outline.Bounds(4).Intersect(area),
            Model = new MaskModel(outline, Setup.Shape, region.Value, background),
        };
        ObjectParameters answer = new(outline, Quadrature.LeastBlur, new(Setup.Scale.ToLinear(region.Value)), new(Setup.Scale.ToLinear(background)));
        double dent = flags == FitFlags.None && !isMasked && (regions.IsBinary || region.Value == regions.Ground) && !MaskChecks.IsExact(fit) ? Notches.Deepest(region.Contours[0]) : 0;
        return new(MaskChecks.Judge(estimate, fit, dent, Setup), answer) { ResidualsAreNoise = MaskChecks.IsExact(fit) };
    }
}
