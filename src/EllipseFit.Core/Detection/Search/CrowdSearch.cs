using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>
/// A second look at the seeds that the search passed over. In a crowd a thing does not stand out and its neighbours mislead
/// the rays, but those neighbours also say what to look for.
/// </summary>
internal sealed class CrowdSearch(Pyramid pyramid, BlobTracer tracer, List<Blob> blobs)
{
    // In radii of a thing: how far off its like may lie.
    private const double Reach = 7;

    // Of its contrast: a thing's own seed is stronger than this.
    private const double LeastStrength = 0.1;

    // Each round reaches further into a part of the crowd that was missed whole.
    private const int MostRounds = 6;

    private readonly OutlineIndex index = new(pyramid.Area);
    private readonly List<int> near = [];

    /// <summary>Adds to the blobs.</summary>
    public void AddAt(List<Seed> seeds, Workers workers)
    {
        blobs.ForEach(blob => index.Add(blob.Outline.Bounds(1)));

        // Most seeds are far too weak or too coarse for any blob, which is quicker to see for each level than for each place.
        float[] weakest = workers.Map(2 * pyramid.Levels.Count, kind => WeakestFor(new(0, 0, kind / 2, 2 * (kind % 2) - 1, 0, 0, false)));
        List<Seed> waiting = workers.Where(seeds, seed => seed.Strength > weakest[2 * seed.Level + (seed.Sign + 1) / 2] && !IsTaken(seed));
        for ((int round, int known) = (0, 0); round < MostRounds && known < blobs.Count; round++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            known = blobs.Count;
            waiting.RemoveAll(Settle);
        }
    }

    /// <summary>Whether a blob gives seeds of this sign and scale, and is no grain of a texture.</summary>
    private static bool IsModel(Blob blob, Seed seed) =>
        blob.Sign == seed.Sign && blob.IsClean && blob.Edge.Contrast > 8 * blob.Edge.Scatter && seed.Radius / blob.Outline.SemiMinorAxis is > 0.45 and < 2;

    private static bool Resembles(Seed seed, Blob blob) =>
        seed.Strength > LeastStrength * blob.Edge.Contrast && seed.Sign * (seed.Value - blob.Edge.Outside) > 0.35 * blob.Edge.Contrast && IsModel(blob, seed);

    private static bool AreAlike(Blob model, Blob blob) =>
        blob.Edge.Contrast / model.Edge.Contrast is > 0.5 and < 2
        && (blob.Outline with { X = model.Outline.X, Y = model.Outline.Y }).DistanceTo(model.Outline) < 0.25 * model.Outline.Radius + 0.4;

    /// <summary>Whether a blob may be only the space around a thing, which its neighbours close in, or the sheet that they all lie on.</summary>
    private static bool MayBeGround(Blob blob, Seed seed) => blob.Sign != seed.Sign && (!blob.Edge.IsTight || blob.Outline.Radius > Reach * seed.Radius);

    /// <summary>The least strength at which a seed of this kind resembles two blobs.</summary>
    private float WeakestFor(Seed kind) =>
        (float)(LeastStrength * blobs.Where(blob => IsModel(blob, kind)).Select(blob => blob.Edge.Contrast).Order().Skip(1).FirstOrDefault(double.PositiveInfinity));

    private bool IsTaken(Seed seed)
    {
        foreach (int item in index.Near(Outline.Circle(seed.X, seed.Y, seed.Radius).Bounds(0)))
        {
            if (!MayBeGround(blobs[item], seed) && blobs[item].Outline.SignedDistance(seed.X, seed.Y) < (blobs[item].Sign == seed.Sign ? 1 : 0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>False where the seed must wait for neighbours to be found.</summary>
    private bool Settle(Seed seed)
    {
        if (IsTaken(seed))
        {
            return true;
        }

        if (ModelFor(seed, Outline.Circle(seed.X, seed.Y, seed.Radius)) is not Blob model)
        {
            return false;
        }

        if (tracer.Trace(model.Outline with { X = seed.X, Y = seed.Y }, seed.Sign, 0.5 * model.Edge.Width) is { Edge: { Support: >= 0.75, Open: <= 0.3, Visible: >= 0.5 } } blob
            && AreAlike(model, blob) && blob.Edge.Contrast > 4 * blob.Edge.Noise
            && !index.Near(blob.Outline.Bounds(2 + 2 * blob.Edge.Width), near).Exists(item => !MayBeGround(blobs[item], seed) && OverlapResolver.AreSame(blobs[item], blob)))
        {
            blobs.Add(blob);
            index.Add(blob.Outline.Bounds(1));
        }

        return true;
    }

    /// <summary>The nearest blob that the seed resembles, if another nearby is like it.</summary>
    private Blob? ModelFor(Seed seed, Outline place)
    {
        index.Near(place.Bounds(Reach * seed.Radius), near).RemoveAll(item => !Resembles(seed, blobs[item]));
        if (near.Count < 2)
        {
            return null;
        }

        Blob model = blobs[near.MinBy(item => double.Hypot(blobs[item].Outline.X - seed.X, blobs[item].Outline.Y - seed.Y))];
        return near.Count(item => AreAlike(model, blobs[item])) >= 2 ? model : null;
    }
}
