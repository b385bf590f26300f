using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>How an edge bears out a proposal: where along the outline it shows, and how closely. Lengths are the frame's pixels.</summary>
internal sealed record Contour
{
    // Of the outline: a shorter stretch with no edge is noise.
    private const double LeastGap = 0.06;

    // The RMS sine of the angle between an edge and its outline. A hexagon's is 0.22.
    public const double SmoothSkew = 0.14;

    // In the pixels of its level, and as a share of the radius: the RMS distance of a drawn or machined edge from its ellipse.
    private const double ExactMisfit = 0.3, ExactShare = 0.022;

    public Contour(Trace trace, in Raster raster)
    {
        (double x, double y) = raster.ToFrame(trace.Outline.X, trace.Outline.Y);
        (Trace, Bin, Outline) = (trace, raster.Bin, trace.Outline.Resize(raster.Bin) with { X = x, Y = y });
        (Sighting[] sightings, int start) = (trace.Sightings, Array.IndexOf(trace.Sightings, Sighting.Seen));
        for (int i = start + 1, run = 0; i <= start + sightings.Length; i++)
        {
            bool isMissing = sightings[i % sightings.Length] == Sighting.Missing;
            if (!isMissing && run >= Math.Max(3, LeastGap * sightings.Length))
            {
                Gaps.Add((i - run, run));
            }

            run = isMissing ? run + 1 : 0;
        }
    }

    public Trace Trace { get; }

    public Outline Outline { get; }

    /// <summary>The frame's pixels to one of the level on which it was seen.</summary>
    public int Bin { get; }

    /// <summary>The stretches in view that have no edge, as places along the outline.</summary>
    public List<(int First, int Count)> Gaps { get; } = [];

    /// <summary>The edge's strength over that of the texture on its quieter side.</summary>
    public double Salience { get; init; }

    /// <summary>Whether the edges around it are about as strong, so that only a fit can tell it from texture.</summary>
    public bool IsInClutter { get; init; }

    /// <summary>Whether one level describes each of its sides, where they show.</summary>
    public bool IsEven { get; init; }

    /// <summary>Whether other proposals lie over its gaps.</summary>
    public bool IsCovered { get; init; }

    public int Places => Trace.Sightings.Length;

    public double Misfit => Trace.Misfit * Bin;

    /// <summary>Whether what shows of it is so close to an ellipse that a part tells the whole.</summary>
    public bool IsExact => Trace.Skew < SmoothSkew && Trace.Misfit < ExactMisfit && Misfit < ExactShare * Outline.Radius;

    /// <summary>The skew of its edge, less what the texture beside it would cause.</summary>
    public double Angularity => Math.Sqrt(Math.Max(Trace.Skew * Trace.Skew - 1 / (Salience * Salience), 0));

    /// <summary>The share of all directions that its edge takes. The flanks of a long ellipse have few.</summary>
    public double Turning => Seen.Sum(place => Math.SinCos(Math.Tau * place / Places) is var (sin, cos) ? Outline.Determinant / Math.Pow(Outline.Extent(-sin, cos), 2) : 0) / Places;

    public IEnumerable<int> Hidden => Gaps.SelectMany(gap => Enumerable.Range(gap.First, gap.Count));

    public IEnumerable<int> Seen => Enumerable.Range(0, Places).Where(place => Trace.Sightings[place] == Sighting.Seen);

    /// <summary>A place on the outline, and the outward normal there.</summary>
    public (double X, double Y, double NormalX, double NormalY) At(double place)
    {
        (double sin, double cos) = Math.SinCos(Math.Tau * place / Places);
        (double x, double y) = Outline.PointAt(cos, sin);
        (double nx, double ny) = (Outline.Syy * cos - Outline.Sxy * sin, Outline.Sxx * sin - Outline.Sxy * cos);
        double length = Math.Sqrt(nx * nx + ny * ny);
        return (x, y, nx / length, ny / length);
    }

    /// <summary>The place on the outline that lies towards a point.</summary>
    public int PlaceOf(double x, double y)
    {
        (double u, double v) = Outline.ToUnitCircle(x, y);
        return (int)Math.Round((Math.Atan2(v, u) / Math.Tau + 1) * Places) % Places;
    }
}
