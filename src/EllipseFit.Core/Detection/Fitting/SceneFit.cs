using EllipseFit.Detection.Crowds;
using EllipseFit.Detection.Robust;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Fits all of a frame's proposals: the plain ones together, then those that need their contour, then edges that lie close inside others, then crowds.</summary>
internal sealed class SceneFit(Observation observation, int threads, CancellationToken cancellation)
{
    public Solution[] Run(SearchedFrame frame)
    {
        Mottles mottles = new(frame.Input, frame.Blobs);
        (FitSetup setup, List<Blob> blobs, Workers workers) = (observation.Setup, mottles.Others, new(threads, cancellation));
        Blob[] traced = [.. blobs.Where(blob => blob.Contour is not null).OrderBy(ContourFit.IsNeededBy)];
        List<ObjectParameters> starts = frame.Blobs.Count > 0
            ? Merger.ToStarts(observation, blobs.FindAll(blob => blob.Contour is null), workers)
            : [.. new ProposalFit(frame).OfPlainStarts().Where(solution => solution.Estimate.IsUsable).Take(1).Select(solution => solution.Answer)];
        int first = starts.Count, plain = first + traced.Count(blob => !ContourFit.IsNeededBy(blob));
        starts.AddRange(traced.Select(blob => blob.ToParameters(setup)));

        FrameFit together = new(observation, threads, cancellation);
        Solution[] solutions = Array.ConvertAll(together.Run(starts[..plain]), solution => Uncovering.Of(frame.Input, solution));
        if (traced.Length > 0)
        {
            ProposalIndex index = new(observation.Area, blobs);
            ContourFit fit = new(observation, cancellation);
            Array.Resize(ref solutions, starts.Count);

            // The largest take longest, and so go first.
            int[] order = [.. Enumerable.Range(first, traced.Length).OrderByDescending(own => starts[own].Outline.Area)];
            workers.For(order.Length, place =>
            {
                int own = order[place];
                solutions[own] = fit.Improve(traced[own - first], own < plain ? solutions[own] : null, index.Near(traced[own - first]), mayGiveUp: true);
            });
        }

        return new CrowdFit(frame.Input, frame.Blobs, mottles, together).Complete([.. new NestedFit(observation, cancellation).Refine(solutions, starts, workers)]);
    }
}
