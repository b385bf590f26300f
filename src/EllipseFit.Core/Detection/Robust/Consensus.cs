using System.Runtime.InteropServices;
using EllipseFit.Detection.Search;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Detection.Robust;

/// <summary>The ellipse near a rough one that most of the edge agrees on, found by random sampling with a fixed seed.</summary>
/// <param name="Evidence">Its mean <see cref="EdgeEvidence"/>.</param>
/// <param name="Rival">That of the best ellipse that is clearly another.</param>
internal readonly record struct Consensus(Outline Outline, double Evidence, double Rival)
{
    private const int Draws = 1500, Finalists = 6, PointsToDraw = 5;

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
