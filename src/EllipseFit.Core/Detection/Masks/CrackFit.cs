using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Masks;

/// <summary>The outline that is nearest to some cracks by least squares, with the errors that the pixel grid and their roughness leave.</summary>
internal sealed class CrackFit
{
    private const int MostSteps = 30;

    // In pixels: far below any error that the grid allows.
    private const double LeastStep = 1e-4;

    // Lattice directions up to this length carry nine tenths of the grid's variance, and the rest is spread evenly.
    private const int LongestDirection = 6;

    // In px²: over the root of their number, two deviations of the cracks' mean square distance from a true outline.
    private const double GridScatter = 0.2;

    // Roughness is taken as unrelated between so many sectors, a prime, so that no polygon's corners cancel in all of them.
    private const int Sectors = 13;

    private readonly Shape shape;
    private readonly double[] values;
    private readonly double[] normal;

    private CrackFit(IReadOnlyList<Crack> cracks, Shape shape, Outline start)
    {
        (Cracks, this.shape, values) = (cracks, shape, new double[2 + shape.SizeCount]);
        (values[0], values[1], normal) = (start.X, start.Y, new double[values.Length * values.Length]);
        shape.FromOutline(start, values.AsSpan(2));
    }

    public IReadOnlyList<Crack> Cracks { get; }

    public Outline Outline => shape.ToOutline(values[0], values[1], values.AsSpan(2));

    public int FreeCount => values.Length;

    public int Iterations { get; private set; }

    /// <summary>The length of outline that the cracks stand for, less that of any that face inwards.</summary>
    public double Length { get; private set; }

    /// <summary>The cracks' RMS distance from the outline beyond what the grid accounts for, in pixels.</summary>
    public double Departure { get; private set; }

    /// <summary>Their mean square distance over what the grid accounts for.</summary>
    public double ChiSquare { get; private set; }

    /// <summary>The share of the outline that they stand for.</summary>
    public double Share => Math.Min(1, Length / Perimeter);

    private double Perimeter => (Outline.SemiMajorAxis, Outline.SemiMinorAxis) is var (a, b) ? Math.PI * (3 * (a + b) - Math.Sqrt((3 * a + b) * (a + 3 * b))) : 0;

    /// <summary>Null where no outline of the shape settles on the cracks and has them facing outwards.</summary>
    public static CrackFit? Of(IReadOnlyList<Crack> cracks, Shape shape, Outline? start = null) =>
        cracks.Count > 2 + shape.SizeCount && (start ?? ConicStart.Through(cracks)) is Outline rough && new CrackFit(cracks, shape, rough) is var fit && fit.Solve() ? fit : null;

    /// <summary>Of the outline's five numbers.</summary>
    /// <remarks>
    /// By Poisson's summation formula, a grid at a random offset adds to a region, wherever its normal is a lattice vector k,
    /// an area of variance ρ / (2π²|k|³), with ρ the radius of curvature there (Kendall, 1948).
    /// </remarks>
    public double[] Covariance()
    {
        (Outline outline, int size) = (Outline, values.Length);
        double[] sources = new double[size * size], slopes = new double[size], inverse = new double[size * size];
        void Add(double u, double v, double variance)
        {
            (double x, double y) = outline.PointAt(u, v);
            Measure(outline, x, y, slopes);
            for (int i = 0; i < size; i++)
            {
                FlatMatrix.AddScaled(sources.AsSpan(i * size, size), slopes, variance * slopes[i]);
            }
        }

        Func<double, double, bool> isSeen = SeenPart();
        for (int kx = -LongestDirection; kx <= LongestDirection; kx++)
        {
            for (int ky = -LongestDirection; ky <= LongestDirection; ky++)
            {
                (double length, double reach) = (double.Hypot(kx, ky), outline.Extent(kx, ky));
                (double u, double v) = ((outline.Sxx * kx + outline.Sxy * ky) / reach, (outline.Sxy * kx + outline.Syy * ky) / reach);
                if (length is > 0 and <= LongestDirection && isSeen(u, v))
                {
                    Add(u, v, Math.Pow(outline.Determinant / Math.PI, 2) / 2 / Math.Pow(reach, 3));
                }
            }
        }

        // The finer directions, and any roughness, act as noise all along the cracks.
        double density = 1 / (2 * Math.PI * Math.PI * LongestDirection) + Roughness();
        Array.Clear(slopes);
        FlatMatrix.AddScaled(sources, Accumulate(outline, slopes), density);
        Cholesky.Factor(normal, size);
        for (int i = 0; i < size; i++)
        {
            inverse[i * size + i] = 1;
            Cholesky.Solve(normal, inverse.AsSpan(i * size, size));
        }

        double[] jacobian = new double[Outline.Size * size];
        (jacobian[0], jacobian[size + 1]) = (1, 1);
        for (int i = 2; i < size; i++)
        {
            (jacobian[2 * size + i], jacobian[3 * size + i], jacobian[4 * size + i]) = shape.OutlineSlope(values.AsSpan(2), i - 2);
        }

        return FlatMatrix.Propagate(jacobian, FlatMatrix.Propagate(inverse, sources, size), size);
    }

