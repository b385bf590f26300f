using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>
/// Takes a solver's step along a path on which the model is nearly linear: straight in the squares of the blur and of a
/// wall's width, and for a small or thin object in its total light.
/// </summary>
internal static class StepPath
{
    private const double LeastSemiAxis = 0.02;

    // The share of its square that a width keeps in one step, at least.
    private const double LeastKept = 0.15;

    /// <summary>How far each free parameter may move.</summary>
    public static void GetLimits(FitParameters parameters, Span<double> lowest, Span<double> highest)
    {
        for (int i = 0; i < lowest.Length; i++)
        {
            int index = parameters.Free[i];
            (double value, Prior prior) = (parameters.Values[index], parameters.Priors[index]);
            double least = index == ParameterLayout.Blur ? Quadrature.LeastBlur : prior.Lowest;
            (lowest[i], highest[i]) = index is ParameterLayout.Blur or ParameterLayout.Wall
                ? ((Math.Max(least * least, LeastKept * value * value) - value * value) / (2 * value), 2 * value + 0.1 / value)
                : (prior.Lowest - value, prior.Highest - value);
        }
    }

    /// <summary>False where the step leads to no valid object near the area.</summary>
    [MethodImpl(Lanes.Warm)]
    public static bool Advance(FitParameters parameters, ReadOnlySpan<double> step, Span<double> result, PixelRegion area)
    {
        (FitSetup setup, ParameterLayout layout) = (parameters.Setup, parameters.Layout);
        ReadOnlySpan<double> values = parameters.Values;
        Span<double> full = stackalloc double[values.Length];
        for (int i = 0; i < step.Length; i++)
        {
            full[parameters.Free[i]] = step[i];
        }

        for (int i = 0; i < full.Length; i++)
        {
            result[i] = values[i] + full[i];
        }

        double extent = 3 * Math.Max(area.Width, area.Height) + 10;
        double blur = result[ParameterLayout.Blur] = Math.Max(InSquare(values[ParameterLayout.Blur], full[ParameterLayout.Blur]), Quadrature.LeastBlur);
        (double wall, double wallStep) = (values[ParameterLayout.Wall], full[ParameterLayout.Wall]);
        double newWall = result[ParameterLayout.Wall] = InSquare(wall, wallStep);
        for (int member = 0; member < layout.Members; member++)
        {
            Range size = layout.Size(member)..layout.Foreground(member);
            (Outline before, Outline straight) = (parameters.OutlineOf(member), parameters.OutlineAt(result, member));
            setup.Shape.Advance(values[size], full[size], result[size]);
            Outline after = parameters.OutlineAt(result, member);
            if (!after.IsValid || after.SemiMinorAxis < LeastSemiAxis + newWall / 2 || after.SemiMajorAxis > extent || after.DistanceTo(before) > extent)
            {
                return false;
            }

            if (setup.Foreground is null)
            {
                // The relative growth of the light, to first order and in full, and half the width in which it is packed.
                (double growth, double ratio, double half) = wall > 0 ? (wallStep / wall, newWall / wall, wall / 2) : (
                    (straight.Sxx * before.Syy + straight.Syy * before.Sxx - 2 * straight.Sxy * before.Sxy) / before.Determinant - 2,
                    after.Determinant / before.Determinant,
                    before.SemiMinorAxis);
                double contrast = result[layout.Foreground(member)] - result[ParameterLayout.Background];
                double sameLight = (contrast + parameters.ContrastOf(member) * growth) / ratio;
                double resolution = half / (2 * Quadrature.EdgeWidth(parameters.Blur));
                result[layout.Foreground(member)] += sameLight * contrast > 0 ? (sameLight - contrast) / (1 + resolution * resolution * resolution * resolution) : 0;
            }
        }

        return blur < extent || setup.Blur is not null;
    }

    private static double InSquare(double value, double step) => Math.Sqrt(Math.Max(value * (value + 2 * step), 0));
}
