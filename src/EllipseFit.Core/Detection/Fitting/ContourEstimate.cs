using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection;

/// <summary>The size of an object whose light no model explains, from the points of its edge alone. It is never usable.</summary>
internal static class ContourEstimate
{
    // Neighbouring points of a real edge err alike, so a whole outline counts as about this many.
    private const double IndependentPoints = 8;

    // As a share of the edge's width: how far its steepest point may lie from the true edge, under unknown optics and tone.
    private const double EdgeDoubt = 0.5;

    // As a share of the radius: with a larger error the part that shows does not tell the whole.
    private const double LargestError = 0.25;

    /// <summary>Null where the points leave the outline too uncertain, or may be those of a texture.</summary>
    public static Solution? Of(Blob blob, Observation observation)
    {
        (Contour contour, FitSetup setup) = (blob.Contour!, observation.Setup);
        ObjectParameters start = blob.ToParameters(setup), seen = start with { Outline = setup.Shape.Nearest(start.Outline) };
        if (contour.IsInClutter || Covariance(contour, EdgeDoubt * blob.Edge.Width) is not double[] covariance
            || Enumerable.Range(0, Outline.Size).Max(i => covariance[i * (Outline.Size + 1)]) > Math.Pow(LargestError * seen.Outline.Radius, 2))
        {
            return null;
        }

        double spread = Math.Max(blob.Edge.Scatter, blob.Edge.Noise) * blob.Scale.Working.Unit;
        bool isCut = !observation.Area.Contains(seen.Outline.Bounds(0));
        Estimate estimate = new()
        {
            Outline = seen.Outline,
            Covariance = covariance,
            Foreground = new(blob.Scale.Working.ToLinear(blob.Edge.Inside), spread),
            Background = new(blob.Scale.Working.ToLinear(blob.Edge.Outside), spread),
            Interior = (blob.Wall > 0 ? Interior.Ring : Interior.Textured).Name,
            VisibleFraction = contour.Trace.Coverage,
            Flags = setup.Flags | (isCut ? FitFlags.CutByBorder : FitFlags.None) | (contour.Gaps.Count > 0 ? FitFlags.Occluded : FitFlags.None),
            Window = seen.Outline.Bounds(4 * seen.EdgeWidth + 4).Intersect(observation.Area),
        };
        return new(estimate.Fail(ShapeChecks.EdgeOnly), seen);
    }

    /// <summary>Of a least-squares fit to the places that were seen, with an error that they all share added to the size.</summary>
    private static double[]? Covariance(Contour contour, double shared)
    {
        const int Size = Outline.Size;
        double[] information = new double[Size * Size], covariance = new double[Size * Size];
        double weight = IndependentPoints / contour.Places / Math.Pow(Math.Max(contour.Misfit, 0.1 * contour.Bin), 2);
        foreach (int place in contour.Seen)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * place / contour.Places);
            (_, _, double nx, double ny) = contour.At(place);
            double[] slopes = [nx, ny, nx * cos, nx * sin + ny * cos, ny * sin];
            for (int i = 0; i < information.Length; i++)
            {
                information[i] += weight * slopes[i / Size] * slopes[i % Size];
            }
        }

        if (!Cholesky.Factor(information, Size))
        {
            return null;
        }

        for (int i = 0; i < Size; i++)
        {
            covariance[i * (Size + 1)] = 1;
            Cholesky.Solve(information, covariance.AsSpan(i * Size, Size));
        }

        foreach (int i in (ReadOnlySpan<int>)[2 * Size + 2, 2 * Size + 4, 4 * Size + 2, 4 * Size + 4])
        {
            covariance[i] += shared * shared;
        }

        return covariance;
    }
}