    private static int SectorOf((double U, double V) point, int count) => (int)((Math.Atan2(point.V, point.U) / Math.Tau + 1) * count) % count;

    /// <summary>The variance of the area between the cracks and the outline for each pixel of its length, as far as it is not the grid's.</summary>
    private double Roughness()
    {
        (Outline outline, double[] areas, double[] slopes) = (Outline, new double[Sectors], new double[values.Length]);
        foreach (Crack crack in Cracks)
        {
            areas[SectorOf(outline.ToUnitCircle(crack.X, crack.Y), Sectors)] += Measure(outline, crack.X, crack.Y, slopes) * Math.Abs(slopes[0] * crack.OutX + slopes[1] * crack.OutY);
        }

        // The fit has taken up one sector's worth for each free number. No lump is longer than a sector.
        double excess = Math.Max(0, Departure * Departure - GridScatter / Math.Sqrt(Cracks.Count));
        return Math.Min(FlatMatrix.Dot(areas, areas) / Length, excess * Perimeter / Sectors) * Sectors / (Sectors - values.Length);
    }

    /// <summary>Whether a crack lies near a point of the outline, which is given on the unit circle.</summary>
    private Func<double, double, bool> SeenPart()
    {
        Outline outline = Outline;
        bool[] sectors = new bool[Math.Clamp((int)(2 * outline.SemiMinorAxis), 4, 64)];
        foreach (Crack crack in Cracks)
        {
            sectors[SectorOf(outline.ToUnitCircle(crack.X, crack.Y), sectors.Length)] = true;
        }

        return (u, v) => sectors[SectorOf((u, v), sectors.Length)];
    }

    private bool Solve()
    {
        Span<double> step = stackalloc double[values.Length];
        for (Iterations = 1; Iterations <= MostSteps && Outline is { IsValid: true } outline; Iterations++)
        {
            step.Clear();
            if (!Cholesky.Factor(Accumulate(outline, step), values.Length))
            {
                return false;
            }

            Cholesky.Solve(normal, step);
            double size = Math.Sqrt(FlatMatrix.Dot(step, step));
            if (size < LeastStep)
            {
                return Length > 0;
            }

            // A step of more than half the lesser axis may turn the outline inside out.
            FlatMatrix.AddScaled(values, step, Math.Min(1, outline.SemiMinorAxis / 2 / size));
        }

        return false;
    }

    /// <summary>The normal matrix and its right side. Each crack weighs as much as the length of outline that it stands for.</summary>
    private double[] Accumulate(Outline outline, Span<double> gradient)
    {
        Array.Clear(normal);
        Span<double> slopes = stackalloc double[values.Length];
        (double length, double weights, double squares, double expected) = (0, 0, 0, 0);
        foreach (Crack crack in Cracks)
        {
            double distance = Measure(outline, crack.X, crack.Y, slopes), facing = slopes[0] * crack.OutX + slopes[1] * crack.OutY, weight = Math.Abs(facing);
            FlatMatrix.AddScaled(gradient, slopes, weight * distance);
            for (int i = 0; i < slopes.Length; i++)
            {
                FlatMatrix.AddScaled(normal.AsSpan(i * slopes.Length, slopes.Length), slopes, weight * slopes[i]);
            }

            // The outline crosses anywhere between the two pixels' centres, with even chances.
            (length, weights, squares, expected) = (length + facing, weights + weight, squares + weight * distance * distance, expected + weight * facing * facing / 12);
        }

        (Length, ChiSquare, Departure) = (length, squares / expected, Math.Sqrt(Math.Max(0, squares - expected) / weights));
        return normal;
    }

    /// <summary>How far a point lies outside the outline.</summary>
    /// <param name="slopes">Receives how fast each free number moves the outline outwards there. The first two are its normal.</param>
    private double Measure(Outline outline, double x, double y, Span<double> slopes)
    {
        // The foot of the perpendicular is found in two steps, since on a long ellipse it is far from the way to the centre.
        (double u, double v, double nx, double ny, double distance) = (0, 0, 0, 0, 0);
        for (int step = 0; step < 2; step++)
        {
            double back = Math.Clamp(distance, -1, 1);
            (u, v) = outline.ToUnitCircle(x - back * nx, y - back * ny);
            double radius = Math.Sqrt(u * u + v * v);
            (u, v) = radius > 0 ? (u / radius, v / radius) : (1, 0);
            (nx, ny) = (outline.Syy * u - outline.Sxy * v, outline.Sxx * v - outline.Sxy * u);
            double norm = Math.Sqrt(nx * nx + ny * ny);
            (slopes[0], slopes[1]) = (nx, ny) = (nx / norm, ny / norm);
            (double footX, double footY) = outline.PointAt(u, v);
            distance = nx * (x - footX) + ny * (y - footY);
        }

        for (int i = 2; i < slopes.Length; i++)
        {
            (double xx, double xy, double yy) = shape.OutlineSlope(values.AsSpan(2), i - 2);
            slopes[i] = nx * (xx * u + xy * v) + ny * (xy * u + yy * v);
        }

        return distance;
    }
}
