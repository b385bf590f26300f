using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

/// <summary>The connected pixels past a level, as an ellipse. Rays from one place cannot follow a long or a cut shape; this can.</summary>
internal static unsafe class Flood
{
    /// <summary>Null where the region reaches further than this many of the raster's pixels, or covers more than the given number.</summary>
    [MethodImpl(Lanes.Hot)]
    public static Outline? From(in Raster raster, double x, double y, int sign, double level, int reach, int largest)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (int startX, int startY) = raster.Nearest(x, y);
        PixelRegion box = new PixelRegion(startX, startY, 1, 1).Inflate(reach).Intersect(new(0, 0, raster.Width, raster.Height));
        largest = Math.Min(largest, box.Count);
        Span<bool> isTaken = Arena.Current.RentSpan<bool>(box.Count);
        Span<(int X, int Y)> queue = Arena.Current.RentSpan<(int, int)>(largest + 4);
        Span<EdgePoint> rim = Arena.Current.RentSpan<EdgePoint>(Math.Min(3 * largest + 4, 1 << 14));
        isTaken.Clear();
        (queue[0], isTaken[(startY - box.Y) * box.Width + startX - box.X]) = ((startX, startY), true);
        (int count, int rimCount, bool isCut) = (1, 0, false);
        double sx = 0, sy = 0, sxx = 0, sxy = 0, syy = 0;
        for (int next = 0; next < count; next++)
        {
            (int column, int row) = queue[next];
            (double dx, double dy) = (column - startX, row - startY);
            (sx, sy, sxx, sxy, syy) = (sx + dx, sy + dy, sxx + dx * dx, sxy + dx * dy, syy + dy * dy);
            for (int side = 0; side < 4; side++)
            {
                (int toX, int toY) = (column + (side == 0 ? 1 : side == 1 ? -1 : 0), row + (side == 2 ? 1 : side == 3 ? -1 : 0));
                if ((uint)toX >= (uint)raster.Width || (uint)toY >= (uint)raster.Height)
                {
                    isCut = true;
                }
                else if (sign * (raster.Row(toY)[toX] - level) <= 0)
                {
                    double share = Math.Clamp((raster.Row(row)[column] - level) / (raster.Row(row)[column] - raster.Row(toY)[toX] + sign * 1e-20), 0, 1);
                    (double rimX, double rimY) = raster.ToFrame(column + share * (toX - column), row + share * (toY - row));
                    rim[Math.Min(rimCount++, rim.Length - 1)] = new(rimX, rimY, 1);
                }
                else if (!box.Contains(toX, toY) || count > largest)
                {
                    return null;
                }
                else if (!isTaken[(toY - box.Y) * box.Width + toX - box.X])
                {
                    (queue[count++], isTaken[(toY - box.Y) * box.Width + toX - box.X]) = ((toX, toY), true);
                }
            }
        }

        (sx, sy) = (sx / count, sy / count);
        (double centerX, double centerY) = raster.ToFrame(startX + sx, startY + sy);
        Outline moments = Outline.FromSquare(centerX, centerY, sxx / count - sx * sx + 1.0 / 12, sxy / count - sx * sy, syy / count - sy * sy + 1.0 / 12).Resize(2 * raster.Bin);

        // Moments see only the part inside the frame, while the rim still shows where the rest goes.
        return isCut && PointFit.Through(rim[..Math.Min(rimCount, rim.Length)], moments, 1e-4) is Outline whole && whole.SemiMajorAxis < 4 * moments.SemiMajorAxis
            ? whole
            : moments;
    }
}
