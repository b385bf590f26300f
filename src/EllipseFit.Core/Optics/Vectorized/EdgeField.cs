using System.Diagnostics.CodeAnalysis;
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

    // As wide as the rest, which keeps them all aligned.
    private Floats nearness;

    /// <summary>False for a tile beyond the optics' reach, which has only a bound on its depth.</summary>
    [UnscopedRef]
    public ref bool IsNear => ref Unsafe.As<Floats, bool>(ref nearness);
}

/// <summary>Finds the nearest point of an ellipse to each pixel of a grid.</summary>
internal static unsafe class EdgeField
{
    // In radians, one width from the edge: a normal that is off by less moves no error, and the depth is right to the next order.
    private const double HarmlessTurn = 0.015;

    /// <param name="term">The main term of the optics. All have one streak.</param>
    /// <param name="reach">A tile that is further from the outline gets only a bound on its depth.</param>
    public static void Fill(Outline outline, in GaussianTerm term, double reach, in TileGrid grid, Range part, EdgeTile* tiles)
    {
        // Each stage has a short loop of its own, so that the processor can work on several tiles' roots at once.
        EdgeTile* end = tiles + (part.End.Value - part.Start.Value);
        Project(outline, reach, grid, part.Start.Value, tiles, end);
        if (2 * outline.HalfDifference * Quadrature.EdgeWidth(term.Blur) > HarmlessTurn * outline.SemiMinorAxis * outline.SemiMinorAxis)
        {
            Turn(outline, tiles, end);
        }

        Measure(outline, tiles, end);
        if (term.Stretch > 0)
        {
            AddStreak(term, tiles, end);
        }
    }

    /// <summary>Where the ray from the centre through each pixel meets the outline. For now the normal holds the pixel, and the pace its scaled radius.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Project(Outline outline, double reach, TileGrid grid, int first, EdgeTile* tile, EdgeTile* end)
    {
        (Floats xx, Floats xy, Floats yy, Floats determinant) = (Lanes.All(outline.Sxx), Lanes.All(outline.Sxy), Lanes.All(outline.Syy), Lanes.All(outline.Determinant));
        (double left, double top, Floats thinnest, Floats far) = (grid.Window.X - outline.X + 1e-6, grid.Window.Y - outline.Y, Lanes.All(outline.SemiMinorAxis / outline.Determinant), Lanes.All(reach));
        for (int i = first; tile < end; i++, tile++)
        {
            (Floats x, Floats y) = (Lanes.Index + Lanes.All(left + grid.BlockOf(i) * Lanes.Width), Lanes.All(top + grid.RowOf(i)));
            (Floats cos, Floats sin) = (yy * x - xy * y, xx * y - xy * x);
            Floats radius = Vector.SquareRoot(Lanes.MulAdd(cos, cos, Lanes.MulAdd(sin, sin, new Floats(1e-30f)))), least = (determinant - radius) * thinnest, scale = Floats.One / radius;
            (tile->Depth, tile->NormalX, tile->NormalY, tile->Cos, tile->Sin, tile->Pace) = (least, x, y, cos * scale, sin * scale, radius);
            tile->IsNear = !Vector.GreaterThanAll(Vector.Abs(least), far);
        }
    }

    /// <summary>One of Newton's steps along the outline, towards the nearest point.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Turn(Outline outline, EdgeTile* tile, EdgeTile* end)
    {
        (Floats xx, Floats xy, Floats yy, Floats determinant) = (Lanes.All(outline.Sxx), Lanes.All(outline.Sxy), Lanes.All(outline.Syy), Lanes.All(outline.Determinant));
        for (; tile < end; tile++)
        {
            if (tile->IsNear)
            {
                (Floats cos, Floats sin, Floats radius) = (tile->Cos, tile->Sin, tile->Pace);
                (Floats nx, Floats ny) = (yy * cos - xy * sin, xx * sin - xy * cos);
                Floats pace = Floats.One / Lanes.MulAdd(nx, nx, ny * ny), depth = (determinant - radius) * pace;
                Floats turn = (tile->NormalX * ny - tile->NormalY * nx) * depth / (radius * Lanes.Max(Floats.One - determinant * depth * pace, new Floats(0.4f)));
                Floats scale = Floats.One / Vector.SquareRoot(Lanes.MulAdd(turn, turn, Floats.One));
                (tile->Cos, tile->Sin) = ((cos - sin * turn) * scale, Lanes.MulAdd(cos, turn, sin) * scale);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Measure(Outline outline, EdgeTile* tile, EdgeTile* end)
    {
        (Floats xx, Floats xy, Floats yy, Floats determinant) = (Lanes.All(outline.Sxx), Lanes.All(outline.Sxy), Lanes.All(outline.Syy), Lanes.All(outline.Determinant));
        for (; tile < end; tile++)
        {
            if (tile->IsNear)
            {
                (Floats cos, Floats sin) = (tile->Cos, tile->Sin);
                (Floats nx, Floats ny) = (yy * cos - xy * sin, xx * sin - xy * cos);
                (Floats x, Floats y) = (Lanes.MulAdd(xx, cos, xy * sin) - tile->NormalX, Lanes.MulAdd(xy, cos, yy * sin) - tile->NormalY);
                Floats pace = Floats.One / Vector.SquareRoot(Lanes.MulAdd(nx, nx, ny * ny));
                (nx, ny) = (nx * pace, ny * pace);
                (Floats curvature, Floats aside, Floats slant) = (determinant * pace * (pace * pace), x * ny - y * nx, nx * ny * (nx * ny));
                (tile->Depth, tile->NormalX, tile->NormalY) = (Lanes.MulAdd(x, nx, y * ny) - curvature * aside * aside * 0.5f, nx, ny);

                // A pixel's fourth cumulant is −1/120 along its sides and half of that along its diagonal. This is the fourth root of half of it.
                (tile->Curvature, tile->Pace, tile->Stretch, tile->Skew) = (curvature, pace, Floats.Zero, curvature * slant * (-1 / 40f));
                tile->Split = Lanes.MulAdd(Lanes.MulAdd(slant, new Floats(-0.1602f), new Floats(-0.1213f)), slant, new Floats(0.25400f));
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void AddStreak(in GaussianTerm streak, EdgeTile* tile, EdgeTile* end)
    {
        (Floats plus, Floats cross, Floats stretch, Floats flatness) = (Lanes.All(streak.Plus), Lanes.All(streak.Cross), Lanes.All(streak.Stretch), Lanes.All(streak.Flatness));
        for (Floats skew = Lanes.All(3 - 1.5 * streak.Flatness); tile < end; tile++)
        {
            if (tile->IsNear)
            {
                (Floats twiceCos, Floats twiceSin) = (tile->NormalX * tile->NormalX - tile->NormalY * tile->NormalY, (tile->NormalX + tile->NormalX) * tile->NormalY);
                (Floats across, Floats shear) = (Lanes.MulAdd(plus, twiceCos, cross * twiceSin), cross * twiceCos - plus * twiceSin);
                Floats trail = stretch + across, fourth = Lanes.MulAdd(flatness * trail, trail, new Floats(1 / 120f) - twiceSin * twiceSin * (1 / 240f));
                (tile->Stretch, tile->Split) = (across, Vector.SquareRoot(Vector.SquareRoot(fourth * 0.5f)));
                tile->Skew = Lanes.MulAdd(tile->Curvature * shear, shear * skew, tile->Skew);
            }
        }
    }
}
