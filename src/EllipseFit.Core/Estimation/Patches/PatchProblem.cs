using System.Runtime.CompilerServices;
using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>The model and the likelihood of one patch, as the solver sees them.</summary>
internal sealed class PatchProblem : IScoringProblem
{
    private readonly FitParameters parameters;
    private readonly double[] trial;
    private readonly Band[] bands;
    private readonly PixelRegion area;
    private bool isAtCurrent;
    private bool isScored;

    public PatchProblem(Arena arena, Observation observation, NoiseModel noise, FitParameters parameters, Band[] bands, Surroundings surroundings)
    {
        (this.parameters, this.bands, area, trial) = (parameters, bands, observation.Area, new double[parameters.Values.Length]);
        Patch = new Patch(arena, observation, bands, noise.Scale);
        Model = new PatchModel(arena, Patch, observation.Setup, parameters.Anchors);
        surroundings.ApplyTo(Patch, Model);
        Likelihood = noise.Create(arena, Patch);
        Ceiling = (float)noise.Clipping.HighValue;
        (Contrast, Roughness) = (noise.Contrast, 0.5 + 1e-3 * Patch.Tiles * Lanes.Width);
    }

    public Patch Patch { get; }

    public PatchModel Model { get; }

    public PixelLikelihood Likelihood { get; }

    /// <summary>The working value past which pixels are clipped.</summary>
    public float Ceiling { get; }

    public int Size => parameters.Free.Count;

    public double Roughness { get; }

    /// <summary>Where misfit rules the residuals the true errors are several times the formal ones, and more steps buy nothing.</summary>
    public double Tolerance => 0.02 + (0.5 + 0.001 * Lanes.Width * Patch.Tiles) * Likelihood.Misfit;

    /// <summary>Whether each edge still lies well inside its band.</summary>
    public bool IsInRange
    {
        get
        {
            for (int member = 0; member < bands.Length; member++)
            {
                double reach = parameters.OutlineOf(member).DistanceTo(bands[member].Outline) + 2 * Quadrature.EdgeWidth(parameters.Blur);
                if (reach > bands[member].Outside)
                {
                    return false;
                }
            }

            return true;
        }
    }

    private double Contrast { get; }

    /// <summary>Makes the model's strips those of the current point, at the start or after a rejected trial.</summary>
    public void Restore()
    {
        if (!isAtCurrent)
        {
            Evaluate(parameters.Values);
            Likelihood.Evaluate(Model.Mean);
            (isAtCurrent, isScored) = (true, true);
        }
    }

    /// <summary>Says that pixels have been left out or taken back in.</summary>
    public void Invalidate() => isScored = false;

    [MethodImpl(Lanes.Hot)]
    public double Linearize(Span<double> information, Span<double> gradient, Span<double> lowest, Span<double> highest)
    {
        if (!isAtCurrent)
        {
            Evaluate(parameters.Values);
            (isAtCurrent, isScored) = (true, false);
        }

        double cost = Likelihood.Adapt(Model, isScored);
        isScored = true;
        Accumulate(information, gradient);
        parameters.GetStepLimits(lowest, highest);
        return cost + parameters.PriorCost(parameters.Values);
    }

    /// <summary>The information and gradient of the free parameters, from the strips as they stand.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Accumulate(Span<double> information, Span<double> gradient)
    {
        Span<Strip> columns = stackalloc Strip[Size];
        for (int i = 0; i < columns.Length; i++)
        {
            int index = parameters.Free[i];
            columns[i] = Model.Columns[index];
            if (Model.Layout.SlopeOwner(index) is int member)
            {
                Model.DifferentiateSlopes(index - 1, member);
            }
        }

        NormalEquations.Accumulate(columns, Likelihood.Score, Likelihood.Weight, information, gradient);
        parameters.AddPriors(information, gradient);
    }

    public double Try(ReadOnlySpan<double> step)
    {
        if (!parameters.Advance(step, trial, area))
        {
            return double.PositiveInfinity;
        }

        isAtCurrent = false;
        Evaluate(trial);
        return Likelihood.Evaluate(Model.Mean) + parameters.PriorCost(trial);
    }

    public void Accept()
    {
        trial.CopyTo(parameters.Values, 0);
        (isAtCurrent, isScored) = (true, true);
    }

    public void Finish(ReadOnlySpan<double> step)
    {
        if (parameters.Advance(step, trial, area))
        {
            trial.CopyTo(parameters.Values, 0);
        }
    }

    private void Evaluate(ReadOnlySpan<double> values)
    {
        // The quadrature's error need only hide under the noise.
        Quadrature rule = new(Math.Clamp(0.05 * Likelihood.LeastNoise / Contrast, 2e-6, 2e-3));
        Model.Evaluate(values, rule);
    }
}
