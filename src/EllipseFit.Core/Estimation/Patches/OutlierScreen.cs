using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation;

/// <summary>
/// Leaves out the pixels that the model cannot explain, with a margin for their fainter rims. A robust fit screens all
/// pixels. Any other screens only the background, where clutter says nothing about the ellipse's shape.
/// </summary>
internal sealed unsafe class OutlierScreen(Arena arena, PatchProblem problem, bool isRobust)
{
    // In standard deviations: noise passes this in one pixel of a hundred thousand.
    private const float AboveNoise = 4.4f;

    // As shares of the contrast, round by round: a start is rough, and no real image follows the model to the last few percent.
    private static readonly float[] RobustBars = [0.45f, 0.25f, 0.12f, 0.07f, 0.07f];
    private static readonly float[] ClutterBars = [0.15f, 0.15f];

    private readonly Strip precision = problem.Likelihood.Precision;
    private Strip? all;
    private int round;

    /// <summary>Of the pixels, as last screened.</summary>
    public double OutlierShare { get; private set; }

    /// <summary>Screens by the residuals as they stand. False once another round would change nothing that matters.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Update(double contrast, double edgeWidth)
    {
        float[] bars = isRobust ? RobustBars : ClutterBars;
        Patch patch = problem.Patch;
        float bar = round < bars.Length ? (float)(bars[round++] * Math.Abs(contrast)) : 0;
        if (bar == 0 || (all is null && !isRobust && !AnyPast(bar)))
        {
            return false;
        }

        if (all is null)
        {
            patch.Use.Values.CopyTo((all = arena.RentStrip(patch.Tiles)).Value.Values);
        }

        using Arena.Scope scope = arena.Open();
        Strip outliers = Mark(all.Value, bar);
        for (int i = 0; i < 1 + (int)Math.Min(1.5 * edgeWidth, 4); i++)
        {
            outliers = SumWithNeighbors(outliers);
        }

        Floats changed = default, screened = default;
        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            Floats use = Lanes.Where(Vector.Equals(outliers[tile], Floats.Zero) | ~IsScreened(tile), all.Value[tile]);
            changed += Vector.Abs(use - patch.Use[tile]);
            screened += all.Value[tile] - use;
            patch.Use[tile] = use;
        }

        OutlierShare = Vector.Sum(screened) / (Vector.Sum(screened) + patch.CountUsed());
        problem.Invalidate();
        return Vector.Sum(changed) > 0 || (isRobust && round < bars.Length - 1);
    }

    /// <summary>Leaves out the edge beside the clutter too, where its light reaches. That hides the shape, so the shape must be judged first.</summary>
    public void Widen(double edgeWidth)
    {
        using Arena.Scope scope = arena.Open();
        (Strip use, Strip outliers) = (problem.Patch.Use, arena.RentStrip(problem.Patch.Tiles));
        for (int tile = 0; tile < use.Count; tile++)
        {
            outliers[tile] = all!.Value[tile] - use[tile];
        }

        for (int i = 0; i < 1 + (int)Math.Min(3.5 * edgeWidth, 12); i++)
        {
            outliers = SumWithNeighbors(outliers);
        }

        for (int tile = 0; tile < use.Count; tile++)
        {
            use[tile] = Lanes.Where(Vector.Equals(outliers[tile], Floats.Zero), use[tile]);
        }

        problem.Invalidate();
    }

    [MethodImpl(Lanes.Inline)]
    private Floats Miss(int tile) => Vector.Abs(Residual(tile));

    [MethodImpl(Lanes.Inline)]
    private Floats Residual(int tile) => problem.Patch.Data[tile] - Lanes.Min(problem.Model.Mean[tile], new Floats(problem.Ceiling));

    [MethodImpl(Lanes.Inline)]
    private Vector<int> IsScreened(int tile) => isRobust ? Vector<int>.AllBitsSet : Vector.GreaterThan(problem.Model.Open[tile], new Floats(0.97f));

    [MethodImpl(Lanes.Hot)]
    private bool AnyPast(float bar)
    {
        Vector<int> any = default;
        for (int tile = 0; tile < problem.Patch.Tiles; tile++)
        {
            Floats miss = Miss(tile) * problem.Patch.Use[tile];
            any |= IsScreened(tile) & Vector.GreaterThan(miss, new Floats(bar)) & Vector.GreaterThan(miss * miss * precision[tile], new Floats(4));
        }

        return any != default;
    }

    [MethodImpl(Lanes.Hot)]
    private Strip Mark(Strip candidates, float bar)
    {
        // Glints and dust are wider than a pixel, so five pixels together show a fainter one than each alone.
        Strip scores = arena.RentStrip(candidates.Count);
        for (int tile = 0; tile < scores.Count; tile++)
        {
            scores[tile] = candidates[tile] * Residual(tile) * Vector.SquareRoot(precision[tile] * 0.2f);
        }

        scores = SumWithNeighbors(scores);
        for (int tile = 0; tile < scores.Count; tile++)
        {
            scores[tile] = Vector.Abs(scores[tile]);
        }

        // What the ellipse shows all round, such as the ring of a sharpened photograph, is no outlier, however plain its background.
        float limit = Math.Max(Limit(scores, candidates, isOnEllipse: false), isRobust ? Limit(scores, candidates, isOnEllipse: true) : 0);
        for (int tile = 0; tile < scores.Count; tile++)
        {
            scores[tile] = Lanes.Where(IsScreened(tile) & Vector.GreaterThan(scores[tile], new Floats(limit)) & Vector.GreaterThan(Miss(tile), new Floats(bar)), candidates[tile]);
        }

        return scores;
    }

    /// <summary>The outliers have swollen the noise's estimate, so it is scaled anew by the residuals that are not among them.</summary>
    [MethodImpl(Lanes.Hot)]
    private float Limit(Strip scores, Strip candidates, bool isOnEllipse)
    {
        float limit = float.MaxValue;
        for (int pass = 0; pass < 4; pass++)
        {
            Floats sum = default, count = default;
            for (int tile = 0; tile < scores.Count; tile++)
            {
                Floats use = Lanes.Where(Vector.LessThan(scores[tile], new Floats(0.7f * limit)), candidates[tile]);
                use = isOnEllipse ? Lanes.Where(Vector.LessThan(problem.Model.Open[tile], new Floats(0.9f)), use) : use;
                (sum, count) = (Lanes.MulAdd(scores[tile], use, sum), count + use);
            }

            limit = Math.Max(AboveNoise * 1.27f * Vector.Sum(sum) / (Vector.Sum(count) + 1e-9f), problem.Likelihood.IsKnown ? AboveNoise + 1 : 1e-6f);
        }

        return limit;
    }

    /// <summary>Adds the four neighbours to each pixel.</summary>
    [MethodImpl(Lanes.Hot)]
    private Strip SumWithNeighbors(Strip values)
    {
        Strip sums = arena.RentStrip(values.Count);
        for (int tile = 0; tile < values.Count; tile++)
        {
            float* at = (float*)(values.Start + tile);
            Floats left = tile > 0 ? Vector.Load(at - 1) : values[tile];
            sums[tile] = values[tile] + left + Vector.Load(at + 1) + values.Start[problem.Patch.Grid.Below(tile)];
        }

        for (int tile = 0; tile < values.Count; tile++)
        {
            sums.Start[problem.Patch.Grid.Below(tile)] += values[tile];
        }

        sums.Start[values.Count] = Floats.Zero;
        return sums;
    }
}
