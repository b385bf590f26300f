namespace EllipseFit.Metrology;

/// <summary>Pairs each fit of a stream with its parent, which may come before or after it, and keeps their order.</summary>
internal sealed class ParentPairs
{
    // Rows that were sorted lie far from their frame's others. Past this many the oldest frames are forgotten, so that memory stays flat.
    private const int MostRemembered = 100_000;

    private readonly Dictionary<(string?, int, int?), Dictionary<int, PlacedOutline>> frames = [];
    private readonly Queue<((string?, int, int?) Key, Dictionary<int, PlacedOutline> Rows)> ages = [];
    private readonly Queue<(PlacedOutline Child, Dictionary<int, PlacedOutline> Rows)> waiting = [];
    private int remembered;

    public void Add(PlacedOutline fit)
    {
        // Images that were made in memory have no name, so an id that comes again begins another frame.
        (string?, int, int?) key = (fit.Source, fit.Frame, fit.Channel);
        if (!frames.TryGetValue(key, out Dictionary<int, PlacedOutline>? rows) || rows.ContainsKey(fit.Id))
        {
            ages.Enqueue((key, frames[key] = rows = []));
        }

        rows.Add(fit.Id, fit);
        for (remembered++; remembered > MostRemembered && ages.Peek().Rows != rows && ages.Dequeue() is var oldest; remembered -= oldest.Rows.Count)
        {
            _ = frames.GetValueOrDefault(oldest.Key) == oldest.Rows && frames.Remove(oldest.Key);
        }

        if (fit.ParentId is not null)
        {
            waiting.Enqueue((fit, rows));
        }
    }

    /// <summary>The pairs that are complete, up to the first whose parent may still come. The parent is null if it never did.</summary>
    public IEnumerable<(PlacedOutline Child, PlacedOutline? Parent)> Take(bool isEnd)
    {
        while (waiting.TryPeek(out (PlacedOutline Child, Dictionary<int, PlacedOutline> Rows) next)
            && (next.Rows.TryGetValue(next.Child.ParentId!.Value, out PlacedOutline? parent) || isEnd || waiting.Count > MostRemembered))
        {
            yield return (waiting.Dequeue().Child, parent);
        }
    }
}
