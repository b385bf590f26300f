using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>The model and the likelihood of one patch, as the solver sees them.</summary>
internal sealed class PatchProblem : IScoringProblem
{
    // As a share of the contrast. A developed photograph has been resampled, so a square pixel describes its edges no better than this.
    private const double DevelopedRipple = 0.05;

    // In χ² for each pixel.
    private const double NegligibleFall = 0.01;

    private readonly FitParameters parameters;
    private readonly Band[] bands;
    private readonly PixelRegion area;
    private readonly Glide glide;
    private ArenaArray<double> trial, sums;
    private Quadrature rule;

    // Of the pixels, as last scored.
    private double cost;

    // How many rows of the sums hold for the strips as they stand.
    private int summed;
    private bool isAtCurrent;
    private bool isScored;

    // Whether the weights are those that the strips call for, although no sums are made of them yet.
    private bool isAdapted;

    public PatchProblem(Arena arena, Observation observation, NoiseModel noise, FitParameters parameters, Band[] bands, Surroundings surroundings, int thinning = 1)
    {
        (this.parameters, this.bands, area, trial, sums) = (parameters, bands, observation.Area, new(arena), new(arena));
        Patch = new Patch(arena, observation, bands, noise.Scale, thinning);
        Model = new PatchModel(arena, Patch, parameters);
        surroundings.ApplyTo(Patch, Model, parameters.Setup.IsDeveloped ? DevelopedRipple : 0);
        Likelihood = noise.Create(arena, Patch);
        glide = new(arena, parameters, Model);
        Ceiling = (float)noise.Clipping.HighValue;
        (Contrast, Roughness) = (noise.Contrast, 0.5 + 1e-3 * Patch.Tiles * Lanes.Width);
    }

    public Patch Patch { get; }

    public PatchModel Model { get; }

    public PixelLikelihood Likelihood { get; }

    /// <summary>The working value past which pixels are clipped.</summary>
    public float Ceiling { get; }

    public bool IsCostRough { get; private set; }

    public int Size => parameters.Free.Count;

    public double Roughness { get; }

    /// <summary>Where misfit rules the residuals, or a camera's curve is in doubt, the true errors are several times the formal ones, and more steps buy nothing.</summary>
    /// <remarks>A clipped level creeps to its answer as the noise is learnt anew, so there a short step does not mean that little is left.</remarks>
    public double Tolerance => (parameters.Setup.IsDeveloped ? 0.5 : 0.02) + (0.5 + (Likelihood.HasSaturated ? 0 : 0.001 * Lanes.Width * Patch.Tiles)) * Likelihood.Misfit;

    /// <summary>Whether each edge still lies well inside its band.</summary>
    public bool IsInRange
    {
        get
        {
            for (int member = 0; member < bands.Length; member++)
            {
                double reach = parameters.OutlineOf(member).DistanceTo(bands[member].Outline) + 2 * Quadrature.EdgeWidth(parameters.Blur) + parameters.Values[ParameterLayout.Wall] / 2;
                if (reach > bands[member].Outside)
                {
                    return false;
                }
            }

            return true;
        }
    }

    private double Contrast { get; }

    private Span<double> Trial => trial.Take(parameters.Count);

    /// <summary>Makes the model's strips those of the current point, at the start or after a rejected trial.</summary>
    public void Restore()
    {
        if (!isAtCurrent)
        {
            Evaluate(parameters.Values, WantedRule());
            Likelihood.Evaluate(Model.Mean);
            (isAtCurrent, isScored) = (true, true);
        }
    }

    /// <summary>Says that pixels have been left out or taken back in, or that other parameters are free.</summary>
    public void Invalidate() => (isScored, isAdapted, summed) = (false, false, 0);

    /// <summary>Brings the model and the weights to the current point.</summary>
    public void Adapt()
    {
        if (!isAtCurrent || glide.HasStep)
        {
            MoveTo(parameters.Values);
            (isAtCurrent, isScored) = (true, false);
        }

        if (!isScored || (summed < Size && !isAdapted))
        {
            (cost, isScored, isAdapted, summed) = (Likelihood.Adapt(Model, isScored), true, true, 0);
        }
    }

    [MethodImpl(Lanes.Warm)]
    public double Linearize(Span<double> information, Span<double> gradient, Span<double> lowest, Span<double> highest)
    {
        Adapt();
        isAdapted = false;
        IsCostRough = glide.HasMoved;
        ReadOnlySpan<int> free = CollectionsMarshal.AsSpan(parameters.Free);
        Accumulate(free, information, gradient, maySample: true);

        // The score test goes on from the last of these.
        information.CopyTo(sums.Take(Size * Size));
        summed = NormalEquations.IsSampled(Patch.Tiles, Size) ? 0 : Size;

        parameters.AddPriors(free, information, gradient);
        StepPath.GetLimits(parameters, lowest, highest);
        return cost + parameters.PriorCost(parameters.Values);
    }

