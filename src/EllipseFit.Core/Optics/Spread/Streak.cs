namespace EllipseFit.Optics;

/// <summary>
/// More blur one way than the other, as copies along a line. The first two numbers are <see cref="GaussianTerm.Plus"/> and
/// <see cref="GaussianTerm.Cross"/>, in pixels². The third runs from 0 for astigmatism's normal trail to 1 for steady motion.
/// </summary>
internal sealed class Streak : OpticsPart
{
    private const int MostCopies = 16;

    private static readonly Trail?[] Trails = new Trail[MostCopies + 1];

    public override string Name => "Streak";

    public override int Size => 3;

    public override int SizeWhenPlain => 2;

    /// <summary>The numbers of a steady motion, and the variance that it adds to the round blur.</summary>
    public static (double[] Values, double Variance) OfMotion(double length, double radians) =>
        length * length / 24 is var variance ? ([variance * Math.Cos(2 * radians), variance * Math.Sin(2 * radians), 1], variance) : default;

    /// <summary>The first two numbers, from a whole shape.</summary>
    public static (double Plus, double Cross) StretchOf(ReadOnlySpan<double> shape) =>
        Array.Find(All, static part => part is Streak)!.Offset is var first ? (shape[first], shape[first + 1]) : default;

    public override OpticsPrior PriorOf(int index, double edgeWidth) =>
        index == 2 ? new(0.5, 0.4, 0, 1) : new(0, 0.3 * edgeWidth * edgeWidth, double.NegativeInfinity, double.PositiveInfinity);

    public override int Apply(ReadOnlySpan<double> values, GaussianTerm term, double tolerance, int count, Span<GaussianTerm> result)
    {
        double flatness = 6 * values[2] / (1 + 4 * values[2]);
        if (values[0] == 0 && values[1] == 0 && count <= 1)
        {
            result[0] = term with { Flatness = flatness };
            return 1;
        }

        (double stretch, double variance) = (Math.Sqrt(values[0] * values[0] + values[1] * values[1]), term.Blur * term.Blur);
        double blur = GaussianTerm.BlurOf(variance - stretch, variance);
        GaussianTerm whole = term with { Blur = Math.Sqrt(blur * blur + stretch), Plus = values[0], Cross = values[1], Flatness = flatness };

        // A term without weight is there for its derivative, which must be as sound as that of a light one.
        double allowed = tolerance / (term.Weight == 0 ? 0.1 : Math.Abs(term.Weight));
        if (count == 1 || (count == 0 && !(whole.StreakError > allowed)))
        {
            result[0] = whole;
            return 1;
        }

        double length = Math.Sqrt(2 * stretch);
        if (count == 0)
        {
            double care = Math.Clamp(Math.Log(allowed) / Math.Log(1e-4), 0.7, 2);
            count = (int)Math.Clamp(Math.Ceiling(care * (1 + (3 - values[2]) * length / Quadrature.EdgeWidth(blur))), 2, MostCopies);
        }

        (Trail trail, double moment) = (Trails[count] ??= new(count), 0);
        for (int i = 0; i < count; i++)
        {
            (double place, double weight) = trail.Copy(i, values[2]);
            moment += weight * place * place;
        }

        (double sin, double cos) = Math.SinCos(Math.Atan2(values[1], values[0]) / 2);

        // Copies come in mirrored pairs, so a direction that flips from one evaluation to the next must keep their order.
        double scale = length / Math.Sqrt(moment) * (cos * 0.8 + sin * 0.6 < 0 ? -1 : 1);
        for (int i = 0; i < count; i++)
        {
            (double place, double weight) = trail.Copy(i, values[2]);
            result[i] = new(term.Weight * weight, blur, term.X + scale * place * cos, term.Y + scale * place * sin);
        }

        return count;
    }

    /// <summary>Gauss–Gegenbauer rules of unit variance, from a normal trail to a uniform one, by Golub and Welsch's method.</summary>
    private sealed class Trail(int count)
    {
        private const int Steps = 16;

        private readonly (double Place, double Weight)[]?[] rules = new (double, double)[Steps + 1][];

        public (double Place, double Weight) Copy(int index, double steadiness)
        {
            int step = Math.Clamp((int)(steadiness * Steps), 0, Steps - 1);
            ((double Place, double Weight) low, (double Place, double Weight) high) = (Rule(step)[index], Rule(step + 1)[index]);
            return (double.Lerp(low.Place, high.Place, steadiness * Steps - step), double.Lerp(low.Weight, high.Weight, steadiness * Steps - step));
        }

        private (double Place, double Weight)[] Rule(int step) => rules[step] ??= Solve((double)step / Steps);

        /// <summary>The places are the roots of the last orthonormal polynomial. A library's eigenvalues would slow a shell's first fit.</summary>
        private (double, double)[] Solve(double u)
        {
            double Recurrence(int k) => k == 0 ? 0 : Math.Sqrt(k * (1 + (k - 1) * u) * (1 + 2 * u) / ((1 + 2 * k * u) * (1 + 2 * (k - 1) * u)));
            (double Place, double Weight)[] rule = new (double, double)[count];
            for (int found = 0; found < count; found++)
            {
                // From below all roots, and with those found divided out, Newton's method climbs to the next one.
                (double place, double squares) = (-2 * Math.Sqrt(count), 0);
                for (double step = 1; Math.Abs(step) > 1e-13; place -= step)
                {
                    (double before, double value, double slopeBefore, double slope) = (0, 1, 0, 0);
                    squares = 0;
                    for (int k = 0; k < count; k++)
                    {
                        (double back, double ahead) = (Recurrence(k), Recurrence(k + 1));
                        squares += value * value;
                        (slopeBefore, slope) = (slope, (value + place * slope - back * slopeBefore) / ahead);
                        (before, value) = (value, (place * value - back * before) / ahead);
                    }

                    for (int i = 0; i < found; i++)
                    {
                        slope -= value / (place - rule[i].Place);
                    }

                    step = value / slope;
                }

                rule[found] = (place, 1 / squares);
            }

            return rule;
        }
    }
}
