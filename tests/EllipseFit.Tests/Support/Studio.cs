using System.Numerics;
using EllipseFit.Geometry;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace EllipseFit.Tests.Support;

/// <summary>The Fourier transform of a lens or of a thing, at a frequency in cycles per pixel.</summary>
internal delegate double Spectrum(double u, double v);

/// <summary>Draws through real optics in the Fourier domain, so that it shares nothing with the model that is tested.</summary>
internal static class Studio
{
    public static Spectrum Gaussian(double sigma) => Astigmatic(sigma, sigma, 0);

    public static Spectrum Astigmatic(double along, double across, double angle) => (u, v) =>
        Math.Exp(-2 * Math.PI * Math.PI * (Math.Pow(along * Along(u, v, angle), 2) + Math.Pow(across * Along(v, -u, angle), 2)));

    /// <param name="firstZero">The radius of the first dark ring.</param>
    public static Spectrum Airy(double firstZero) => (u, v) =>
        Math.Min(double.Hypot(u, v) * firstZero / 1.22, 1) is var f ? 2 / Math.PI * (Math.Acos(f) - f * Math.Sqrt(1 - f * f)) : 0;

    public static Spectrum Defocus(double radius) => (u, v) => Jinc(Math.Tau * radius * double.Hypot(u, v)) * Gaussian(0.4)(u, v);

    /// <param name="share">Of the light in the halo; a negative one sharpens.</param>
    public static Spectrum Halo(double core, double halo, double share) => (u, v) => (1 - share) * Gaussian(core)(u, v) + share * Gaussian(halo)(u, v);

    public static Spectrum Motion(double sigma, double length, double angle) => (u, v) => Gaussian(sigma)(u, v) * Trig.Sinc(length * Along(u, v, angle));

    public static Spectrum Flat(Ellipse ellipse) => (u, v) => Area(ellipse) * Jinc(Phase(ellipse, u, v));

    public static Spectrum Dome(Ellipse ellipse, double fraction) => (u, v) => (1 - fraction) * Flat(ellipse)(u, v)
        + fraction * Area(ellipse) * (Phase(ellipse, u, v) is > 1e-3 and var q ? 2 * (Math.Sin(q) - q * Math.Cos(q)) / (q * q * q) : 2.0 / 3);

    public static Spectrum Ring(Ellipse middle, double wall) => (u, v) => Flat(Grow(middle, wall / 2))(u, v) - Flat(Grow(middle, -wall / 2))(u, v);

    /// <summary>A Gaussian of peak 1 with the ellipse's axes as its 1/e² radii.</summary>
    public static Spectrum Spot(Ellipse ellipse) => (u, v) => Area(ellipse) / 2 * Math.Exp(-Math.Pow(Phase(ellipse, u, v), 2) / 8);

    /// <summary>The share of each pixel that a thing covers when it is centred at a place, row by row.</summary>
    public static double[] Draw(int width, int height, Spectrum lens, Spectrum thing, double x, double y)
    {
        // The canvas repeats, so it has room around the frame for the lens's tails.
        int side = Euclid.CeilingToPowerOfTwo(Math.Max(width, height) * 3 / 2);
        Complex[][] rows = [.. Enumerable.Range(0, side).Select(_ => new Complex[side])];
        for (int i = -side; i < side; i++)
        {
            for (int j = -side; j < side; j++)
            {
                (double u, double v) = ((double)j / side, (double)i / side);
                if (lens(u, v) * Trig.Sinc(u) * Trig.Sinc(v) is var passed && Math.Abs(passed) > 1e-7)
                {
                    rows[(i + side) % side][(j + side) % side] += Complex.FromPolarCoordinates(passed * thing(u, v), -Math.Tau * (u * x + v * y));
                }
            }
        }

        Array.ForEach(rows, row => Fourier.Inverse(row, FourierOptions.Matlab));
        Complex[][] columns = [.. Enumerable.Range(0, width).Select(j => Array.ConvertAll(rows, row => row[j]))];
        Array.ForEach(columns, column => Fourier.Inverse(column, FourierOptions.Matlab));
        return [.. Enumerable.Range(0, width * height).Select(i => columns[i % width][i / width].Real)];
    }

    public static double[] Draw(int width, int height, Spectrum lens, Ellipse ellipse) => Draw(width, height, lens, Flat(ellipse), ellipse.CenterX, ellipse.CenterY);

    private static double Along(double u, double v, double angle) => u * Math.Cos(angle) + v * Math.Sin(angle);

    private static double Area(Ellipse ellipse) => Math.PI * ellipse.SemiMajorAxis * ellipse.SemiMinorAxis;

    private static Ellipse Grow(Ellipse ellipse, double margin) =>
        ellipse with { SemiMajorAxis = ellipse.SemiMajorAxis + margin, SemiMinorAxis = ellipse.SemiMinorAxis + margin };

    private static double Phase(Ellipse ellipse, double u, double v) =>
        Math.Tau * double.Hypot(ellipse.SemiMajorAxis * Along(u, v, ellipse.AngleRadians), ellipse.SemiMinorAxis * Along(v, -u, ellipse.AngleRadians));

    /// <summary>2·J₁(q)/q, from Bessel's integral and, far out, from its asymptotic series.</summary>
    private static double Jinc(double q)
    {
        if (q > 20)
        {
            (double sin, double cos) = Math.SinCos(q - 0.75 * Math.PI);
            return 2 / q * Math.Sqrt(2 / (Math.PI * q)) * ((1 + 15 / (128 * q * q)) * cos - (3 / (8 * q) - 105 / (1024 * q * q * q)) * sin);
        }

        const int Nodes = 12;
        double sum = 0;
        for (int i = 0; i < Nodes; i++)
        {
            double sin = Math.Sin((i + 0.5) * Math.PI / (2 * Nodes));
            sum += sin * sin * Trig.Sinc(q * sin / Math.PI);
        }

        return 2 * sum / Nodes;
    }
}
