using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Uncertainty;

/// <summary>
/// How much the surroundings of a fit vary at its own scale. Smoothed noise has hills that an ellipse fits well, so the
/// residuals cannot tell them from things; the hills and hollows further off can.
/// </summary>
internal static class TextureSurvey
{
    private const int Places = 128, Rings = 4, FewestPlaces = 30;

    /// <summary>As a standard deviation in linear grey values, or 0 where too little of the surroundings is there.</summary>
    public static double Around(Observation observation, ObjectParameters answer)
    {
        Span<double> levels = stackalloc double[Places], ground = stackalloc double[Places];
        (double reach, int count) = (0.5 * answer.Outline.SemiMinorAxis, 0);
        (double turnSin, double turnCos) = Math.SinCos(Math.Tau * Rings / Places);
        for (int ring = 0; ring < Rings; ring++)
        {
            (Outline outline, int first) = (answer.Outline.Grow(2 * answer.EdgeWidth + (ring + 0.5) * answer.Outline.Radius), count);
            (double sin, double cos) = Math.SinCos(Math.Tau * ring / Places);
            for (int i = 0; i < Places / Rings; i++, (cos, sin) = (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin))
            {
                (double x, double y) = outline.PointAt(cos, sin);
                double sum = observation.Nearest(x, y) + observation.Nearest(x - reach, y) + observation.Nearest(x + reach, y) + observation.Nearest(x, y - reach) + observation.Nearest(x, y + reach);
                ground[count] = Math.Sign(answer.Contrast) * sum / 5;
                count += double.IsNaN(sum) ? 0 : 1;
            }

            // A rim or a fringe of the thing's own is alike all round, so each ring counts from its own median.
            ground[first..count].Sort();
            for (int i = first; i < count; i++)
            {
                levels[i] = ground[i] - ground[(first + count) / 2];
            }
        }

        // Among close neighbours a ring's median may be theirs, but the ground between them is level, as no texture's hollows are.
        // Neighbours of the fit's own polarity only raise the levels, so the spread is taken from the lower part.
        ground[..count].Sort();
        levels[..count].Sort();
        return count < FewestPlaces ? 0 : Math.Min((levels[(int)(0.4 * count)] - levels[(int)(0.07 * count)]) / 1.22, 3 * (ground[count / 4] - ground[count / 20]));
    }
}
