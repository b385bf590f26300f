using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

/// <summary>Leaves out single pixels that stand out while their neighbours do not. Light that came through a lens always spills over.</summary>
internal static class HotPixels
{
    // In deviations of the noise.
    private const double LeastHeight = 4.5, LeastSpill = 2.5;

    // A spot with a radius of half a pixel gives each neighbour this share of what its own pixel gets.
    private const double SharpestSpill = 0.024;

    [MethodImpl(Lanes.Hot)]
    public static void LeaveOut(SpotField field, SkyNoise noise, CancellationToken cancellation)
    {
        (float[] pixels, int width, int height) = (field.Residual, field.Area.Width, field.Area.Height);
        float least = (float)(LeastHeight * Math.Sqrt(noise.Variance.Values.Min()));
        for (int y = 0; y < height && width > 2 && height > 2; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int x = 0, i = y * width; x < width; x++, i++)
            {
                if (Math.Abs(pixels[i] - 0.5f * (pixels[x > 0 ? i - 1 : i + 1] + pixels[x < width - 1 ? i + 1 : i - 1])) > least && IsHot(field, noise, x, y))
                {
                    field.States[i] = PixelState.Missing;
                }
            }
        }
    }

    private static bool IsHot(SpotField field, SkyNoise noise, int x, int y)
    {
        (double near, int nearCount, double far, int farCount) = (0, 0, 0, 0);
        for (int row = Math.Max(0, y - 2); row < Math.Min(y + 3, field.Area.Height); row++)
        {
            for (int column = Math.Max(0, x - 2); column < Math.Min(x + 3, field.Area.Width); column++)
            {
                (int steps, int i) = (Math.Abs(row - y) + Math.Abs(column - x), row * field.Area.Width + column);
                if (steps > 0 && field.States[i] != PixelState.Missing)
                {
                    (near, nearCount, far, farCount) = steps == 1 ? (near + field.Residual[i], nearCount + 1, far, farCount) : (near, nearCount, far + field.Residual[i], farCount + 1);
                }
            }
        }

        double deviation = Math.Sqrt(noise.Variance.At(field.Area.X + x, field.Area.Y + y)), height = field.Residual[y * field.Area.Width + x] - far / farCount;
        double spill = (near / nearCount - far / farCount) * Math.Sign(double.IsNaN(height) ? 0 : height);

        // Beside a sharp spot, the pixels all around are uneven too, and none of them is hot.
        return Math.Abs(height) > LeastHeight * deviation && Math.Abs(spill) < Math.Max(SharpestSpill * Math.Abs(height), LeastSpill * deviation * Math.Sqrt(1.0 / nearCount + 1.0 / farCount))
            && IsAlone(field, x, y, far / farCount, Math.Abs(height));
    }

    private static bool IsAlone(SpotField field, int x, int y, double sky, double height)
    {
        for (int row = Math.Max(0, y - 1); row < Math.Min(y + 2, field.Area.Height); row++)
        {
            for (int column = Math.Max(0, x - 1), i = row * field.Area.Width + column; column < Math.Min(x + 2, field.Area.Width); column++, i++)
            {
                if ((row != y || column != x) && field.States[i] != PixelState.Missing && Math.Abs(field.Residual[i] - sky) > 0.6 * height)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
