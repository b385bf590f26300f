using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Robust;

/// <summary>Fits one object whose edge may be partly covered, and whose surroundings may be anything.</summary>
internal sealed class RobustFit(SearchedFrame frame)
{
    // Up to this scatter over its contrast, one background level describes an ellipse's surroundings.
    private const double EvenScatter = 0.1;

    private readonly ProposalFit fit = new(frame);
    private readonly Pyramid pyramid = frame.Input.Pyramid;

    private FitSetup Setup => frame.Input.Setup;

    /// <summary>A glint can outshine the thing that it lies on, and even hide it from the search, so size counts for most.</summary>
    public Solution? Largest()
    {
        static double Weight(Blob blob) => Math.Sqrt(blob.Edge.Contrast) * blob.Outline.Area;
        Blob? largest = frame.Wanted.MaxBy(Weight);
        BlobTracer tracer = new(pyramid);
        IEnumerable<Blob> hidden = frame.Input.Seeds.Where(seed => seed.Level >= 2 && seed.Radius > largest?.Outline.Radius).OrderByDescending(seed => seed.Strength).Take(3)
            .Select(seed => tracer.Trace(Outline.Circle(seed.X, seed.Y, seed.Radius), seed.Sign, seed.Radius / 6)).OfType<Blob>()
            .Where(blob => blob.Edge.Support > 0.6 && Weight(blob) > 2 * Weight(largest!));
        return hidden.Select(blob => fit.Of(blob)).FirstOrDefault(solution => solution is { ResidualsAreNoise: true, Estimate.IsUsable: true })
            ?? (largest is null ? null : Near(largest.Outline, largest));
    }

    /// <summary>Where the nearest blob does not simply fit, settles on the outline that most of the edge agrees on, and fits that.</summary>
    public Solution? Near(Outline rough, Blob? nearest)
    {
        if (nearest?.Contour is not Contour contour)
        {
            return ByConsensus(rough, nearest);
        }

        // An ellipse that departs from an exact arc has settled between it and what covers the rest.
        Solution traced = fit.Of(nearest);
        return !traced.Estimate.IsUsable && ByConsensus(rough, nearest) is Solution agreed && (agreed.Estimate.IsUsable || !traced.Estimate.HasSize)
            && !(contour is { IsExact: true, Gaps.Count: > 0 } && agreed.Answer.Outline.DistanceTo(traced.Answer.Outline) > traced.Answer.EdgeWidth)
            ? agreed
            : traced;
    }

    private Solution? ByConsensus(Outline rough, Blob? nearest)
    {
        bool IsEven(Blob blob) => blob.Edge.Support > 0.55 && blob.Edge.Scatter < Math.Max(EvenScatter * blob.Edge.Contrast, 2 * blob.Edge.Noise);
        if (nearest is not null && IsEven(nearest) && fit.Of(nearest) is { ResidualsAreNoise: true, Estimate.IsEllipse: true } plain)
        {
            return plain;
        }

        int[] signs = Setup.Sign == 0 ? [1, -1] : [Setup.Sign];
        (Consensus consensus, int sign) = signs.Select(sign => (Consensus.Near(pyramid, rough, sign), sign)).MaxBy(pair => pair.Item1.Evidence);
        Blob? traced = new BlobTracer(pyramid).Trace(consensus.Outline, sign, 0.02 * consensus.Outline.Radius);
        if (traced is not null && Uncovering.Near(frame.Input, traced.ToParameters(Setup) with { Outline = consensus.Outline }) is Solution uncovered)
        {
            return uncovered;
        }

        return traced is not null && IsEven(traced)
            && fit.Of(traced) is { Estimate: { IsEllipse: true, ReducedChiSquare: < Uncovering.EvenChiSquare } } even
            && even.Answer.Outline.DistanceTo(consensus.Outline) < 0.15 * even.Answer.Outline.Radius + 1
            ? even
            : consensus.FitTextured(frame.Input.Observation, pyramid, sign, frame.Input.Cancellation);
    }
}
