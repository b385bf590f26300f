using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Uncertainty;

/// <summary>Where one channel of a colour clips and the others do not, luminance bends unseen, and the edge moves towards its dark side.</summary>
internal static class ClippedEdges
{
    // In edge widths: green that is twice past its limit moves an edge of luminance by about this much.
    private const double Shift = 0.5;

    private const int Samples = 24;

    /// <summary>The estimate with errors that allow for that, as far as its edge runs along such pixels.</summary>
    public static Estimate Widen(Estimate estimate, EllipseImage image)
    {
        if (image.PartlyClipped is not bool[] isClipped || estimate.Model is null || !(estimate.Blur.Value > 0))
        {
            return estimate;
        }

        // The bright side clips first. A shift of a part of the edge is one of the size, the centre and the elongation.
        double width = Quadrature.EdgeWidth(estimate.Blur.Value);
        double reach = estimate.Wall is not null && estimate.Foreground.Value > estimate.Background.Value ? 0 : 2 * width + (estimate.Wall?.Value ?? 0) / 2;
        Outline bright = estimate.Outline.Grow(estimate.Foreground.Value > estimate.Background.Value ? -Math.Min(reach, 0.9 * estimate.Outline.SemiMinorAxis) : reach);
        double[] shift = new double[Outline.Size];
        for (int i = 0; i < Samples; i++)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * i / Samples);
            (double x, double y) = bright.PointAt(cos, sin);
            if (image.Bounds.Contains(x, y) && isClipped[(int)(y + 0.5) * image.Width + (int)(x + 0.5)])
            {
                FlatMatrix.AddScaled(shift, [2 * cos, 2 * sin, 4 * cos * cos - 1, 4 * sin * cos, 4 * sin * sin - 1], Shift * width / Samples);
            }
        }

        if (Array.TrueForAll(shift, value => value == 0))
        {
            return estimate;
        }

        ErrorBudget budget = new();
        budget.Add(shift, 1);
        return budget.Widen(estimate) with { Flags = estimate.Flags | FitFlags.Saturated };
    }
}
