using EllipseFit.Estimation.Diagnosis;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>Lets a level slope where the data ask for it. A slope costs precision in the centre, so it is never free by default.</summary>
internal static class Shading
{
    // χ² of two degrees of freedom passes this in one fit of a thousand.
    private const double Significant = 13.8;

    // From this χ² on, which noise passes in one fit of seven, a slope that is not let in begins to count as doubt.
    private const double Hinted = 4;

    /// <summary>Frees the slopes that one step from the current fit shows to be real, and to matter. False if there are none.</summary>
    /// <param name="doubt">How far the slopes that are only hinted at would move the first member's centre.</param>
    public static bool Admit(FitSetup setup, FitParameters parameters, PatchProblem problem, EdgeSurvey edge, out (double X, double Y) doubt)
    {
        doubt = default;
        List<int> free = parameters.Free;
        int before = free.Count;
        int foreground = parameters.Layout.Foreground(0);
        double plateau = parameters.OutlineOf(0).SemiMinorAxis - 2 * Quadrature.EdgeWidth(parameters.Blur);
        if (setup.Background is null && !free.Contains(ParameterLayout.Background + 1))
        {
            parameters.FreeSlopes(ParameterLayout.Background);
        }

        if (setup.Foreground is null && parameters.Layout.Members == 1 && plateau > (parameters.ContrastOf(0) > 0 ? 1.5 : 3)
            && !free.Contains(foreground + 1))
        {
            parameters.FreeSlopes(foreground);
        }

        int size = free.Count;
        if (size == before)
        {
            return false;
        }

        Span<double> information = stackalloc double[size * size];
        Span<double> gradient = stackalloc double[size];
        problem.Accumulate(information, gradient);
        double[] inverse = Cholesky.Invert(information, size);
        (bool isInteriorSloped, bool isGroundSloped) = (false, false);
        Span<(double X, double Y)> hinted = stackalloc (double, double)[2];
        int center = free.IndexOf(parameters.Layout.Center(0));
        for (int at = size - 2; at >= before; at -= 2)
        {
            double x = FlatMatrix.Dot(inverse.AsSpan(at * size, size), gradient);
            double y = FlatMatrix.Dot(inverse.AsSpan((at + 1) * size, size), gradient);
            (double xx, double xy, double yy) = (inverse[at * size + at], inverse[at * size + at + 1], inverse[(at + 1) * (size + 1)]);
            (double pullX, double pullY) = ((yy * x - xy * y) / (xx * yy - xy * xy), (xx * y - xy * x) / (xx * yy - xy * xy));
            double moveX = inverse[center * size + at] * pullX + inverse[center * size + at + 1] * pullY;
            double moveY = inverse[(center + 1) * size + at] * pullX + inverse[(center + 1) * size + at + 1] * pullY;
            double shift = moveX * moveX / inverse[center * (size + 1)] + moveY * moveY / inverse[(center + 1) * (size + 1)];

            // An interior's texture passes any χ² test, so its slope must also move the centre by more than the misfit does.
            double leastShift = free[at] == foreground + 1 ? Math.Max(0.25, 3 * (edge.LongWaves - 1.5)) : 0.1;
            double chiSquare = x * pullX + y * pullY;
            bool isReal = chiSquare > Significant && shift > leastShift;
            double belief = chiSquare is > Hinted and <= Significant ? Math.Min(chiSquare / Hinted - 1, 1) : 0;
            hinted[(at - before) / 2] = belief > 0 ? (belief * moveX, belief * moveY) : default;
            (isInteriorSloped, isGroundSloped) = free[at] == foreground + 1 ? (isReal, isGroundSloped) : (isInteriorSloped, isReal);
        }

        // Uneven light tilts a bright ellipse more than its surroundings, even where it is too small to show that itself.
        isInteriorSloped |= isGroundSloped && parameters.ContrastOf(0) > 0 && plateau < 8;
        for (int at = size - 2; at >= before; at -= 2)
        {
            if (!(free[at] == foreground + 1 ? isInteriorSloped : isGroundSloped))
            {
                free.RemoveRange(at, 2);
                doubt = (doubt.X + hinted[(at - before) / 2].X, doubt.Y + hinted[(at - before) / 2].Y);
            }
        }

        return free.Count > before;
    }
}
