using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Support;

/// <summary>Glowing discs in a hexagonal array, under a blur of 1 px and photon noise.</summary>
internal sealed record PackedField(EllipseImage Image, Ellipse[] Discs)
{
    /// <param name="side">Discs in a row, and rows.</param>
    /// <param name="gap">Between neighbours, in pixels.</param>
    public static PackedField Draw(int side, double radius, int seed, double gap = 0)
    {
        (double pitch, int stamp) = (2 * radius + gap, (int)(2 * radius + 12));
        Ellipse[] discs = [.. Enumerable.Range(0, side * side).Select(i => new Ellipse(stamp + pitch * (i % side + i / side % 2 / 2.0), stamp + pitch * (i / side) * Math.Sqrt(0.75), radius, radius, 0))];
        (int width, int height) = ((int)(2 * stamp + pitch * side), (int)(stamp + discs[^1].CenterY));
        double[] light = [.. Enumerable.Repeat(300.0, width * height)];
        foreach (Ellipse disc in discs)
        {
            (int left, int top) = ((int)disc.CenterX - stamp / 2, (int)disc.CenterY - stamp / 2);
            double[] cover = Studio.Draw(stamp, stamp, Studio.Gaussian(1), disc with { CenterX = disc.CenterX - left, CenterY = disc.CenterY - top });
            for (int i = 0; i < cover.Length; i++)
            {
                light[(top + i / stamp) * width + left + i % stamp] += 1000 * cover[i];
            }
        }

        return new(Scenes.Expose(width, light, seed), discs);
    }
}
