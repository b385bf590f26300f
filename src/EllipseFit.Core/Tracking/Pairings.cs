namespace EllipseFit.Tracking;

/// <summary>The links that are possible in one step, from tracks to points, each with its odds against leaving both alone.</summary>
internal sealed class Pairings(int points)
{
    private readonly List<int> starts = [0];
    private readonly List<(int Track, int Point, double Odds)> edges = [];

    public int Tracks => starts.Count - 1;

    public int Points { get; } = points;

    public int Count => edges.Count;

    public (int Track, int Point, double Odds) this[int edge] => edges[edge];

    /// <summary>Adds a link from the track that is being listed.</summary>
    public void Add(int point, double odds) => edges.Add((Tracks, point, odds));

    public void EndTrack() => starts.Add(edges.Count);

    /// <summary>A track's edges are those from Start up to End.</summary>
    public (int Start, int End) Of(int track) => (starts[track], starts[track + 1]);
}
