using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Support;

/// <summary>Discs in a close array, under a Gaussian blur and photon noise.</summary>
internal sealed record PackedField(EllipseImage Image, Ellipse[] Discs)
{
    /// <summary>Glowing discs in a hexagonal array, under a blur of 1 px.</summary>
    /// <param name="side">Discs in a row, and rows.</param>
    /// <param name="gap">Between neighbours, in pixels.</param>
    public static PackedField Draw(int side, double radius, int seed, double gap = 0) => Draw(side, () => radius, radius, gap, isHexagonal: true, 1, 1000, 0, seed);

    /// <summary>196 discs whose size, gap, lattice, blur, polarity, exposure and shading all follow from the seed. In a third of the fields they touch.</summary>
    public static PackedField Vary(double leastRadius, double mostRadius, int seed)
    {
        Random random = new(seed * 7919 + 1);
        (double radius, double gap) = (leastRadius * Math.Pow(mostRadius / leastRadius, random.NextDouble()), random.Next(3) == 0 ? 0 : 4 * random.NextDouble());
        (double blur, double photons, double spread, double slope) = (0.6 + 0.7 * random.NextDouble(), 300 * Math.Pow(10, random.NextDouble()), 0.08 * random.Next(2), 0.001 * random.Next(2));
        (int sign, bool isHexagonal) = (2 * random.Next(2) - 1, random.Next(3) > 0);
        return Draw(14, () => radius * (1 - spread * random.NextDouble()), radius, gap, isHexagonal, blur, sign * photons, slope, seed);
    }

    /// <summary>How many of its errors a row's centre or diameter lies from the nearest disc's, whichever is more.</summary>
    public double ErrorsOff(FitResult row)
    {
        Ellipse disc = Discs.MinBy(disc => double.Hypot(disc.CenterX - row.CenterX, disc.CenterY - row.CenterY))!;
        return Math.Max(Math.Abs(row.Diameter - 2 * disc.SemiMajorAxis) / row.DiameterError,
            Math.Max(Math.Abs(row.CenterX - disc.CenterX) / row.CenterXError, Math.Abs(row.CenterY - disc.CenterY) / row.CenterYError));
    }

    /// <param name="slope">Of the light, as a share for each pixel.</param>
    private static PackedField Draw(int side, Func<double> nextRadius, double radius, double gap, bool isHexagonal, double blur, double contrast, double slope, int seed)
    {
        (double pitch, int stamp, double shift, double rise) = (2 * radius + gap, (int)(2 * radius + 12), isHexagonal ? 0.5 : 0, isHexagonal ? Math.Sqrt(0.75) : 1);
        Ellipse[] discs = [.. Enumerable.Range(0, side * side).Select(i => (Row: i / side, Column: i % side, Radius: nextRadius()))
            .Select(disc => new Ellipse(stamp + pitch * (disc.Column + disc.Row % 2 * shift), stamp + pitch * disc.Row * rise, disc.Radius, disc.Radius, 0))];
        (int width, int height) = ((int)(2 * stamp + pitch * side), (int)(stamp + discs[^1].CenterY));
        double[] light = [.. Enumerable.Repeat(0.3 * Math.Abs(contrast) + Math.Max(-contrast, 0), width * height)];
        foreach (Ellipse disc in discs)
        {
            (int left, int top) = ((int)disc.CenterX - stamp / 2, (int)disc.CenterY - stamp / 2);
            double[] cover = Studio.Draw(stamp, stamp, Studio.Gaussian(blur), disc with { CenterX = disc.CenterX - left, CenterY = disc.CenterY - top });
            for (int i = 0; i < cover.Length; i++)
            {
                light[(top + i / stamp) * width + left + i % stamp] += contrast * cover[i];
            }
        }

        return new(Scenes.Expose(width, [.. light.Select((value, i) => value * (1 + slope * (i % width - width / 2)))], seed), discs);
    }
}
