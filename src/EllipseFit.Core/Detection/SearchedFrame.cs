using EllipseFit.Detection.Robust;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Part of a frame with its blobs found, from which one is picked and fitted. It lives in the thread's arena.</summary>
internal sealed class SearchedFrame
{
    // An ellipse is preferred to a more prominent thing that is none, unless it is a speck beside that thing.
    private const double LeastProminence = 0.1;

    private const int MostAttempts = 8;

    // Up to these, one background level describes an ellipse's surroundings: their scatter over its contrast, and the fit's χ².
    private const double EvenScatter = 0.1, EvenChiSquare = 12;

    // A smaller ellipse has too few pixels on its edge to tell a lid from noise.
    private const double LeastCoveredRadius = 4;

    private readonly Observation observation;
    private readonly CancellationToken cancellation;
    private readonly Pyramid pyramid;
    private readonly List<Seed> seeds;
    private readonly WallSearch? walls;

    public SearchedFrame(Observation observation, PixelRegion area, CancellationToken cancellation)
    {
        (this.observation, this.cancellation) = (observation, cancellation);
        pyramid = new Pyramid(Arena.Current, observation, area);
        seeds = Seeds.Find(pyramid, Setup.Sign, cancellation);
        SearchInput input = new(observation, pyramid, seeds, SizeRange.Any, cancellation);
        (Blobs, walls) = (ProposalSources.Run(input), WallSearch.For(input));
    }

    public List<Blob> Blobs { get; }

    private FitSetup Setup => observation.Setup;

    /// <param name="lone">A fit that was already made of the frame as one ellipse.</param>
    public Solution? FitMostProminent(Solution? lone)
    {
        if (Setup.Robust && LargestRobustly() is { Estimate.IsUsable: true } robust)
        {
            return robust;
        }

        Blob[] ranked = [.. Blobs.OrderByDescending(blob => blob.Prominence).Take(MostAttempts)];
        double most = ranked.Length == 0 ? 0 : Math.Min(3 * seeds.Max(seed => seed.Strength * seed.Radius), 4 * ranked[0].Prominence);

        // Noise can break a faint thing into pieces that each pass for an ellipse, so the whole is tried before them.
        IEnumerable<Solution> whole = ranked.Length > 1 && ranked[0].IsFaint(Setup)
            ? PlainFits().Take(1).Where(fit => fit is { ResidualsAreNoise: true, HasOutliers: false } && fit.Answer.Outline.Grow(fit.Answer.Blur).ShareOf(ranked[0].Outline, 0.3) > 0.5)
            : [];

        // The search is built to pass over texture, so a lone faint or misshapen thing gets a plainer second look.
        Solution? first = FirstEllipse(whole
            .Concat(ranked.Where(blob => blob.Prominence >= LeastProminence * most).Select(blob => FitAmongOthers(blob, lone)))
            .Concat(lone is null ? [] : [lone])
            .Concat(PlainFits()));

        // Something plainly stands out, although no ellipse would hold on to it.
        return first is null && seeds.Exists(seed => seed.Level > 0 && seed.Strength > 3 * pyramid.NoiseAt(seed.X, seed.Y))
            && PlainStarts.Of(pyramid, seeds, Setup).FirstOrDefault() is ObjectParameters rough
            ? new(Estimate.Rough(rough.Outline, observation), rough)
            : first;
    }

    public Solution? FitNear(Outline initial)
    {
        // The edges of a ring are no objects of their own.
        IEnumerable<Blob> starts = PointedStarts.Of(pyramid, initial, Blobs, Setup).Select(blob => blob.Wall > 0 ? blob : walls?.Near(blob.Outline, blob.Edge.Width) ?? blob);
        return Setup.Robust
            ? FitRobustly(initial, starts.FirstOrDefault())
            : FirstEllipse(starts.Select(blob => FitAmongOthers(blob, null)).Where(solution => PointedStarts.Match(initial, solution.Answer.Outline) > 0));
    }

    /// <summary>Fits of whatever stands out most, with no regard to the blobs.</summary>
    public IEnumerable<Solution> PlainFits() => PlainStarts.Of(pyramid, seeds, Setup).Select(FitAlone);

    /// <summary>The fit, unless it is a robust one that settled between an ellipse and what covers a side of it.</summary>
    public Solution Uncover(Solution solution) =>
        Setup.Robust && solution is { Estimate.Model: not null, Answer.Outline.SemiMinorAxis: > LeastCoveredRadius } && (solution.HasOutliers || !solution.ResidualsAreNoise)
        && FitUncovered(solution.Answer) is { ResidualsAreNoise: true, Estimate.IsUsable: true } uncovered
        && !(solution is { ResidualsAreNoise: true, Estimate.IsUsable: true } && uncovered.Answer.Outline.DistanceTo(solution.Answer.Outline) < 0.5 * solution.Answer.EdgeWidth)
            ? uncovered
            : solution;

    /// <summary>The first fit that found an ellipse, or else the first that found anything.</summary>
    private static Solution? FirstEllipse(IEnumerable<Solution> attempts)
    {
        Solution? flagged = null;
        foreach (Solution attempt in attempts)
        {
            Estimate estimate = attempt.Estimate;

            // A sliver among others may be the horn of something that is no ellipse.
            if (estimate.IsUsable || (estimate.IsEllipse && !estimate.Flags.HasFlag(FitFlags.Overlapping)))
            {
                return attempt;
            }

            flagged = estimate.Model is not null && (flagged is null || (flagged.Estimate.IsEllipse && !estimate.IsEllipse)) ? attempt : flagged;
        }

        return flagged;
    }

