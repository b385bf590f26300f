using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Estimation.Noise;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Estimation;

/// <summary>A look at a fit's residuals: what they show, and which held blocks they call for. It lives in the patch's arena.</summary>
internal sealed class Review
{
    // In squared errors, and as a share of the edge's χ²: a block that does less than both is left to widen the errors.
    private const double LeastShift = 0.5, LeastExplained = 0.1;

    // In squared errors. Every object of a photograph differs a little from its frame's optics, and only one that differs by this much gets its own.
    private const double LeastOwnShift = 16;

    // As a share of the contrast: a fainter texture or dome is printing, paper or glare on a flat object.
    private const double LeastTexture = 0.02, LeastFraction = 0.2;

    // Where a frame's objects have agreed on their optics and not on a dome, a fainter one is the way that this object's optics differ.
    private const double LeastOwnFraction = 0.45;

    // A wrong shape shows in the edge's waves more than in the levels beside it, and a texture the other way round.
    private const double TextureOverWaves = 1.5;

    // The waves of the levels alone reach this share of its bar in 99 textures of 100.
    private const double LeastOfTexture = 0.4;

    // A χ² that neither noise nor its correlation between pixels gives.
    private const double ClearShading = 100;

    // Between neighbouring pixels of what a block explains.
    private const double BlockCorrelation = 0.8;

    // In pixels, for a sharp edge: a smaller object has no room for a texture.
    private const double LeastTexturedRadius = 5;

    private readonly FitParameters parameters;
    private readonly PatchProblem problem;
    private readonly FrameOptics? frame;
    private readonly double edgeSquares;

    /// <param name="scrutiny">Null to go by the residuals.</param>
    public Review(FitParameters parameters, PatchProblem problem, NoiseModel noise, FrameOptics? frame, Scrutiny? scrutiny = null)
    {
        (this.parameters, this.problem, this.frame) = (parameters, problem, frame);
        (Edges, Residuals) = (new EdgeSurvey[parameters.Layout.Members], new ResidualSurvey[parameters.Layout.Members]);
        for (int member = 0; member < Edges.Length; member++)
        {
            Edges[member] = EdgeSurvey.Of(problem, member, parameters.OutlineOf(member));
            Residuals[member] = ResidualSurvey.Of(problem, member, parameters.ContrastOf(member), parameters.Setup.Background is not null);
            Misfit += ErrorScale.OfWaves(Edges[member], noise.IsEstimated) / Edges.Length;
            edgeSquares += Edges[member].Pixels * Edges[member].ChiSquare;
        }

        parameters.Black = HasGain ? parameters.Black : noise.BlackByNoise;
        bool isPlain = ErrorScale.ResidualsAreNoise(Edges[0], Residuals[0]) && PointSpread.IsPlain(parameters.OpticsShape) && !HasGain;
        Run(scrutiny ?? (isPlain ? Scrutiny.Usual : MayBeTextured() ? Scrutiny.Closest : Scrutiny.Close));
        if (scrutiny is null && isPlain && Array.Exists(Test.Scores, static score => score.Belief > 0.9))
        {
            Run(Scrutiny.Close);
        }
    }

    public EdgeSurvey[] Edges { get; }

    public ResidualSurvey[] Residuals { get; }

    /// <summary>By how much the pixels' information was discounted for the test, since no block explains the edge's waves.</summary>
    public double Misfit { get; }

    /// <summary>The same with the correlated noise that no block explains: how much less the scores mean than on white noise.</summary>
    public double Discount { get; private set; }

    public ScoreTest Test { get; private set; } = null!;

    /// <summary>The parameter of each of the test's rows.</summary>
    public int[] Indices { get; private set; } = [];

    public bool HasGain => parameters.Fields.Exists(block => block.Field.RoleOf(0) == FieldRole.Gain && parameters.IsFree(block.First));

    /// <summary>The share of the way to the rival tone curve that the errors will count, as far as is known yet.</summary>
    public double ToneDoubt => parameters.Setup.Tone.IsDeclared ? ToneChoice.CameraContrast : frame?.ToneDoubt ?? 0;

    /// <summary>Whether a block that is called for is worth another solve.</summary>
    /// <param name="moved">How far it would move the outline, in squared errors.</param>
    /// <param name="explained">The share of the edge's χ² that it would explain.</param>
    /// <param name="discount">Where other misfit sets the errors, explaining more would not narrow them, and the step itself is less sure.</param>
    public static bool Matters(double moved, double explained, double discount) => discount < 2 ? moved > LeastShift || explained > LeastExplained : moved > 2 * LeastShift;

    /// <summary>Whether a block must wait until the frame has settled what its objects share.</summary>
    public bool MustWait(Block block) => frame is { IsSettled: false } && (parameters.Layout.IsOpticsShape(block.First) || block.First == ParameterLayout.Fraction);

