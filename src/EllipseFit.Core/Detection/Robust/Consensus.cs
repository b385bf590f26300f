using System.Runtime.InteropServices;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Uncertainty;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Robust;

/// <summary>The ellipse near a rough one that most of the edge agrees on, found by random sampling with a fixed seed.</summary>
/// <param name="Evidence">Its mean <see cref="EdgeEvidence"/>.</param>
/// <param name="Rival">That of the best ellipse that is clearly another.</param>
internal readonly record struct Consensus(Outline Outline, double Evidence, double Rival)
{
    private const int Draws = 1500, Finalists = 6, PointsToDraw = 5;

    // Fur, skin and noise offer ellipses with up to about this much evidence.
    private const double LeastEvidence = 0.4;

    private const double StrongestRival = 0.96;

    // As shares of the radius: how near the consensus comes to the edge, and how far off a fit has found another one.
    private const double Band = 0.11, LargestMove = 0.2;

    // Of the outline. A circle inside a hexagon leaves half of its edge outside.
    private const double LargestOverhang = 0.25;

    private static readonly Check Faint = new(
        "AmbiguousEdge", FitFlags.PoorFit, Trust.None, "how clearly the edge shows all round, from 0 to 1", "Give -Polarity and a closer -InitialEllipse, or mask what is in the way.");

    private static readonly Check Contested = Faint with { Measure = "the evidence for a clearly different ellipse, as a share of this one's" };

    private static readonly Outline UnitCircle = Outline.Circle(0, 0, 1);

    public static Consensus Near(Pyramid pyramid, Outline rough, int sign)
    {
        EdgeEvidence evidence = new(pyramid, rough, sign);
        Random random = RandomSource.For(0, 0);

        // The user's size is a hint: an ellipse of half or twice its area needs a quarter more evidence.
        double Score(Outline outline) => outline.IsValid ? evidence.Along(outline) * Math.Exp(-0.5 * Math.Pow(Math.Log(outline.Determinant), 2)) : 0;

        (Outline Outline, double Score)[] drawn = [.. Enumerable.Range(0, Draws).Select(_ => Draw(evidence, random)).Select(outline => (outline, Score(outline)))];
        Outline[] finalists = [.. drawn.OrderByDescending(pair => pair.Score).Take(Finalists).Select(pair => Climb(pair.Outline, Score, random)).OrderByDescending(Score)];
        Outline best = finalists[0];
        double rival = drawn.Select(pair => pair.Outline).Concat(finalists).Where(outline => outline.DistanceTo(best) > 0.45).Select(Score).DefaultIfEmpty().Max();
        return new(best.MappedBy(rough), evidence.Along(best), rival * evidence.Along(best) / Score(best));
    }

    /// <summary>Fits it with surroundings that may change along the outline, as a pupil's do between iris and lid. Null if it has no edge.</summary>
    public Solution? FitTextured(Observation observation, Pyramid pyramid, int sign, CancellationToken cancellation)
    {
        double width = Math.Max(1, 0.045 * Outline.Radius);
        Raster raster = pyramid.For(width);
        double LevelOn(Outline ring) => pyramid.Scale.ToLinear(
            Enumerable.Range(0, EdgeEvidence.Rays).Select(ray => EdgeEvidence.PointOn(ring, ray, 1)).Select(point => (double)raster.Sample(point.X, point.Y)).Median());
        ObjectParameters start = new(Outline, width, new(LevelOn(Outline.Grow(-Math.Min(2.5 * width, 0.6 * Outline.SemiMinorAxis)))), new(LevelOn(Outline.Grow(2.5 * width))))
        {
            Interior = Interior.Textured,
        };

        // Other edges lie close by, so the fit sees only the band that the consensus vouches for.
        double reach = Math.Max(2, Band * Outline.Radius);
        Outline hole = Outline.Grow(-reach);
        Surroundings band = new([], hole.IsValid ? [hole] : [], IsCluttered: false) { Enclosure = Outline.Grow(reach) };
        if (!(sign * start.Contrast > 0) || GroupFit.Run(observation, [start], band, cancellation)[0] is not { Estimate.Model: not null } fit)
        {
            return null;
        }

        double moved = fit.Answer.Outline.DistanceTo(observation.Setup.Shape.Nearest(Outline)) / Outline.Radius;
        return fit with
        {
            Estimate = Evidence < LeastEvidence ? fit.Estimate.Fail(Faint, Evidence, LeastEvidence)
                : Rival > StrongestRival * Evidence ? fit.Estimate.Fail(Contested, Rival / Evidence, StrongestRival)
                : moved > LargestMove ? fit.Estimate.Fail(SolverChecks.Wandered)
                : Overhang(observation, fit.Answer) is > LargestOverhang and var share ? fit.Estimate.Fail(VisibilityChecks.Spill, share, LargestOverhang)
                : Corners.Judge(pyramid, fit),
        };
    }

    /// <summary>The share of the outline just outside which the object goes on, as a polygon's corners do, which a texture would take for its own.</summary>
    private static double Overhang(Observation observation, ObjectParameters answer)
    {
        (Outline near, Outline far) = (answer.Outline.Grow(Math.Max(answer.EdgeWidth, 0.7)), answer.Outline.Grow(3 * answer.EdgeWidth + 0.4 * answer.Outline.Radius));
        double Depth(Outline ring, int ray) => EdgeEvidence.PointOn(ring, ray, 1) is var (x, y) ? (answer.Foreground.Value - observation.Nearest(x, y)) / answer.Contrast : 0;
        double ground = Enumerable.Range(0, EdgeEvidence.Rays).Select(ray => Depth(far, ray)).Where(double.IsFinite).DefaultIfEmpty().Median();

        // Only on an even ground is a level that stays near the object's sure to be the object.
        return Enumerable.Range(0, EdgeEvidence.Rays).Average(ray => Math.Abs(Depth(far, ray) - ground) < 0.15 * ground && Depth(near, ray) < 0.5 * ground ? 1 : 0);
    }

    /// <summary>The ellipse through peaks on five rays that are spread around the outline.</summary>
    private static Outline Draw(EdgeEvidence evidence, Random random)
    {
        const int Room = 16;
        Span<float> xs = stackalloc float[Room], ys = stackalloc float[Room], weights = stackalloc float[Room];
        int first = random.Next(EdgeEvidence.Rays);
        for (int i = 0; i < PointsToDraw; i++)
        {
            int ray = (first + i * EdgeEvidence.Rays / PointsToDraw + random.Next(EdgeEvidence.Rays / 7)) % EdgeEvidence.Rays;
            (double x, double y) = EdgeEvidence.PointOn(UnitCircle, ray, evidence.Draw(ray, random));
            (xs[i], ys[i], weights[i]) = ((float)x, (float)y, 1);
        }

        return PointFit.Through(MemoryMarshal.Cast<float, Floats>(xs), MemoryMarshal.Cast<float, Floats>(ys), MemoryMarshal.Cast<float, Floats>(weights), UnitCircle, 1e-4) ?? UnitCircle;
    }

    private static Outline Climb(Outline outline, Func<Outline, double> score, Random random)
    {
        double best = score(outline);
        for (double reach = 0.05; reach > 0.004; reach *= 0.99)
        {
            double Nudge(double value) => Normal.Sample(random, value, reach);
            Outline trial = new(Nudge(outline.X), Nudge(outline.Y), Nudge(outline.Sxx), Nudge(outline.Sxy), Nudge(outline.Syy));
            double trialScore = score(trial);
            (outline, best) = trialScore > best ? (trial, trialScore) : (outline, best);
        }

        return outline;
    }
}