    private Solution FitAlone(ObjectParameters start) => Uncover(GroupFit.Run(observation, [start], Surroundings.Empty, cancellation)[0]);

    /// <summary>A glint can outshine the thing that it lies on, and even hide it from the search, so size counts for most.</summary>
    private Solution? LargestRobustly()
    {
        static double Weight(Blob blob) => Math.Sqrt(blob.Edge.Contrast) * blob.Outline.Area;
        Blob? largest = Blobs.MaxBy(Weight);
        BlobTracer tracer = new(pyramid);
        IEnumerable<Blob> hidden = seeds.Where(seed => seed.Level >= 2 && seed.Radius > largest?.Outline.Radius).OrderByDescending(seed => seed.Strength).Take(3)
            .Select(seed => tracer.Trace(Outline.Circle(seed.X, seed.Y, seed.Radius), seed.Sign, seed.Radius / 6)).OfType<Blob>()
            .Where(blob => blob.Edge.Support > 0.6 && Weight(blob) > 2 * Weight(largest!));
        return hidden.Select(blob => FitAmongOthers(blob, null)).FirstOrDefault(solution => solution is { ResidualsAreNoise: true, Estimate.IsUsable: true })
            ?? (largest is null ? null : FitRobustly(largest.Outline, largest));
    }

    /// <summary>Where the nearest blob does not simply fit, settles on the outline that most of the edge agrees on, and fits that.</summary>
    private Solution? FitRobustly(Outline rough, Blob? nearest)
    {
        bool IsEven(Blob blob) => blob.Edge.Support > 0.55 && blob.Edge.Scatter < Math.Max(EvenScatter * blob.Edge.Contrast, 2 * blob.Edge.Noise);
        if (nearest is not null && IsEven(nearest) && FitAmongOthers(nearest, null) is { ResidualsAreNoise: true, Estimate.IsEllipse: true } plain)
        {
            return plain;
        }

        int[] signs = Setup.Sign == 0 ? [1, -1] : [Setup.Sign];
        (Consensus consensus, int sign) = signs.Select(sign => (Consensus.Near(pyramid, rough, sign), sign)).MaxBy(pair => pair.Item1.Evidence);
        Blob? traced = new BlobTracer(pyramid).Trace(consensus.Outline, sign, 0.02 * consensus.Outline.Radius);
        if (traced is not null && FitUncovered(traced.ToParameters(Setup) with { Outline = consensus.Outline }) is Solution uncovered)
        {
            return uncovered;
        }

        return traced is not null && IsEven(traced)
            && FitAmongOthers(traced, null) is { Estimate: { IsEllipse: true, ReducedChiSquare: < EvenChiSquare } } even
            && even.Answer.Outline.DistanceTo(consensus.Outline) < 0.15 * even.Answer.Outline.Radius + 1
            ? even
            : consensus.FitTextured(observation, pyramid, sign, cancellation);
    }

    /// <summary>The fit of what shows of an ellipse that is covered from one side, or null if it is none.</summary>
    private Solution? FitUncovered(ObjectParameters rough) =>
        Occlusion.Near(pyramid, rough) is (Outline outline, Outline cover)
        && GroupFit.Run(observation, [rough with { Outline = outline, Size = null }], new([], [cover], IsCluttered: true), cancellation)[0]
            is { Estimate: { IsEllipse: true, ReducedChiSquare: < EvenChiSquare } } solution
            ? solution
            : null;

    /// <summary>Fits one blob, with those of the others whose light may reach it.</summary>
    /// <param name="alone">A fit that was already made with no neighbours, perhaps of this blob.</param>
    private Solution FitAmongOthers(Blob blob, Solution? alone)
    {
        if (!(alone is { Estimate.IsUsable: true } && alone.Answer.Outline.DistanceTo(blob.Outline) < 0.3 * blob.Outline.Radius))
        {
            alone = FitAlone(blob.ToParameters(Setup));
        }

        // Where one ellipse explains a faint thing, the other blobs on it were pieces that the noise broke off.
        Outline? whole = alone.Estimate.IsEllipse && (alone.ResidualsAreNoise || blob.IsFaint(Setup)) ? alone.Answer.Outline.Grow(alone.Answer.Blur) : null;
        bool IsCompany(Blob other) => other.Outline.GapTo(whole ?? blob.Outline) < 4 * (blob.Edge.Width + other.Edge.Width) + 4
            && !(whole?.RelativeRadius(other.Outline.X, other.Outline.Y) < 1 && (other.Sign == blob.Sign || alone.ResidualsAreNoise)) && !OverlapResolver.AreSame(blob, other);

        List<Blob> company = [blob, .. Blobs.Where(IsCompany)];
        if (company.Count == 1)
        {
            return alone;
        }

        List<ObjectParameters> starts = whole is null
            ? Merger.ToStarts(observation, company, cancellation)
            : [alone.Answer, .. company.Skip(1).Select(other => other.ToParameters(Setup))];
        return Uncover(new FrameFit(observation, 1, cancellation).Run(starts)[0]);
    }
}
