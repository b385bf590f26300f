using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection;

/// <summary>Fits a proposal on the pixels that its contour vouches for: a band along the edge, without the stretches where none shows.</summary>
internal sealed class ContourFit(Observation observation, CancellationToken cancellation)
{
    // A polygon's corners leave more gaps than this.
    private const int MostGaps = 2;

    // Of the outline: with less in sight the verdict refuses any fit.
    private const double LeastFitted = 0.55;

    // In pixels: a smaller object's plain fit costs little, and its neighbours need it.
    private const double LargeRadius = 30;

    // Of a ring: with less in sight, the rest is not just blurred into the walls that it touches.
    private const double WholeWall = 0.7;

    // In pixels: the RMS distance of a rough edge from its ellipse, and how many pixels of a textured edge are fitted in about a tenth of a second.
    private const double RoughMisfit = 0.5, MostPixels = 30_000;

    // As a share of the radius: well below the departure that makes a fit irregular, even after smoothing.
    private const double SmoothMisfit = 0.01;

    // In edge widths: a smaller outline has no room for more waves than the usual texture has.
    private const double FineRadius = 30;

    // A fit with those waves takes about this many times as long.
    private const double FineCost = 3;

    private static readonly Check Angular = ShapeChecks.Irregular with { Measure = "the RMS sine of the angle between the edge and the outline" };

    private static readonly Check Incomplete = new(
        "Incomplete", FitFlags.PoorFit, Trust.Size, "the share of the outline in view that has no edge and lies under no other object",
        "Its centre and axes describe the edge that shows. If the rest is hidden or broken off, try -Robust.");

    private FitSetup Setup => observation.Setup;

    /// <summary>Whether a plain fit among its neighbours would have no chance.</summary>
    public static bool IsNeededBy(Blob blob) => blob.Contour is Contour contour
        && (blob.Wall > 0 ? contour.Trace.Support < WholeWall : blob.Outline.Radius > LargeRadius && !(contour.IsEven && (contour.Gaps.Count == 0 || contour.IsCovered)));

    /// <summary>The better of a plain fit and one along the contour, or the contour's own outline where no fit describes the object.</summary>
    /// <param name="plain">Null if none was made.</param>
    /// <param name="others">The proposals near it.</param>
    /// <param name="mayGiveUp">Whether it is one of a frame's many, and so worth only a fit that has a chance.</param>
    public Solution Improve(Blob blob, Solution? plain, IEnumerable<Blob> others, bool mayGiveUp = false)
    {
        Contour contour = blob.Contour!;

        // A whole edge that departs from its ellipse does so in any fit. Where its points do not, uneven light has misled the plain one.
        bool mayBeRough = contour.Gaps.Count == 0 && IsRough(contour);
        bool mayStraddle = Setup.Robust && contour is { IsExact: true, Gaps.Count: > 0 } && plain?.ResidualsAreNoise == false;
        if (plain is not null && Holds(plain, blob) && ((plain.Estimate.IsUsable && !mayStraddle) || (plain.Estimate is { HasSize: true, IsShapeless: true } && mayBeRough)))
        {
            return plain;
        }

        Solution? banded = contour.Trace.Support > LeastFitted && !(mayGiveUp && IsFutileFor(blob))
            && Run(blob, others, contour.IsEven && (plain is null || contour.Gaps.Count > 0), mayGiveUp) is var fit && Holds(fit, blob) ? fit : null;
        return banded is { Estimate.HasSize: true } && (banded.Estimate.IsUsable || !contour.IsInClutter) ? banded
            : plain is { Estimate.HasSize: true } && Holds(plain, blob) ? plain
            : ContourEstimate.Of(blob, observation) ?? plain ?? (contour.IsInClutter ? null : banded) ?? new(Estimate.Nothing, blob.ToParameters(Setup));
    }

    private static bool IsRough(Contour contour) => contour.Misfit > SmoothMisfit * contour.Outline.Radius;

    private static bool IsAngular(Contour contour) => IsRough(contour) && contour.Angularity > Contour.SmoothSkew;

    /// <summary>Whether whatever is missing of an outline has a cause.</summary>
    private bool IsExcused(Contour contour) => contour.Gaps.Count == 0 || (contour.IsExact && (contour.IsCovered || (Setup.Robust && contour.Gaps.Count <= MostGaps)));

