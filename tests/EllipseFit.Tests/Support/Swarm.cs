using EllipseFit.Tracking;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Support;

/// <summary>A simulated film of diffusing points, at one to each 400 square pixels, that knows which is which.</summary>
internal sealed record Swarm(int Count, int Steps, int Seed = 1)
{
    /// <summary>The side of the square that each point has to itself.</summary>
    public const double Spacing = 20;

    /// <summary>The root mean square of a step's length, in spacings.</summary>
    public double StepLength { get; init; } = 0.2;

    public double MissingShare { get; init; } = 0.05;

    public double StuckShare { get; init; }

    /// <summary>Whether each point stays near a site of a lattice, as in a crystal. Otherwise they lie anywhere, and pass through each other.</summary>
    public bool IsCaged { get; init; }

    /// <summary>Whether the points differ in size and flux, by 20% and 30%, each measured to 2%.</summary>
    public bool HasLooks { get; init; }

    public Func<int, (double X, double Y)> Drift { get; init; } = _ => default;

    public (TrackPoint[] Points, Moment[] Moments, int[] Objects) Film()
    {
        Random random = new(Seed);
        double Gauss(double deviation) => Normal.Sample(random, 0, deviation);
        (int columns, double side, double sigma) = ((int)Math.Ceiling(Math.Sqrt(Count)), Spacing * Math.Sqrt(Count), StepLength * Spacing / Math.Sqrt(2));
        (double X, double Y, double Size, double Flux)[] things = [.. Enumerable.Range(0, Count).Select(_ => (side * random.NextDouble(), side * random.NextDouble(), Gauss(0.2), Gauss(0.3)))];
        List<(TrackPoint Point, Moment Moment, int Object)> rows = [];
        for (int step = 0; step < Steps; step++)
        {
            for (int i = 0; i < Count; i++)
            {
                double own = i < StuckShare * Count ? 0.02 : sigma;
                double Wander(double place) => side - Math.Abs(side - Math.Abs(place + Gauss(own)));
                double Rattle(int site) => Spacing * site + Gauss(own / Math.Sqrt(2));
                (things[i].X, things[i].Y) = IsCaged ? (Rattle(i % columns), Rattle(i / columns)) : (Wander(things[i].X), Wander(things[i].Y));
                (double x, double y) = (things[i].X + Drift(step).X, things[i].Y + Drift(step).Y);
                if (random.NextDouble() >= MissingShare)
                {
                    rows.Add((HasLooks ? TrackPoint.Of(x, y, Math.Exp(things[i].Size + Gauss(0.02)), Math.Exp(things[i].Flux + Gauss(0.02))) : new(x, y), new(0, step), i));
                }
            }
        }

        return ([.. rows.Select(row => row.Point)], [.. rows.Select(row => row.Moment)], [.. rows.Select(row => row.Object)]);
    }

    /// <summary>The share of the links that are right, and the share of the true links that were made.</summary>
    public (double Right, double Made, Tracks Tracks) Link(TrackOptions? options = null)
    {
        (TrackPoint[] points, Moment[] moments, int[] objects) = Film();
        Tracks tracks = Tracks.Join(points, moments, options ?? new());
        bool[] links = [.. tracks.Points.GroupBy(point => point.TrackId).SelectMany(track => track.Zip(track.Skip(1), (from, to) => objects[from.Row] == objects[to.Row]))];
        double right = links.Count(isRight => isRight);
        return (right / links.Length, right / (points.Length - objects.Distinct().Count()), tracks);
    }
}
