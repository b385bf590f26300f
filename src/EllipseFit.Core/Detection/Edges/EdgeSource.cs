using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Search;

/// <summary>Proposes ellipses along arcs of edges and of thin lines, at every scale. It sees what is nested, covered, cut or textured.</summary>
internal sealed class EdgeSource : IProposalSource
{
    // In a level's pixels: the radius at which it sees an outline well, and the least that it is trusted with.
    private const double AmpleRadius = 16, LeastRadius = 4, LeastCoarseRadius = 6;

    public List<Blob> Propose(SearchInput input, List<Blob> known)
    {
        (Pyramid pyramid, Interior interior) = (input.Pyramid, input.Setup.Interior);
        if (!(input.Setup.Robust || UnexplainedEdges.AreIn(pyramid, known, input.Workers)))
        {
            return known;
        }

        (List<(Raster Raster, bool OfRidges, double LeastRadius)> maps, ClearObjects clear) = ([], input.ClearAmong(known));
        int finest = Math.Max(0, Math.ILogB(Math.Max(input.Sizes.Smallest / 2 / AmpleRadius, 1)));
        for (int level = finest; level < pyramid.Levels.Count; level++)
        {
            Raster raster = pyramid.Levels[level];
            double least = level == 0 ? LeastRadius : LeastCoarseRadius;
            if (Math.Min(raster.Width, raster.Height) < 2 * least + 2 || 2 * least * raster.Bin > input.Sizes.Largest)
            {
                break;
            }

            if (!interior.HasWall)
            {
                maps.Add((raster, false, least));
            }

            // A wider wall shows two steps.
            if (interior.HasWall || (interior == Interior.Default && level <= finest + 1))
            {
                maps.Add((raster, true, least));
            }
        }

        List<Blob> found = [.. input.Workers.Map(maps.Count, i => Search(input, maps[i].Raster, maps[i].OfRidges, maps[i].LeastRadius, clear)).SelectMany(blobs => blobs)];
        using Arena.Scope scope = Arena.Current.Open();
        if ((interior.HasWall || interior == Interior.Default) && input.Setup.Sign >= 0 && finest < pyramid.Levels.Count && Highlights.Remove(input) is Pyramid dimmed)
        {
            found.AddRange(Search(input with { Pyramid = dimmed }, dimmed.Levels[finest], ofRidges: true, AmpleRadius, new(input, [])));
        }

        return Selector.Choose(input, Rivalry.WithNeedles(known, found.Where(blob => blob.Contour is null), pyramid.Area), found.FindAll(blob => blob.Contour is not null), input.SolidAmong(known));
    }

    private static List<Blob> Search(SearchInput input, Raster raster, bool ofRidges, double leastRadius, ClearObjects clear)
    {
        using Arena.Scope scope = Arena.Current.Open();
        EdgeMap map = new(Arena.Current, input.Pyramid, raster, ofRidges, clear.LeastSlopeOn(raster), input.Cancellation);
        (List<Blob> found, List<Arc> arcs, PointCloud cloud) = ([], [], new());
        for (Chains chains = new(Arena.Current, map); chains.Next(Arc.LeastPoints) is { IsEmpty: false } chain;)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            if (!ofRidges && clear.Own(chain, raster))
            {
                continue;
            }

            Arc.Split(chain, cloud, arcs);
            if (ofRidges && !input.Setup.Interior.HasWall && chain[0].Ridge * input.Setup.Sign >= 0 && Needle.Along(chain, input.Pyramid, raster) is Blob needle)
            {
                found.Add(needle);
            }
        }

        arcs.RemoveAll(arc => arc.Sign * input.Setup.Sign < 0);
        EdgeTracer tracer = new(map, input.Observation, input.Pyramid.HasGaps);
        ContourReader reader = new(input.Pyramid, map, tracer);
        found.AddRange(new ArcGrouping(arcs, tracer, raster).Traces(input.Cancellation)
            .Where(trace => trace.Outline.Radius > leastRadius && Selector.MayStand(trace)).Select(reader.Read).OfType<Blob>());
        return found;
    }
}