    /// <summary>Whether a fit of its pixels would take long and be no surer than its points: it could not be usable, or its edge is rough and unevenly lit.</summary>
    /// <param name="cost">Of a pixel, over that with the usual texture.</param>
    private bool IsFutileFor(Blob blob, double cost = 1) => blob.Contour is Contour contour && cost * Math.Tau * blob.Outline.Radius * 6 * blob.Edge.Width is var pixels
        && ((pixels > MostPixels && contour is { IsEven: false, Misfit: > RoughMisfit }) || (pixels > MostPixels / 8 && (!IsExcused(contour) || IsAngular(contour))));

    /// <summary>Whether a fit has stayed on the edge that was seen.</summary>
    private static bool Holds(Solution solution, Blob blob)
    {
        Contour contour = blob.Contour!;
        double slack = contour.Bin + 2 * contour.Misfit + blob.Edge.Width;
        return solution.Estimate.Model is not null && (solution.Answer.Interior.Fraction is { IsOptional: false }
            || contour.Seen.Select(place => contour.At(place)).Count(point => Math.Abs(solution.Answer.Outline.SignedDistance(point.X, point.Y)) < slack) > 0.85 * contour.Trace.Seen);
    }

    /// <param name="isEven">False where the contour or a failed plain fit has shown that the levels change along the edge.</param>
    private Solution Run(Blob blob, IEnumerable<Blob> others, bool isEven, bool mayGiveUp)
    {
        (Contour contour, ObjectParameters start) = (blob.Contour!, blob.ToParameters(Setup));
        start = isEven || blob.Wall > 0 ? start : start with { Interior = Interior.Textured };
        double band = 3 * Math.Max(start.EdgeWidth, 0.5 * contour.Bin) + 2 + blob.Wall / 2;
        List<Outline> obstacles = [.. OverGaps(contour, band)];
        (Outline enclosure, Outline hole) = (start.Outline.Grow(band), start.Outline.Grow(-band));
        foreach (Blob other in others)
        {
            double margin = 2 * other.Edge.Width + other.Wall / 2, gap = Math.Abs(other.Outline.Radius - blob.Outline.Radius);
            if (other.Outline.ShareOf(blob.Outline, 1) == 1)
            {
                Outline clear = other.Outline.Grow(-Math.Min(margin, gap / 2));
                enclosure = clear.Area < enclosure.Area ? clear : enclosure;
            }
            else if (blob.Outline.ShareOf(other.Outline, 1) == 1)
            {
                obstacles.Add(other.Outline.Grow(Math.Min(margin, gap / 2)));
            }
        }

        Surroundings surroundings = new([], hole.IsValid ? [.. obstacles, hole] : obstacles, IsCluttered: true) { Enclosure = enclosure };
        Solution solution = GroupFit.Run(observation, [start], surroundings, cancellation)[0];

        // A strong texture makes an edge look wider to the search than the fit finds it.
        start = Holds(solution, blob) && solution.Answer.Blur < start.Blur ? start with { Blur = solution.Answer.Blur } : start;
        if (start.Interior.Texture is not null && contour.Gaps.Count == 0 && blob.Outline.Radius > FineRadius * start.EdgeWidth && (blob.IsClean || !IsRough(contour)) && !solution.Estimate.IsUsable
            && !(mayGiveUp && IsFutileFor(blob, FineCost))
            && GroupFit.Run(observation, [start with { HasFineTexture = true }], surroundings, cancellation) is [{ Estimate.IsUsable: true } fine])
        {
            solution = fine;
        }

        return solution.Estimate.Model is null ? solution
            : !IsExcused(contour) ? solution with { Estimate = solution.Estimate.Fail(Incomplete, (double)contour.Hidden.Count() / contour.Trace.InView, 0) }
            : IsAngular(contour) ? solution with { Estimate = solution.Estimate.Fail(Angular, contour.Angularity, Contour.SmoothSkew) }
            : solution;
    }

    /// <summary>Discs that cover the band along each gap, and reach a little past its ends, where the edge turns away.</summary>
    private static IEnumerable<Outline> OverGaps(Contour contour, double band)
    {
        foreach ((int first, int count) in contour.Gaps)
        {
            int discs = (int)Math.Ceiling(Math.Tau * contour.Outline.SemiMajorAxis * (count - 1) / contour.Places / (0.7 * band));
            for (int i = 0; i <= discs; i++)
            {
                (double x, double y, _, _) = contour.At(first + (count - 1.0) * i / discs);
                yield return Outline.Circle(x, y, (i == 0 || i == discs ? 0.8 : 1.1) * band);
            }
        }
    }
}
