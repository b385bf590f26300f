using EllipseFit.Estimation.Solving;
using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>Lets a level slope where the data ask for it. A slope costs precision in the centre, so it is never free by default.</summary>
internal static class Shading
{
    // χ² of two degrees of freedom passes this in one fit of a thousand.
    private const double Significant = 13.8;

    // The least share of the interior's scatter that its slope must explain, since texture passes any χ² test.
    private const double LeastShareOfInterior = 0.2;

    /// <summary>Frees the slopes that one step from the current fit shows to be real. False if there are none.</summary>
    public static bool Admit(FitSetup setup, FitParameters parameters, PatchProblem problem)
    {
        List<int> free = parameters.Free;
        int before = free.Count;
        int foreground = parameters.Layout.Foreground(0);
        Outline outline = parameters.OutlineOf(0);
        double plateau = outline.SemiMinorAxis - 2 * Quadrature.EdgeWidth(parameters.Blur);
        if (setup.Background is null && !free.Contains(ParameterLayout.Background + 1))
        {
            parameters.FreeSlopes(ParameterLayout.Background);
        }

        if (setup.Foreground is null && parameters.Layout.Members == 1 && plateau > 3 && !free.Contains(foreground + 1))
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
        for (int at = size - 2; at >= before; at -= 2)
        {
            double x = FlatMatrix.Dot(inverse.AsSpan(at * size, size), gradient);
            double y = FlatMatrix.Dot(inverse.AsSpan((at + 1) * size, size), gradient);
            (double xx, double xy, double yy) = (inverse[at * size + at], inverse[at * size + at + 1], inverse[(at + 1) * (size + 1)]);
            double chiSquare = (x * x * yy - 2 * x * y * xy + y * y * xx) / (xx * yy - xy * xy);
            double interior = free[at] == foreground + 1 ? Math.Min(outline.Grow(plateau - outline.SemiMinorAxis).Area, problem.Patch.CountUsed() / 2) : 0;
            if (!(chiSquare > Significant + LeastShareOfInterior * interior))
            {
                free.RemoveRange(at, 2);
            }
        }

        return free.Count > before;
    }
}
