using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>
/// Takes a short step along the derivatives that a model already has, in the place of a new evaluation. What that leaves
/// out is of second order in how far the model has bent since its last one.
/// </summary>
internal sealed class Glide(Arena arena, FitParameters parameters, PatchModel model)
{
    // The derivatives, and so the errors, are out of date by up to about half of the bend.
    private const double LargestBend = 0.15;

    // In squared errors for each squared bend: old derivatives weigh the noise a little differently, which moves the answer this much.
    private const double Reweighing = 4;

    private readonly Strip sum = arena.RentStrip(model.Mean.Count);
    private ArenaArray<(int Index, double Step)> planned = new(arena);
    private int count;

    // Since the last evaluation: the largest change of a pixel, and the way in standard errors.
    private double change, way;

    /// <summary>The blur for which the derivative by it is scaled.</summary>
    public double Blur { get; private set; }

    /// <summary>The χ² of the last step.</summary>
    public double Fall { get; private set; }

    /// <summary>Whether a step is planned that the model has not taken.</summary>
    public bool HasStep => count > 0;

    /// <summary>Whether the model has left the point of its last evaluation.</summary>
    public bool HasMoved => way > 0;

    /// <summary>Says that the model has been evaluated.</summary>
    public void Restart() => (count, change, way, Blur) = (0, 0, 0, model.Point[ParameterLayout.Blur]);

    /// <param name="step">Of the free parameters.</param>
    public void Plan(ReadOnlySpan<double> step)
    {
        Span<(int Index, double Step)> steps = planned.Take(count = step.Length);
        for (int i = 0; i < count; i++)
        {
            steps[i] = (parameters.Free[i], step[i]);
        }
    }

    /// <summary>Moves the model's mean by the planned step. False unless that is as good as an evaluation, which must then follow.</summary>
    /// <param name="values">Where the step leads.</param>
    /// <param name="tolerance">In squared standard errors.</param>
    [MethodImpl(Lanes.Hot)]
    public bool Take(ReadOnlySpan<double> values, Strip weight, double tolerance)
    {
        double bend = BendTo(values);
        if (!(bend < LargestBend && bend * bend * Reweighing < tolerance))
        {
            return false;
        }

        Sum();
        (Strip mean, Strip shift) = (model.Mean, sum);
        Floats squares = default, largest = default;
        for (int tile = 0; tile < mean.Count; tile++)
        {
            mean[tile] += shift[tile];
            squares = Lanes.MulAdd(shift[tile] * weight[tile], shift[tile], squares);
            largest = Lanes.Max(Lanes.Where(Vector.GreaterThan(weight[tile], Floats.Zero), Vector.Abs(shift[tile])), largest);
        }

        Fall = Vector.Sum(squares);
        (change, way, count) = (change - Lanes.Least(-largest), way + Math.Sqrt(Fall), 0);
        bend = Math.Max(bend, change / Math.Abs(parameters.ContrastOf(0)));

        // The model is linear in the blur's square.
        (Strip byBlur, Floats scale) = (model.ColumnOf(ParameterLayout.Blur), Lanes.All(values[ParameterLayout.Blur] / Blur));
        for (int tile = 0; tile < byBlur.Count; tile++)
        {
            byBlur[tile] *= scale;
        }

        Blur = values[ParameterLayout.Blur];
        return bend < LargestBend && bend * bend * (Reweighing + way * way / 4) < tolerance;
    }

    [MethodImpl(Lanes.Hot)]
    private void Sum()
    {
        ReadOnlySpan<(int Index, double Step)> steps = planned.Take(count);
        Strip shift = sum;
        shift.Values.Clear();
        for (int i = 0; i < count; i += 2)
        {
            (Strip one, Strip other) = (model.ColumnOf(steps[i].Index), model.ColumnOf(steps[Math.Min(i + 1, count - 1)].Index));
            (Floats first, Floats second) = (Lanes.All(steps[i].Step), Lanes.All(i + 1 < count ? steps[i + 1].Step : 0));
            for (int tile = 0; tile < shift.Count; tile++)
            {
                shift[tile] = Lanes.MulAdd(one[tile], first, Lanes.MulAdd(other[tile], second, shift[tile]));
            }
        }
    }

    /// <summary>About the share by which the derivatives differ at some values from those last evaluated.</summary>
    private double BendTo(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<double> point = model.Point;
        Range optics = ParameterLayout.OpticsShape..parameters.Layout.Center(0);
        if (!parameters.Interior.HasEdge || !values[optics].SequenceEqual(point[optics]))
        {
            return double.PositiveInfinity;
        }

        double width = Quadrature.EdgeWidth(point[ParameterLayout.Blur]), wall = point[ParameterLayout.Wall];
        double bend = Math.Max(1.3 * Math.Abs(Quadrature.EdgeWidth(values[ParameterLayout.Blur]) / width - 1), Math.Abs(values[ParameterLayout.Fraction] - point[ParameterLayout.Fraction]));
        bend = wall > 0 ? Math.Max(bend, Math.Abs(values[ParameterLayout.Wall] - wall) / Math.Min(wall, width)) : bend;
        for (int member = 0; member < parameters.Layout.Members; member++)
        {
            int level = parameters.Layout.Foreground(member);
            Outline before = parameters.OutlineAt(point, member);
            double moved = parameters.OutlineAt(values, member).DistanceTo(before) / Math.Min(width, before.SemiMinorAxis);
            double brighter = (values[level] - values[ParameterLayout.Background]) / (point[level] - point[ParameterLayout.Background]) - 1;
            bend = Math.Max(bend, Math.Max(0.7 * moved, Math.Abs(brighter)));
        }

        return bend;
    }
}
