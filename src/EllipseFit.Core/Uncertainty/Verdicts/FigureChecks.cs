using System.Numerics;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Uncertainty;

/// <summary>Figures that keep too close to an ellipse for the edge's RMS to show them, but that each leave a mark of their own.</summary>
internal static class FigureChecks
{
    // As a share of the radius: a hexagon's sixth wave is 5.7% high, and blur that leaves under half of that has hidden its corners.
    private const double LargestSixthWave = 0.027;

    // Noise gives one wave this χ² once in a million fits.
    private const double SignificantWave = 28;

    // A stated choice: a bite is large if it is a fifth of the radius deep along a twenty-fourth of the outline.
    private const double BiteDepth = 0.2, WidestBite = 1.0 / 24;

    // Even gaps over a tenth of an outline have this share of their power in one wave, and a few gaps at random seldom do.
    private const double EvenlyHidden = 0.2;

    private const int Samples = 72;

    /// <summary>Neither the pixel grid nor sharpening has six sides, so no allowance is made for them. Packed neighbours have.</summary>
    public static Check Hexagonal { get; } = ShapeChecks.Irregular with
    {
        Measure = "the height of the edge's wave of six periods, in pixels",
        Test = facts => facts.IsInClump ? null : facts.Edge.Wave(6) is var (height, share) && share > 0.6 && share * facts.Edge.WaveChiSquare > SignificantWave
            ? Check.Above(height, LargestSixthWave * facts.Outline.Radius)
            : null,
    };

    /// <summary>A texture follows a narrow bite only in part, so this looks for the background itself inside the outline.</summary>
    public static Check Notched { get; } = ShapeChecks.Irregular with
    {
        Measure = "the share of the outline along which the background reaches deep inside it",
        Test = facts => facts is { Answer.Interior.Texture: not null, Setup: { Robust: false, Arc: false } } ? Check.Above(LongestBite(facts), WidestBite) : null,
    };

    /// <summary>A robust fit can leave out each corner of a polygon. Clamps hide an outline as evenly, but leave the rest of it round.</summary>
    public static Check Cornered { get; } = ShapeChecks.Irregular with
    {
        Measure = "how far the stretches that were left out repeat around the outline, as a wave of the edge does",
        Test = facts => facts is { Setup: { Robust: true, Arc: false }, IsInClump: false, IsOccluded: true } ? Check.Above(Repetition(facts), EvenlyHidden) : null,
    };

    /// <summary>The share of the left-out pattern's power in a wave that the edge clearly shows.</summary>
    private static double Repetition(FitFacts facts)
    {
        double most = 0;
        for (int periods = 4; periods <= 8; periods++)
        {
            (Complex wave, double hidden, double share) = (0, 0, facts.Edge.Wave(periods).Share);
            for (int i = 0; share > 0.3 && share * facts.Edge.WaveChiSquare > SignificantWave && i < Samples; i++)
            {
                (double x, double y) = facts.Outline.PointAt(Math.Cos(Math.Tau * i / Samples), Math.Sin(Math.Tau * i / Samples));
                (wave, hidden) = facts.Patch.Uses(x, y) ? (wave, hidden) : (wave + Complex.FromPolarCoordinates(1.0 / Samples, Math.Tau * periods * i / Samples), hidden + 1.0 / Samples);
            }

            most = hidden is > 0 and < 1 ? Math.Max(most, 2 * wave.Magnitude * wave.Magnitude / (hidden * (1 - hidden))) : most;
        }

        return most;
    }

    private static double LongestBite(FitFacts facts)
    {
        (ObjectParameters answer, int run, int longest) = (facts.Answer, 0, 0);
        double depth = Math.Max(BiteDepth * answer.Outline.Radius, 2 * answer.EdgeWidth);
        for (int i = 0; i < 2 * Samples; i++)
        {
            OutlineNormal place = OutlineNormal.At(answer.Outline, Math.Tau * i / Samples);
            double At(double offset) => place.Along(offset) is var (x, y) ? facts.Observation.Nearest(x, y) : 0;
            bool IsGround(double offset) => Math.Abs(At(offset) - answer.Background.Value) < 0.25 * Math.Abs(answer.Contrast);
            run = facts.Patch.Uses(place.X, place.Y) && IsGround(2 * answer.EdgeWidth) && IsGround(-depth / 2) && IsGround(-depth) ? run + 1 : 0;
            longest = Math.Max(longest, Math.Min(run, Samples));
        }

        return (double)longest / Samples;
    }
}
