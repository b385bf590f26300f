using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Calibration;

/// <summary>A smooth map of one plane to another. It gives NaN where a point has no image.</summary>
internal delegate (double X, double Y) PointMap(double x, double y);

/// <summary>Takes a whole outline through a map, after Heikkilä (2000).</summary>
internal static class OutlineMap
{
    // The sums are periodic, so their error falls exponentially with the points.
    private const int Points = 16;

    private static readonly (double Sin, double Cos)[] Turns = [.. Enumerable.Range(0, Points).Select(i => Math.SinCos(Math.Tau * i / Points))];

    /// <summary>
    /// The ellipse that a fit to the mapped curve would give: nearest to it along its length. It is exact for a perspective,
    /// and not valid if part of the outline has no image.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Outline Through(this Outline outline, PointMap map)
    {
        Span<(double X, double Y)> curve = stackalloc (double, double)[Points];
        (double x, double y, double ux, double uy, double vx, double vy) = (0, 0, 0, 0, 0, 0);
        for (int i = 0; i < Points; i++)
        {
            (double sin, double cos) = Turns[i];
            (double fromX, double fromY) = outline.PointAt(cos, sin);
            (double toX, double toY) = curve[i] = map(fromX, fromY);
            (x, y, ux, uy, vx, vy) = (x + toX, y + toY, ux + toX * cos, uy + toY * cos, vx + toX * sin, vy + toY * sin);
        }

        // In the frame of the curve's first harmonic it is nearly the unit circle, where a conic's algebraic error is radial.
        Outline frame = Outline.FromSquare(x / Points, y / Points, ux * ux + vx * vx, ux * uy + vx * vy, uy * uy + vy * vy).Resize(2.0 / Points);
        Span<double> normal = stackalloc double[Outline.Size * Outline.Size], conic = stackalloc double[Outline.Size];
        for (int i = 0; i < Points; i++)
        {
            (double u, double v) = frame.ToUnitCircle(curve[i].X, curve[i].Y);
            (double dx, double dy) = (curve[(i + 1) % Points].X - curve[(i + Points - 1) % Points].X, curve[(i + 1) % Points].Y - curve[(i + Points - 1) % Points].Y);

            // A radial error is a distance in inverse proportion to the curve's speed, and counts for a length in proportion to it.
            // The power of the radius cancels the algebraic fit's leaning to a larger size.
            double square = u * u + v * v, weight = 1 / (square * Math.Sqrt((dx * dx + dy * dy) * Math.Sqrt(square)));
            ReadOnlySpan<double> row = [u * u, u * v, v * v, u, v];
            FlatMatrix.AddScaled(conic, row, weight);
            for (int j = 0; j < Outline.Size; j++)
            {
                FlatMatrix.AddScaled(normal.Slice(j * Outline.Size, j + 1), row, weight * row[j]);
            }
        }

        if (!Cholesky.Factor(normal, Outline.Size))
        {
            return Outline.Undefined;
        }

        Cholesky.Solve(normal, conic);
        return new Conic(conic[0], conic[1], conic[2], conic[3], conic[4], -1).ToOutline().MappedBy(frame);
    }
}
