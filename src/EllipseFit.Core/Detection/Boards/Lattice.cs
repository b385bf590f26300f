using System.Numerics;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>A dot at a site. Points and steps in the image are complex numbers, x + iy.</summary>
/// <param name="Depth">Its distance along the camera's axis, in any unit. Under perspective a dot's area goes as depth⁻³.</param>
/// <param name="StepI">With <paramref name="StepJ"/>, the lattice's basis in the image at this dot.</param>
/// <param name="Misfit">How badly it suited its site when it was placed.</param>
internal sealed record Node(Site Site, int Dot, Outline Outline, double Depth, Complex StepI, Complex StepJ, Misfit Misfit = default)
{
    public Complex Point => new(Outline.X, Outline.Y);

    public static double DepthOf(Outline dot) => 1 / Math.Cbrt(dot.Determinant);

    public Complex Step(Site step) => step.I * StepI + step.J * StepJ;

    /// <summary>A step in the frame where this dot is the unit circle, and so the board is seen square on.</summary>
    public Complex StepInDotFrame(Site step)
    {
        Complex point = Point + Step(step);
        (double u, double v) = Outline.ToUnitCircle(point.Real, point.Imaginary);
        return new(u, v);
    }
}

/// <summary>Dots on the sites of a plane lattice, which the image may bend and foreshorten smoothly.</summary>
internal sealed class Lattice
{
    // A line of three predicts to one order more than the other rules, and needs no dot's size.
    private const double CurveWeight = 10;

    private readonly Dictionary<Site, Node> _nodes = [];

    public List<Node> Nodes { get; } = [];

    public Site Lowest { get; private set; } = new(int.MaxValue, int.MaxValue);

    public Site Highest { get; private set; } = new(int.MinValue, int.MinValue);

    public Node? this[Site site] => _nodes.TryGetValue(site, out Node? node) ? node : null;

    public void Add(Node node)
    {
        _nodes.Add(node.Site, node);
        Nodes.Add(node);
        Lowest = new(Math.Min(Lowest.I, node.Site.I), Math.Min(Lowest.J, node.Site.J));
        Highest = new(Math.Max(Highest.I, node.Site.I), Math.Max(Highest.J, node.Site.J));
    }

    /// <summary>Judges a dot by all those around it. The tip of a staggered row may have too few neighbours.</summary>
    public Misfit Recheck(Node node) => Predict(node.Site)?.Compare(node.Outline) ?? node.Misfit;

    /// <summary>Whether three other dots complete a cell with a site.</summary>
    public bool IsInCell(Site site) =>
        Array.Exists(Site.Steps, step => this[site + step] is not null && this[site + step.Turned] is not null && this[site + step + step.Turned] is not null);

    /// <summary>What the dots around a site say about it, whether or not it is taken. Null where they are too few.</summary>
    public Prediction? Predict(Site site)
    {
        Average average = default;
        Node? neighbour = null;
        foreach (Site step in Site.Steps)
        {
            if (this[site + step] is not Node near)
            {
                continue;
            }

            neighbour = near;
            if (this[site + step.Turned] is Node side && this[site + step + step.Turned] is Node opposite)
            {
                average.AddParallelogram(near, side, opposite);
            }

            if (this[site + 2 * step] is Node far)
            {
                average.AddParallelogram(near, near, far);
                if (this[site + 3 * step] is Node farthest)
                {
                    average.AddCurve(near.Point, far.Point, farthest.Point);
                }
            }
        }

        return average.DepthCount == 0 ? null : new Prediction(average.Points / average.Weight, average.Depths / average.DepthCount, neighbour!);
    }

    private struct Average
    {
        public Complex Points;
        public double Weight;
        public double Depths;
        public int DepthCount;

        /// <summary>On the board the site is a + b − c. Weighting by depth makes that exact under perspective.</summary>
        public void AddParallelogram(Node a, Node b, Node c)
        {
            double depth = a.Depth + b.Depth - c.Depth;
            if (depth > c.Depth / 4)
            {
                Points += (a.Depth * a.Point + b.Depth * b.Point - c.Depth * c.Point) / depth;
                Weight++;
                Depths += depth;
                DepthCount++;
            }
        }

        /// <summary>Keeps the cross-ratio of four evenly spaced points, which holds under perspective and along a circle's arc.</summary>
        public void AddCurve(Complex near, Complex far, Complex farthest)
        {
            Complex ratio = (far - farthest) / (near - far);
            if (ratio.Real > 0.5)
            {
                Points += CurveWeight * (near + (near - far) * (1 + ratio) / (3 * ratio - 1));
                Weight += CurveWeight;
            }
        }
    }
}
