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
        List<double> levels = new(Places);
        double reach = 0.5 * answer.Outline.SemiMinorAxis;
        double At(double x, double y) => observation.Nearest(x, y);
        for (int i = 0; i < Places; i++)
        {
            Outline ring = answer.Outline.Grow(2 * answer.EdgeWidth + (i % Rings + 0.5) * answer.Outline.Radius);
            (double x, double y) = ring.PointAt(Math.Cos(Math.Tau * i / Places), Math.Sin(Math.Tau * i / Places));
            levels.Add(Math.Sign(answer.Contrast) * (At(x, y) + At(x - reach, y) + At(x + reach, y) + At(x, y - reach) + At(x, y + reach)) / 5);
        }

        // Among close neighbours a ring's median may be theirs, but the ground between them is level, as no texture's hollows are.
        double[] ground = [.. levels.Where(double.IsFinite).Order()];
        double most = ground.Length < FewestPlaces ? 0 : 3 * (ground[ground.Length / 4] - ground[ground.Length / 20]);

        // A rim or a fringe of the thing's own is alike all round, so each ring counts from its own median.
        for (int ring = 0; ring < Rings; ring++)
        {
            double[] own = [.. levels.Where((level, i) => i % Rings == ring && !double.IsNaN(level)).Order()];
            for (int i = ring; own.Length > 0 && i < Places; i += Rings)
            {
                levels[i] -= own[own.Length / 2];
            }
        }

        // Neighbours of the fit's own polarity only raise the levels, so the spread is taken from the lower part.
        levels.RemoveAll(double.IsNaN);
        levels.Sort();
        return levels.Count < FewestPlaces ? 0 : Math.Min((levels[(int)(0.4 * levels.Count)] - levels[(int)(0.07 * levels.Count)]) / 1.22, most);
    }
}
