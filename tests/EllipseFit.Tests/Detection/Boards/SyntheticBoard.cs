using System.Numerics;
using EllipseFit.Detection.Boards;
using EllipseFit.Geometry;

namespace EllipseFit.Tests.Detection.Boards;

/// <summary>A board of circles as a tilted camera with a distorting lens sees it.</summary>
internal sealed record SyntheticBoard(BoardLayout Layout)
{
    public double RowPitch { get; init; } = Layout.Staggered ? 0.5 : 1;

    public double Radius { get; init; } = 0.2;

    public double Spin { get; init; }

    public double Tilt { get; init; }

    public double Roll { get; init; }

    /// <summary>From the camera to the board's centre, in half diagonals of the board.</summary>
    public double Distance { get; init; } = 3;

    public bool IsFisheye { get; init; }

    /// <summary>The size of dot (0, 0) relative to the others.</summary>
    public double Marker { get; init; } = 1;

    public static SyntheticBoard Draw(Random random, BoardLayout layout) => new(layout)
    {
        RowPitch = !layout.Staggered ? 1 : random.Next(2) == 0 ? 0.5 : Math.Sqrt(0.75),
        Radius = 0.08 + 0.2 * random.NextDouble(),
        Spin = Math.Tau * random.NextDouble(),
        Roll = Math.Tau * random.NextDouble(),
        Tilt = 1.1 * random.NextDouble(),
        Distance = (layout.Count < 40 ? 3 : 1.8) + 2 * random.NextDouble(),
        IsFisheye = random.Next(2) == 0,
    };

    public List<Outline> Dots() =>
        [.. Enumerable.Range(0, (int)Layout.Count).Select(i => Dot(i % Layout.Columns, i / Layout.Columns, i == 0 ? Marker : 1))];

    public Outline Dot(int column, int row, double size = 1) => Blob(column + (Layout.Staggered ? 0.5 * (row & 1) : 0), row * RowPitch, size, size, 0);

    /// <summary>An ellipse drawn on the board's plane, with semi-axes in dot radii.</summary>
    public Outline Blob(double x, double y, double a, double b, double angle)
    {
        const double h = 1e-5;
        Complex at = new(x, y);
        Complex axis = Complex.FromPolarCoordinates(h, angle);
        Complex centre = Project(at);
        Complex u = (Project(at + axis) - centre) * a * Radius / h;
        Complex v = (Project(at + axis * Complex.ImaginaryOne) - centre) * b * Radius / h;
        return Prediction.CellAt(centre, u, v);
    }

    /// <summary>Blobs of about the dots' size, all around the board and up to its edge.</summary>
    public IEnumerable<Outline> Clutter(Random random, int count)
    {
        (double right, double bottom) = (Layout.Columns - (Layout.Staggered ? 0.5 : 1), (Layout.Rows - 1) * RowPitch);
        double margin = Math.Max(1.2, 0.2 * Math.Max(right, bottom));
        while (count > 0)
        {
            (double x, double y) = (random.NextDouble() * (right + 2 * margin) - margin, random.NextDouble() * (bottom + 2 * margin) - margin);
            if (x < -0.6 || y < -0.6 || x > right + 0.6 || y > bottom + 0.6)
            {
                count--;
                yield return Blob(x, y, 0.3 + 1.5 * random.NextDouble(), 0.3 + random.NextDouble(), Math.PI * random.NextDouble());
            }
        }
    }

    private Complex Project(Complex point)
    {
        Complex half = new Complex(Layout.Columns - 1, (Layout.Rows - 1) * RowPitch) / 2;
        Complex spun = (point - half) / half.Magnitude * Complex.FromPolarCoordinates(1, Spin);
        Complex across = new(spun.Real, spun.Imaginary * Math.Cos(Tilt));
        double depth = Distance + spun.Imaginary * Math.Sin(Tilt);
        double offAxis = Math.Max(across.Magnitude, 1e-12);
        Complex image = IsFisheye ? across / offAxis * Math.Atan2(offAxis, depth) : across / depth;
        return new Complex(2000, 2000) + 1000 * image * Complex.FromPolarCoordinates(1, Roll);
    }
}
