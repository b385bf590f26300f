using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Optics.Vectorized;

/// <summary>What the pixels of one tile see of an ellipse from the nearest point of its outline.</summary>
internal struct EdgeTile
{
    /// <summary>The distance to that point, positive inside.</summary>
    public Floats Depth;

    /// <summary>The outward normal there, and the point's place on the unit circle.</summary>
    public Floats NormalX, NormalY, Cos, Sin;

    /// <summary>The curvature, and the angle of that circle to each pixel of the outline's length.</summary>
    public Floats Curvature, Pace;

    /// <summary>What a streak adds to the variance across the edge, and takes from that along it.</summary>
    public Floats Stretch;

    /// <summary>Two Gaussians this far to either side have the fourth cumulant of pixel and streak together.</summary>
    public Floats Split;

    /// <summary>The third cumulant that the bend gives to pixel and streak.</summary>
    public Floats Skew;
}

/// <summary>Finds the nearest point of an ellipse to each pixel of a grid.</summary>
internal static unsafe class EdgeField
{
    /// <param name="streak">Any term of the optics, since they all have one streak.</param>
    /// <param name="reach">A tile that is further from the outline gets only a bound on its depth.</param>
    [MethodImpl(Lanes.Hot)]
    public static void Fill(Outline outline, in GaussianTerm streak, double reach, in TileGrid grid, Range part, EdgeTile* tiles)
    {
        (Floats xx, Floats xy, Floats yy, Floats determinant) = (Lanes.All(outline.Sxx), Lanes.All(outline.Sxy), Lanes.All(outline.Syy), Lanes.All(outline.Determinant));
        (Floats plus, Floats cross, Floats stretch, Floats flatness) = (Lanes.All(streak.Plus), Lanes.All(streak.Cross), Lanes.All(streak.Stretch), Lanes.All(streak.Flatness));
        (double left, double top, float thinnest, Floats far) = (grid.Window.X - outline.X, grid.Window.Y - outline.Y, (float)(outline.SemiMinorAxis / outline.Determinant), Lanes.All(reach));
        EdgeTile* tile = tiles;
        for (int i = part.Start.Value; i < part.End.Value; i++, tile++)
        {
            (Floats x, Floats y) = (Lanes.Index + Lanes.All(left + grid.BlockOf(i) * Lanes.Width + 1e-6), Lanes.All(top + grid.RowOf(i)));
            (Floats cos, Floats sin) = (yy * x - xy * y, xx * y - xy * x);
            Floats radius = Vector.SquareRoot(Lanes.MulAdd(cos, cos, Lanes.MulAdd(sin, sin, new Floats(1e-30f)))), least = (determinant - radius) * thinnest;
            if (Vector.GreaterThanAll(Vector.Abs(least), far))
            {
                *tile = new() { Depth = least };
                continue;
            }

            // One of Newton's steps along the outline, from where the ray through the pixel meets it.
            Floats scale = Floats.One / radius;
            (cos, sin) = (cos * scale, sin * scale);
            (Floats nx, Floats ny) = (yy * cos - xy * sin, xx * sin - xy * cos);
            Floats pace = Floats.One / Lanes.MulAdd(nx, nx, ny * ny), depth = determinant - radius;
            Floats turn = (x * ny - y * nx) * depth * pace / (radius * Lanes.Max(Floats.One - determinant * depth * pace * pace, new Floats(0.4f)));
            (cos, sin) = (cos - sin * turn, Lanes.MulAdd(cos, turn, sin));
            (nx, ny) = (yy * cos - xy * sin, xx * sin - xy * cos);
            Floats length = Vector.SquareRoot(Lanes.MulAdd(turn, turn, Floats.One));
            (scale, pace) = (Floats.One / length, Floats.One / Vector.SquareRoot(Lanes.MulAdd(nx, nx, ny * ny)));
            (cos, sin, nx, ny, pace) = (cos * scale, sin * scale, nx * pace, ny * pace, pace * length);
            (x, y) = (Lanes.MulAdd(xx, cos, xy * sin) - x, Lanes.MulAdd(xy, cos, yy * sin) - y);
            (Floats curvature, Floats aside) = (determinant * pace * pace * pace, x * ny - y * nx);
            tile->Depth = Lanes.MulAdd(x, nx, y * ny) - curvature * aside * aside * 0.5f;
            (tile->NormalX, tile->NormalY, tile->Cos, tile->Sin, tile->Curvature, tile->Pace) = (nx, ny, cos, sin, curvature, pace);

            // A pixel's fourth cumulant is −1/120 along each of its sides.
            (Floats twiceCos, Floats twiceSin) = (nx * nx - ny * ny, (nx + nx) * ny);
            (Floats across, Floats shear, Floats slant) = (Lanes.MulAdd(plus, twiceCos, cross * twiceSin), cross * twiceCos - plus * twiceSin, twiceSin * twiceSin);
            Floats trail = stretch + across, fourth = Lanes.MulAdd(flatness * trail, trail, new Floats(1 / 120f) - slant * (1 / 240f));
            (tile->Stretch, tile->Split) = (across, Vector.SquareRoot(Vector.SquareRoot(fourth * 0.5f)));
            tile->Skew = curvature * (shear * shear * (new Floats(3) - flatness * 1.5f) - slant * (1 / 160f));
        }
    }
}
