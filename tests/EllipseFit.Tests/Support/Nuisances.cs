using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Support;

/// <summary>Trials on what real optics, light and cameras do to an image. The fits get no options and no camera.</summary>
internal static class Nuisances
{
    public static Ellipse Medium { get; } = new(23.3, 24.6, 12, 8.5, 35);

    public static IReadOnlyDictionary<string, Spectrum> Lenses { get; } = new Dictionary<string, Spectrum>
    {
        ["Gaussian"] = Studio.Gaussian(0.9),
        ["Airy"] = Studio.Airy(2.7),
        ["defocus"] = Studio.Defocus(3),
        ["halo"] = Studio.Halo(0.8, 3.5, 0.2),
        ["sharpened"] = Studio.Halo(0.7, 1.8, -0.5),
        ["motion"] = Studio.Motion(0.6, 5, 2),
        ["astigmatism"] = Studio.Astigmatic(1.5, 0.8, 1),
    };

    /// <summary>Fits fresh photon noise on some light, which a camera may go on to spoil.</summary>
    public static Scorecard Run(int width, double[] light, Ellipse truth, int count, FitOptions? options = null, Func<double[], Random, double[]>? spoil = null) =>
        new(Enumerable.Range(0, count).AsParallel().AsOrdered().Select(seed =>
        {
            EllipseImage image = Scenes.Expose(width, light, seed);
            return ((FitResult?)EllipseFitter.Fit(spoil is null ? image : new(width, image.Height, spoil(image.Pixels, new Random(seed))), options), truth);
        }));

    public static double[] Light(double[] cover, double foreground, double background) => Array.ConvertAll(cover, share => background + (foreground - background) * share);

    /// <summary>Each of the reference lens images, bright and dim.</summary>
    public static IEnumerable<(string Name, bool IsSmallAndDim, Scorecard Score)> ReferenceLenses(int count) =>
        from row in SharedData.ReadCsv("reference/optics/lenses.csv")
        let cover = RealImages.Load("reference/optics/" + row.Text("File"))
        from photons in new[] { 4000, 160 }
        select ($"{row.Text("File")} {photons}", photons < 1000 && row["SemiMajorAxis"] < 10, Run(cover.Width, Light(cover.Pixels, photons, photons / 5), TruthOf(row), count));

    /// <summary>The reference frames that vary optics, shading, exposure and neighbours together.</summary>
    public static (CsvRow Row, (FitResult? Fit, Ellipse Truth) Trial)[] Mixed(int passes)
    {
        ILookup<int, CsvRow> truths = SharedData.ReadCsv("reference/optics/mixed.csv").ToLookup(row => (int)row["Frame"]);
        return [.. RealImages.Frames("reference/optics/mixed.tif").ToArray().AsParallel().AsOrdered().SelectMany(light => Enumerable.Range(0, passes)
            .Select(pass => EllipseFinder.Find(Scenes.Expose(light.Width, light.Pixels, 1000 * pass + light.Frame)))
            .SelectMany(fits => truths[light.Frame].Select(row => (row, Scorecard.Match(fits, TruthOf(row))))))];
    }

    /// <summary>Two touching ellipses under a lens, in light that slopes and with stray light that slopes another way.</summary>
    public static Scorecard TouchingPair(Spectrum lens, double slope, double stray, bool isBright, int count)
    {
        Ellipse[] pair = [new(22.3, 24.6, 11, 8, 0), new(44.8, 24.6, 11, 8, 0)];
        double[][] covers = Array.ConvertAll(pair, ellipse => Studio.Draw(68, 48, lens, ellipse));
        double[] light = [.. Light([.. covers[0].Zip(covers[1], (a, b) => a + b)], isBright ? 2000 : 400, isBright ? 400 : 2000)
            .Select((value, i) => value * (1 + slope * (0.8 * (i % 68 - 34) + 0.6 * (i / 68 - 24))) + 1600 * stray * (i / 68))];
        return new(Enumerable.Range(0, count).AsParallel().AsOrdered()
            .SelectMany(seed => EllipseFinder.Find(Scenes.Expose(68, light, seed)) is var fits ? pair.Select(truth => Scorecard.Match(fits, truth)) : []));
    }

    /// <summary>36 dots of 20×16 px in 8 bits, through a curve from light to stored values, both from 0 to 1.</summary>
    public static Scorecard Dots(Func<double, double> curve, bool isBright, SampleStorage storage, int seed, double photons = 8000)
    {
        const int Pitch = 36, Side = 6 * Pitch;
        Ellipse[] cells = [.. Enumerable.Range(0, 6).Select(i => new Ellipse(17.3 + 0.17 * i, 17.9 - 0.23 * i, 10, 8, 29 * i))];
        double[][] covers = Array.ConvertAll(cells, cell => Studio.Draw(Pitch, Pitch, Studio.Gaussian(1.2), cell));
        double[] cover = [.. Enumerable.Range(0, Side * Side).Select(i => covers[(i % Side / Pitch + i / Side / Pitch) % 6][i / Side % Pitch * Pitch + i % Pitch])];
        double[] counts = Scenes.Expose(Side, Light(cover, photons * (isBright ? 0.75 : 0.04), photons * (isBright ? 0.04 : 0.75)), seed).Pixels;
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(new(Side, Side, Array.ConvertAll(counts, count => Math.Round(255 * curve(count / photons)))) { Storage = storage });
        return new(Enumerable.Range(0, 36).Select(i => Scorecard.Match(fits, Outline.From(cells[(i % 6 + i / 6) % 6]).Translate(i % 6 * Pitch, i / 6 * Pitch).ToEllipse())));
    }