    /// <summary>The blocks to free next. An interior goes alone, since the others may only have stood in for it.</summary>
    /// <param name="moved">For each score, the most that it would move any member, in squared errors.</param>
    /// <param name="isEllipse">False where the shape is plainly wrong, unless the light around it is to blame.</param>
    public List<BlockScore> Calls(ReadOnlySpan<double> moved, bool isEllipse)
    {
        (List<BlockScore> calls, BlockScore? interior) = ([], null);
        double leastFraction = frame is { IsSettled: true } && !PointSpread.IsPlain(frame.Shape) ? LeastOwnFraction : LeastFraction;
        for (int i = 0; i < moved.Length; i++)
        {
            BlockScore score = Test.Scores[i];
            bool isField = score.Block.First >= parameters.Layout.Count;
            if (!score.Block.MayBeFreed || !(isEllipse || isField))
            {
                continue;
            }

            if (score.Block.Interior is not null && (isField ? IsTexture(score) : score.IsCalled && Test.StepOf(score.Row).Value > leastFraction))
            {
                interior = interior?.ChiSquare > score.ChiSquare - score.Block.Size ? interior : score;
            }
            else if (score.Block.Interior is null && ((score.IsCalled && IsWorthFreeing(score, moved[i])) || IsClippedShading(score)))
            {
                calls.Add(score);
            }
        }

        return interior is BlockScore best ? [best] : calls;
    }

    /// <summary>The χ² of the edges' pixels, as the test counts it.</summary>
    public double EdgeChiSquare => edgeSquares / Misfit;

    /// <summary>The χ² that a texture must explain.</summary>
    private double TextureBar =>
        Math.Max(TextureOverWaves * Edges[0].WaveChiSquare, Math.Max(0.3 * Residuals[0].Correlation * Residuals[0].ChiSquare, 4 * LeastTexture * LeastTexture * Residuals[0].Signal));

    private bool IsWorthFreeing(BlockScore score, double moved) => frame is not null && parameters.Layout.IsOpticsShape(score.Block.First)
        ? moved > LeastOwnShift || Matters(0, score.ChiSquare / EdgeChiSquare / 3, ToneDoubt > 0 ? double.PositiveInfinity : Discount)
        : Matters(moved, score.ChiSquare / EdgeChiSquare, ToneDoubt > 0 ? double.PositiveInfinity : Discount);

    /// <summary>Behind a clipped level, shading shows only in how steep the edge is, which the waves of a whole edge do not mimic. It moves a backlit part's centre.</summary>
    private bool IsClippedShading(BlockScore score) =>
        score.Block.Name == nameof(Lighting.Shading) && problem.Likelihood.HasSaturated && Discount > 2 && score.ChiSquare * Misfit > ClearShading
        && problem.Patch.Grid.Window.Contains(parameters.OutlineOf(0).Bounds(0));

    private bool MayBeTextured() =>
        parameters.Interior == Interior.Flat && parameters.Layout.Members == 1 && parameters.OutlineOf(0).SemiMinorAxis > LeastTexturedRadius * Math.Max(1, 0.6 * parameters.Blur)
        && Residuals[0].Unexplained > LeastTexture && Residuals[0].Correlation * Residuals[0].ChiSquare > TextureOverWaves * Edges[0].WaveChiSquare
        && !(LevelWaves.Explained(problem, parameters.Frame) < LeastOfTexture * TextureBar);

    /// <summary>A texture makes waves itself, so its χ² is taken before they have discounted it.</summary>
    private bool IsTexture(BlockScore score) => score.ChiSquare * Misfit - score.Block.Size > Math.Max(TextureBar, 2 * score.Block.Size);

    [MethodImpl(Lanes.Warm)]
    private void Run(Scrutiny scrutiny)
    {
        List<Block> held = HeldBlocks.Of(parameters, frame, scrutiny);
        int free = parameters.Free.Count, size = free;
        foreach (Block block in held)
        {
            size += block.Size;
        }

        Indices = new int[size];
        parameters.Free.CopyTo(Indices);
        int row = free;
        foreach (Block block in held)
        {
            for (int i = 0; i < block.Size; i++)
            {
                Indices[row++] = block.First + i;
            }

            if (block is { First: ParameterLayout.Fraction, Interior: Interior interior })
            {
                problem.Model.Probe(interior);
            }
        }

        Span<double> sums = Arena.Current.RentSpan<double>(size * (size + 1));
        Span<double> information = sums[..(size * size)], gradient = sums[(size * size)..];
        problem.Accumulate(Indices, information, gradient);
        for (int i = 0; Misfit != 1 && i < sums.Length; i++)
        {
            sums[i] /= Misfit;
        }

        parameters.AddPriors(Indices, information, gradient);
        Test = new(Arena.Current, information, gradient, free, CollectionsMarshal.AsSpan(held));

        // What the blocks would explain is smooth itself, so only the correlation that they would leave speaks against them.
        (ResidualSurvey residuals, double explained) = (Residuals[0], 0);
        foreach (BlockScore score in Test.Scores)
        {
            explained += Math.Max(score.ChiSquare * Misfit - score.Block.Size, 0);
        }

        double left = Math.Max(residuals.Correlation * residuals.ChiSquare - BlockCorrelation * explained, 0) / Math.Max(residuals.ChiSquare - explained, 0.1 * residuals.ChiSquare);
        residuals = residuals with { Correlation = left, CorrelationScore = residuals.CorrelationScore * left / residuals.Correlation };
        Discount = Math.Max(Misfit, left > 0 ? ErrorScale.OfCorrelation(residuals, Quadrature.EdgeWidth(parameters.Blur)) : 1);
        foreach (ref BlockScore score in Discount > Misfit ? Test.Scores.AsSpan() : [])
        {
            score = BlockScore.Of(score.Block, score.Row, score.ChiSquare, Discount / Misfit);
        }
    }
}
