using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Diagnosis;

/// <summary>
/// Tests what a fit took for granted: a given blur, given levels, a flat interior. A wrong one moves the size alike all
/// round the outline, where no wave of the edge can show it.
/// </summary>
internal static class Assumptions
{
    /// <summary>As a share of the radius. A whole dome fitted as flat comes out about this much too small, where one step can run on without end.</summary>
    public const double LargestShift = 0.12;

    // χ² of up to four degrees of freedom passes this in fewer than one fit of ten thousand.
    private const double Significant = 24;

    // One step gives only the first order of the way.
    private const double Reach = 1.3;

    /// <summary>Whether a given background lies far from every grey value, so that a fit could only have left the real one out as clutter.</summary>
    public static bool IsBackgroundUnseen(FitSetup setup, bool hasSaturated)
    {
        (double lowest, double highest) = (setup.Scale.ToLinear(setup.Limits.Lowest), setup.Scale.ToLinear(setup.Limits.Highest));
        return setup.Background < lowest - (highest - lowest) || (setup.Background > highest + (highest - lowest) && !hasSaturated);
    }

    /// <summary>How far each free parameter would move if they were let go, or null where the data do not contradict them.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double[]? Shifts(FitSetup setup, FitParameters parameters, PatchProblem problem)
    {
        List<int> free = parameters.Free;
        int before = free.Count;
        for (int index = 0; index < parameters.Layout.Count; index++)
        {
            if ((index is ParameterLayout.Blur or ParameterLayout.Fraction || parameters.Layout.IsLevel(index)) && !free.Contains(index))
            {
                free.Add(index);
            }
        }

        if (!setup.Interior.HasFraction)
        {
            DifferentiateByBulge(parameters, problem);
        }

        int size = free.Count, bulge = setup.Interior.HasFraction ? -1 : free.IndexOf(ParameterLayout.Fraction);
        Span<double> work = size <= 16 ? stackalloc double[size * (size + 2)] : new double[size * (size + 2)];
        Span<double> gradient = work[..size], step = work.Slice(size, size), information = work[(2 * size)..];
        problem.Accumulate(information, gradient);
        free.RemoveRange(before, size - before);

        // The free parameters stand at their best, or at a limit that they must keep to.
        gradient[..before].Clear();
        gradient.CopyTo(step);
        if (!Cholesky.Factor(information, size))
        {
            return null;
        }

        Cholesky.Solve(information, step);

        // A hollow is the ring that sharpening leaves, which does not move the edge.
        bool isHollow = size == before + 1 && bulge >= 0 && step[bulge] < 0;
        return !isHollow && FlatMatrix.Dot(gradient, step) > Significant ? Array.ConvertAll(step[..before].ToArray(), shift => Reach * shift) : null;
    }

    /// <summary>Fills the unused column of the fraction with the derivative by a parabolic bulge of the interior.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void DifferentiateByBulge(FitParameters parameters, PatchProblem problem)
    {
        (Patch patch, Strip column) = (problem.Patch, problem.Model.Columns[ParameterLayout.Fraction]);
        column.Values.Clear();
        for (int member = 0; member < parameters.Layout.Members; member++)
        {
            RadiusField field = new(parameters.OutlineOf(member), patch.Grid.Window);
            (Strip cover, float contrast) = (problem.Model.CoverOf(member), (float)problem.Model.Contrasts[member]);
            for (int tile = 0; tile < patch.Tiles; tile++)
            {
                column[tile] += cover[tile] * Lanes.Max(Floats.One - field.Squared(patch.X[tile], patch.Y[tile]), Floats.Zero) * contrast;
            }
        }
    }
}