    /// <summary>The pixels' information and gradient for the free parameters and some more, from the strips as they stand.</summary>
    /// <param name="maySample">Whether the information only steers a step.</param>
    [MethodImpl(Lanes.Warm)]
    public void Accumulate(ReadOnlySpan<int> indices, Span<double> information, Span<double> gradient, bool maySample = false)
    {
        Span<Strip> columns = stackalloc Strip[indices.Length];
        if (maySample && NormalEquations.IsSampled(Patch.Tiles, columns.Length))
        {
            Span<Strip> levers = stackalloc Strip[indices.Length];
            for (int i = 0; i < columns.Length; i++)
            {
                (columns[i], levers[i]) = Model.FactorsOf(indices[i]);
            }

            NormalEquations.Sample(columns, levers, Likelihood.Score, Likelihood.Weight, information, gradient);
            return;
        }

        for (int i = 0; i < columns.Length; i++)
        {
            columns[i] = Model.ColumnOf(indices[i]);
        }

        for (int i = 0; i < summed; i++)
        {
            sums.Take(summed * summed).Slice(i * summed, summed).CopyTo(information[(i * indices.Length)..]);
        }

        NormalEquations.Accumulate(columns, Likelihood.Score, Likelihood.Weight, information, gradient, summed);
    }

    public double Try(ReadOnlySpan<double> step)
    {
        if (!Advance(step))
        {
            return double.PositiveInfinity;
        }

        glide.Plan(step);
        MoveTo(Trial);
        isAtCurrent = false;
        return (cost = Likelihood.Evaluate(Model.Mean)) + parameters.PriorCost(Trial);
    }

    public void Accept()
    {
        Trial.CopyTo(parameters.Values);
        (isAtCurrent, isScored) = (true, true);
    }

    public void Finish(ReadOnlySpan<double> step)
    {
        if (Advance(step))
        {
            glide.Plan(step);
            Trial.CopyTo(parameters.Values);
        }
    }

    private bool Advance(ReadOnlySpan<double> step) => StepPath.Advance(parameters, step, Trial, area) && PointSpread.Exists(Trial[ParameterLayout.Blur..]);

    /// <summary>Takes the model along the step that is planned, to some values.</summary>
    private void MoveTo(ReadOnlySpan<double> values)
    {
        (Quadrature wanted, double blur) = (WantedRule(), glide.Blur);
        if (!(isAtCurrent && wanted.Tolerance > 0.5 * rule.Tolerance && wanted.Ripple > 0.5 * rule.Ripple && glide.Take(values, Likelihood.Weight, Tolerance)))
        {
            Evaluate(values, wanted);
            return;
        }

        // A step that takes next to nothing from the residuals leaves the noise, and so the matrix, as they were.
        summed = Likelihood.HoldsWeights && glide.Fall < NegligibleFall * Lanes.Width * Patch.Tiles ? summed : 0;
        Span<double> matrix = sums.Take(summed * summed);
        for (int i = 0; i < summed && parameters.Free[0] == ParameterLayout.Blur; i++)
        {
            matrix[i] *= glide.Blur / blur;
            matrix[i * summed] *= glide.Blur / blur;
        }
    }

    private void Evaluate(ReadOnlySpan<double> values, Quadrature wanted)
    {
        // A new rule makes the cost jump, so a small change is not worth one.
        (rule, summed) = (wanted.Tolerance / rule.Tolerance is > 0.7 and < 1.5 && wanted.Ripple / rule.Ripple is > 0.7 and < 1.5 ? rule : wanted, 0);
        Model.Evaluate(values, rule);
        glide.Restart();
    }

    // A kernel's error need only hide under the noise. Where that is misfit, which the errors count in full, it may be larger.
    private Quadrature WantedRule()
    {
        double hidden = 0.05 * Likelihood.LeastNoise / Contrast, tolerance = Math.Clamp(hidden, 2e-6, 2e-3);
        double ripple = parameters.Setup.IsDeveloped ? DevelopedRipple : tolerance * (5 + 5 * Likelihood.Misfit);
        return new(Math.Max(Math.Clamp(ripple / 10, tolerance, 2e-3), Math.Min(hidden, 1e-2) * Likelihood.Misfit)) { Ripple = ripple };
    }
}