    /// <summary>A hundred dark dots of one size, enough for a frame to learn from a few of them first.</summary>
    /// <param name="slope">Of the light, as a share for each pixel.</param>
    public static Scorecard Field(Spectrum lens, double radius, int pitch, double slope, int seed)
    {
        const int Canvas = 48, Across = 10;
        int side = (Across - 1) * pitch + Canvas;
        Ellipse[] kinds = [.. Enumerable.Range(0, 7).Select(i => new Ellipse(23.3 + 0.17 * i, 24.4 - 0.23 * i, 1.08 * radius, 0.92 * radius, 27 * i))];
        double[][] covers = Array.ConvertAll(kinds, kind => Studio.Draw(Canvas, Canvas, lens, kind));
        double[] cover = new double[side * side];
        for (int dot = 0; dot < Across * Across; dot++)
        {
            for (int i = 0; i < Canvas * Canvas; i++)
            {
                cover[(dot / Across * pitch + i / Canvas) * side + dot % Across * pitch + i % Canvas] += covers[dot % kinds.Length][i];
            }
        }

        IReadOnlyList<FitResult> fits = EllipseFinder.Find(Scenes.Expose(side, [.. Light(cover, 300, 2000).Select((light, i) => light * Math.Exp(slope * (i % side - side / 2)))], seed));
        return new(Enumerable.Range(0, Across * Across).Select(dot => Scorecard.Match(fits, Outline.From(kinds[dot % kinds.Length]).Translate(dot % Across * pitch, dot / Across * pitch).ToEllipse())));
    }

    public static double Srgb(double light) => light <= 0.0031308 ? 12.92 * light : 1.055 * Math.Pow(light, 1 / 2.4) - 0.055;

    /// <summary>With the S-curve that cameras add for contrast.</summary>
    public static double Contrasty(double light) => Srgb(light) is var stored ? double.Lerp(stored, stored * stored * (3 - 2 * stored), 0.5) : 0;

    /// <param name="depth">How far the black level lies below zero, as a share of the contrast.</param>
    public static Scorecard ClippedBlack(double depth, double photons, double background, double blur, int count) => Run(
        48, Light(Studio.Draw(48, 48, Studio.Gaussian(blur), Medium), background + photons, background), Medium, count, null,
        (counts, _) => Array.ConvertAll(counts, value => Math.Max(value - Math.Round(background + depth * photons), 0)));

    /// <param name="strength">The stripes' deviation over the background's noise.</param>
    public static Scorecard Stripes(double strength, bool isAlongRows, int count) => Run(
        48, Light(Studio.Draw(48, 48, Studio.Gaussian(1), Medium), 500, 200), Medium, count, null, (counts, random) =>
        {
            double[] offsets = [.. Normal.Samples(random, 0, strength * Math.Sqrt(200)).Take(48)];
            return [.. counts.Select((value, i) => Math.Round(value + offsets[isAlongRows ? i / 48 : i % 48]))];
        });

    /// <summary>An interior's own images, with the light that the object really holds.</summary>
    public static (Scorecard Score, double Flux) Interiors(string name, bool isNamed, int count, double wall = 4)
    {
        Ellipse truth = name == "Spot" ? Medium with { SemiMajorAxis = 4.6, SemiMinorAxis = 3 } : Medium with { SemiMajorAxis = 15, SemiMinorAxis = 12 };
        Spectrum thing = name switch { "Dome" => Studio.Dome(truth, 0.8), "Ring" => Studio.Ring(truth, wall), "Spot" => Studio.Spot(truth), _ => Studio.Flat(truth) };
        double[] cover = Studio.Draw(48, 48, name == "Spot" ? (_, _) => 1 : Studio.Gaussian(0.8), thing, truth.CenterX, truth.CenterY);
        double Texture(int i, double phase) => name == "Textured" ? Math.Sin(0.23 * (i % 48) + phase) * Math.Cos(0.17 * (i / 48) - phase) : 0;
        (double contrast, double background) = name == "Spot" ? (5000 / cover.Sum(), 30) : (1200, 400);
        double[] own = [.. cover.Select((share, i) => share * contrast * (1 + 0.2 * Texture(i, 1)))];
        double[] light = [.. own.Select((value, i) => value + background * (1 + 0.3 * (1 - cover[i]) * Texture(i, 2)))];
        return (Run(48, light, truth, count, isNamed ? new() { Interior = Interior.Parse(name) } : null), own.Sum());
    }

    private static Ellipse TruthOf(CsvRow row) => new(row["CenterX"], row["CenterY"], row["SemiMajorAxis"], row["SemiMinorAxis"], row["AngleDegrees"]);
}
