using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace EllipseFit.Tests.Support;

/// <summary>A spot's brightness at a place, in units of its two radii.</summary>
internal delegate double Glow(double u, double v);

/// <summary>Spots that are integrated over each pixel by quadrature, so that they share nothing with the model that is tested.</summary>
internal sealed record StarField(int Width, int Height, (Ellipse Ellipse, double Flux)[] Stars)
{
    public static FitOptions Options { get; } = new() { Interior = Interior.Parse("Spot") };

    public static Glow Gaussian { get; } = (u, v) => Math.Exp(-2 * (u * u + v * v));

    /// <summary>Seeing, with β = 3.</summary>
    public static Glow Moffat { get; } = (u, v) => Math.Pow(1 + 0.85 * (u * u + v * v), -3);

    public static Glow Airy { get; } = (u, v) => 2.6 * double.Hypot(u, v) + 1e-9 is var q ? Math.Pow(2 * SpecialFunctions.BesselJ(1, q) / q, 2) : 0;

    /// <summary>Beams that are no Gaussians, with the reason that each should be given.</summary>
    public static (string Name, Glow Glow, string Reason)[] OddBeams { get; } =
    [
        ("TEM10", (u, v) => u * u * Gaussian(u, v), "Lobes"),
        ("TEM11", (u, v) => u * u * v * v * Gaussian(u, v), "Lobes"),
        ("two Gaussians", (u, v) => Gaussian(u - 0.7, v) + 0.8 * Gaussian(u + 0.7, v), "Lobes"),
        ("doughnut", (u, v) => (u * u + v * v) * Gaussian(u, v), "FlatTop"),
        ("super-Gaussian", (u, v) => Math.Exp(-2 * Math.Pow(u * u + v * v, 2)), "FlatTop"),
        ("top hat", (u, v) => Math.Exp(-2 * Math.Pow(u * u + v * v, 10)), "FlatTop"),
    ];

    public Glow Profile { get; init; } = Gaussian;

    public Func<double, double, double> Sky { get; init; } = (_, _) => 30;

    /// <summary>Stars of one radius anywhere in a square, with fluxes that are even in their logarithm.</summary>
    public static StarField Random(int side, int count, double radius, double faintest, double brightest, int seed)
    {
        Random random = new(seed);
        return new(side, side, [.. Enumerable.Range(0, count).Select(_ =>
            (new Ellipse(4 + (side - 9) * random.NextDouble(), 4 + (side - 9) * random.NextDouble(), radius, radius, 0), faintest * Math.Pow(brightest / faintest, random.NextDouble())))]);
    }

    /// <summary>One spot within half a pixel of the middle, at any angle.</summary>
    public static StarField Lone(int side, double major, double minor, double flux, int seed)
    {
        Random random = new(seed);
        return new(side, side, [(new(side / 2 + random.NextDouble() - 0.5, side / 2 + random.NextDouble() - 0.5, major, minor, 180 * random.NextDouble() - 90), flux)]);
    }

    public static IReadOnlyList<FitResult> Find(EllipseImage image, Polarity polarity = Polarity.Bright) => EllipseFinder.Find(image, Options with { Polarity = polarity });

