using System.Numerics;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>Grows lattices from seeds, always by the dot that suits its site best, so that clutter comes after the board.</summary>
internal sealed class LatticeGrower(Outline[] dots, DotTree tree, CancellationToken cancellation)
{
    // In steps. Past this a site could take its neighbour's dot.
    private const double Reach = 0.35;
    private const double SmallestRatio = 0.6, LargestRatio = 3.5;
    private const double SeedRatio = 2;
    private const double WidestPitchInRadii = 200;
    private const int SeedNeighbours = 14;
    private const int SeedDirections = 4;

    // The sine of the narrowest angle between two steps that span a lattice.
    private const double NarrowestSine = 0.3;

    private readonly PriorityQueue<Node, double> _offers = new();
    private readonly HashSet<Site> _unpredictable = [];
    private readonly int[] _takenBy = new int[dots.Length];
    private int _latticeNumber;

    /// <summary>Dots that no further lattice may take.</summary>
    public bool[] IsRetired { get; } = new bool[dots.Length];

    /// <summary>Pairs of nearby dots that may span a cell with the seed, likeliest first, turning as +x turns into +y.</summary>
    public List<(int First, int Second)> ListCells(int seed)
    {
        // Measured by the dot's own ellipse, the board is seen square on.
        Outline dot = dots[seed];
        List<(int Dot, Complex Direction)> arms = new(SeedDirections);
        List<(int, int)> cells = [];
        foreach (int other in tree.Nearest(dot, WidestPitchInRadii, dot.Radius / SeedRatio, dot.Radius * SeedRatio, stackalloc int[SeedNeighbours]))
        {
            (double u, double v) = dot.ToUnitCircle(dots[other].X, dots[other].Y);
            double distance = Math.Sqrt(u * u + v * v);
            Complex direction = new(u / distance, v / distance);
            if (distance < 1 || IsRetired[other] || arms.Count == SeedDirections || IsBehind(arms, direction))
            {
                continue;
            }

            foreach ((int earlier, Complex arm) in arms)
            {
                double sine = (direction / arm).Imaginary;
                if (Math.Abs(sine) > NarrowestSine)
                {
                    cells.Add(sine > 0 ? (earlier, other) : (other, earlier));
                }
            }

            arms.Add((other, direction));
        }

        return cells;
    }

    /// <summary>Null if no fourth dot completes the cell.</summary>
    public Lattice? Grow(int seed, int first, int second)
    {
        Complex stepI = new(dots[first].X - dots[seed].X, dots[first].Y - dots[seed].Y);
        Complex stepJ = new(dots[second].X - dots[seed].X, dots[second].Y - dots[seed].Y);
        Lattice lattice = new();
        _latticeNumber++;
        _unpredictable.Clear();
        foreach ((Site site, int dot) in (ReadOnlySpan<(Site, int)>)[(new(0, 0), seed), (new(1, 0), first), (new(0, 1), second)])
        {
            Place(lattice, new Node(site, dot, dots[dot], Node.DepthOf(dots[dot]), stepI, stepJ));
        }

        Offer(lattice, new Site(1, 1));
        while (_offers.TryDequeue(out Node? node, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            if (lattice[node.Site] is not null || _takenBy[node.Dot] == _latticeNumber)
            {
                continue;
            }

            Place(lattice, node);
            if (lattice.Nodes.Count == 4)
            {
                lattice.Nodes.ForEach(corner => OfferAround(lattice, corner.Site));
            }
            else
            {
                OfferAround(lattice, node.Site);
            }
        }

        return lattice.Nodes.Count > 3 ? lattice : null;
    }

    private static bool IsBehind(List<(int Dot, Complex Direction)> arms, Complex direction) =>
        arms.Exists(arm => direction / arm.Direction is { Real: > 0, Imaginary: > -NarrowestSine and < NarrowestSine });

    private static Complex MeasureStep(Lattice lattice, Site site, Complex point, Site step, Node neighbour) =>
        lattice[site + step] is Node after ? after.Point - point
        : lattice[site - step] is Node before ? point - before.Point
        : neighbour.Step(step);

    private void Place(Lattice lattice, Node node)
    {
        lattice.Add(node);
        _takenBy[node.Dot] = _latticeNumber;
    }

    private void OfferAround(Lattice lattice, Site site)
    {
        foreach (Site step in Site.Steps)
        {
            Offer(lattice, site + step);

            // A dot further off can complete the line or the cell that a site was waiting for.
            foreach (Site further in (ReadOnlySpan<Site>)[site + 2 * step, site + step + step.Turned])
            {
                if (_unpredictable.Remove(further))
                {
                    Offer(lattice, further);
                }
            }
        }
    }

    private void Offer(Lattice lattice, Site site)
    {
        if (lattice[site] is not null)
        {
            return;
        }

        if (lattice.Predict(site) is not Prediction prediction)
        {
            _unpredictable.Add(site);
            return;
        }

        (int best, Misfit least) = (-1, new Misfit(double.PositiveInfinity, 0, 0));
        foreach (int dot in tree.Nearest(prediction.Cell, Reach, SmallestRatio * prediction.Radius, LargestRatio * prediction.Radius, stackalloc int[4]))
        {
            if (_takenBy[dot] != _latticeNumber && !IsRetired[dot] && prediction.Compare(dots[dot]) is var misfit && misfit.Total < least.Total)
            {
                (best, least) = (dot, misfit);
            }
        }

        if (best >= 0)
        {
            Complex point = new(dots[best].X, dots[best].Y);
            Complex stepI = MeasureStep(lattice, site, point, new Site(1, 0), prediction.Neighbour);
            Complex stepJ = MeasureStep(lattice, site, point, new Site(0, 1), prediction.Neighbour);
            double depth = least.IsMarker ? prediction.Depth : Node.DepthOf(dots[best]);
            _offers.Enqueue(new Node(site, best, dots[best], depth, stepI, stepJ, least), least.Total);
        }
    }
}
