using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Uncertainty;

/// <summary>The quantities that get an error: the outline's five numbers and those below, in pixels and stored grey values.</summary>
internal static class Reported
{
    public const int Blur = Outline.Size, Foreground = 6, Background = 7, Fraction = 8, Wall = 9, Flux = 10, Count = 11;

    private const double Nudge = 1e-6;

    /// <summary>In linear grey values.</summary>
    public static double FluxOf(ObjectParameters answer) => answer.Contrast * answer.Interior.Light(answer.Outline, answer.Fraction, answer.Wall);

    /// <summary>Their derivatives by some parameters, in rows of <see cref="ScoreTest.Width"/>. What the user gave has no error.</summary>
    public static void Differentiate(FitParameters parameters, ReadOnlySpan<int> indices, int member, ObjectParameters answer, WorkingScale scale, Span<double> rows)
    {
        (FitSetup setup, ParameterLayout layout, Outline outline, Interior interior) = (parameters.Setup, parameters.Layout, answer.Outline, answer.Interior);
        double light = interior.Light(outline, answer.Fraction, answer.Wall);
        double ByLight(Outline moved, double fraction, double wall) => answer.Contrast * (interior.Light(moved, answer.Fraction + fraction, answer.Wall + wall) - light) / Nudge;

        // A curve can be vertical at black, so its slope is taken over a hundredth of the contrast.
        double reach = 0.01 * Math.Abs(answer.Contrast);
        double Stored(Level level, double? given) => given is not null ? 0 : (setup.Scale.ToStored(level.Value + reach) - setup.Scale.ToStored(level.Value - reach)) / (2 * reach);
        (double toForeground, double toBackground) = (Stored(answer.Foreground, setup.Foreground), Stored(answer.Background, setup.Background));
        double gain = scale.Unit * (answer.Contrast == 0 ? 1 : answer.Contrast / (parameters.ContrastOf(member) * scale.Unit));
        rows.Clear();
        for (int i = 0; i < indices.Length; i++)
        {
            (int index, int place) = (indices[i], indices[i] - layout.Center(member));
            Span<double> row = rows.Slice(i * ScoreTest.Width, Count);
            (double foreground, double background) = (index == layout.Foreground(member) ? gain : 0, index == ParameterLayout.Background ? gain : 0);
            if (place is 0 or 1)
            {
                row[place] = 1;
            }
            else if (place > 1 && place < layout.GeometryCount)
            {
                (row[2], row[3], row[4]) = setup.Shape.OutlineSlope(answer.Size, place - 2);
                row[Flux] = ByLight(new(0, 0, outline.Sxx + Nudge * row[2], outline.Sxy + Nudge * row[3], outline.Syy + Nudge * row[4]), 0, 0);
            }
            else if (index == ParameterLayout.Blur)
            {
                row[Blur] = setup.Blur is null ? 1 : 0;
            }
            else if (index == ParameterLayout.Fraction)
            {
                (row[Fraction], row[Flux]) = (1, interior.Fraction is null ? -answer.Contrast * light / 3 : ByLight(outline, Nudge, 0));
            }
            else if (index == ParameterLayout.Wall)
            {
                (row[Wall], row[Flux]) = (1, ByLight(outline, 0, Nudge));
            }
            else if (index >= layout.Count && parameters.FieldAt(index) is var block && block.Field.At(index - block.First, parameters.Frame, outline.X, outline.Y) is var value)
            {
                bool isGain = block.Field.RoleOf(index - block.First) == FieldRole.Gain;
                double ByField(int level) => value * scale.Unit * (isGain ? parameters.Values[level] - parameters.Black : 1);
                (foreground, background) = (ByField(layout.Foreground(member)), ByField(ParameterLayout.Background));
            }

            (row[Foreground], row[Background], row[Flux]) = (foreground * toForeground, background * toBackground, row[Flux] + (foreground - background) * light);
        }
    }
}
