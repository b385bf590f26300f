using System.Numerics;
using EllipseFit.Detection.Boards;
using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tracking;

/// <summary>The points of one step of a film.</summary>
internal sealed class Snapshot
{
    // A median of so many is good to about a tenth of the scatter.
    private const int SampleSize = 128;

    private readonly DotTree tree;

    /// <param name="rows">Each point's place in the whole input.</param>
    public Snapshot(long step, TrackPoint[] points, int[] rows)
    {
        (Step, Points, Rows) = (step, points, rows);
        tree = new(Array.ConvertAll(points, point => Outline.Circle(point.X, point.Y, 1)));
        Sample = points.Length <= SampleSize ? points : [.. Enumerable.Range(0, SampleSize).Select(i => points[(long)i * points.Length / SampleSize])];
        Spacing = points.Length < 2 ? double.PositiveInfinity : Sample.Select(DistanceToNeighbor).Median();
    }

    public long Step { get; }

    public TrackPoint[] Points { get; }

    public int[] Rows { get; }

    /// <summary>Some points from all over the frame.</summary>
    public TrackPoint[] Sample { get; }

    /// <summary>The median distance from a point to its nearest neighbour.</summary>
    public double Spacing { get; }

    /// <summary>Roughly how far the whole field has moved since the snapshot before.</summary>
    public Complex Shift { get; set; }

    /// <summary>Fills <paramref name="found"/> with points' indices, nearest first, and gives the part that was filled.</summary>
    public Span<int> Near(Complex place, double reach, Span<int> found) => tree.Nearest(Outline.Circle(place.Real, place.Imaginary, 1), reach, 0, 2, found);

    public Complex Nearest(Complex place) => Points[Near(place, double.PositiveInfinity, stackalloc int[1])[0]].Place;

    private double DistanceToNeighbor(TrackPoint point) => (Points[Near(point.Place, double.PositiveInfinity, stackalloc int[2])[^1]].Place - point.Place).Magnitude;
}