    public double[] Light()
    {
        double[] light = [.. Enumerable.Range(0, Width * Height).Select(i => Sky(i % Width, i / Width))];
        foreach ((Ellipse star, double flux) in Stars)
        {
            (int reach, int fine) = ((int)(star.SemiMajorAxis * (Profile == Moffat || Profile == Airy ? 7 : 3)) + 2, 2 + (int)(4 / star.SemiMinorAxis));
            GaussLegendreRule rule = new(-0.5, 0.5, fine);
            (int left, int top, int side) = ((int)star.CenterX - reach, (int)star.CenterY - reach, 2 * reach + 2);
            (double sin, double cos) = Math.SinCos(star.AngleRadians);
            double[] cover = new double[side * side];
            for (int i = 0; i < side * fine * side * fine; i++)
            {
                (int row, int column) = Math.DivRem(i, side * fine);
                (double x, double y) = (left + column / fine + rule.GetAbscissa(column % fine) - star.CenterX, top + row / fine + rule.GetAbscissa(row % fine) - star.CenterY);
                cover[row / fine * side + column / fine] += rule.GetWeight(row % fine) * rule.GetWeight(column % fine) * Profile((x * cos + y * sin) / star.SemiMajorAxis, (y * cos - x * sin) / star.SemiMinorAxis);
            }

            double scale = flux / cover.Sum();
            for (int i = 0; i < cover.Length; i++)
            {
                if ((left + i % side, top + i / side) is ( >= 0, >= 0) and (int x, int y) && x < Width && y < Height)
                {
                    light[y * Width + x] += scale * cover[i];
                }
            }
        }

        return light;
    }

    public EllipseImage Expose(int seed) => Scenes.Expose(Width, Light(), seed);

    /// <summary>Pairs each star with the nearest row that has a centre, and counts the rows that lie on none.</summary>
    public StarScore Score(IReadOnlyList<FitResult> fits)
    {
        static double Distance(FitResult fit, Ellipse star) => double.Hypot(fit.CenterX - star.CenterX, fit.CenterY - star.CenterY) / Math.Max(1.5, star.SemiMinorAxis / 2);
        FitResult[] rows = [.. fits.Where(fit => fit.HasCenter)];
        return new(
            [.. Stars.Select(star => (rows.Where(fit => Distance(fit, star.Ellipse) < 1).MinBy(fit => Distance(fit, star.Ellipse)), star.Ellipse, star.Flux))
                .Select(pair => pair with { Item1 = pair.Item1 is FitResult fit && Stars.MinBy(star => Distance(fit, star.Ellipse)).Ellipse == pair.Ellipse ? fit : null })],
            rows.Count(fit => !Stars.Any(star => Distance(fit, star.Ellipse) < 2)));
    }
}

/// <param name="Strays">The rows with a centre that lie on no star.</param>
internal sealed record StarScore((FitResult? Fit, Ellipse Truth, double Flux)[] Pairs, int Strays)
{
    public double Found => Pairs.Count(pair => pair.Fit is not null) / (double)Pairs.Length;

    public Scorecard Card => new(Pairs.Select(pair => (pair.Fit, pair.Truth)));

    /// <summary>Of the usable rows.</summary>
    public double FluxCoverage => Pairs.Where(pair => pair.Fit is { IsUsable: true }).Select(pair => Math.Abs(pair.Fit!.Flux!.Value - pair.Flux) <= 1.96 * pair.Fit.FluxError ? 1.0 : 0).DefaultIfEmpty().Average();

    /// <summary>Of all rows with a centre.</summary>
    public double CenterCoverage => Pairs.Where(pair => pair.Fit is not null).Select(pair => Math.Abs(pair.Fit!.CenterX - pair.Truth.CenterX) <= 1.96 * pair.Fit.CenterXError ? 1.0 : 0).DefaultIfEmpty().Average();

    /// <summary>Over some seeds.</summary>
    public static StarScore Of(int count, Func<int, StarField> make, Func<EllipseImage, IReadOnlyList<FitResult>>? find = null)
    {
        StarScore[] scores = [.. Enumerable.Range(0, count).Select(seed => make(seed) is var field ? field.Score((find ?? (image => StarField.Find(image)))(field.Expose(seed))) : null!)];
        return new([.. scores.SelectMany(score => score.Pairs)], scores.Sum(score => score.Strays));
    }

    public override string ToString() => FormattableString.Invariant($"found {100 * Found,5:F1}%  strays {Strays,3}  centre's coverage {100 * CenterCoverage,3:F0}  flux's {100 * FluxCoverage,3:F0}  {Card}");
}
