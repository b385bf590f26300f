using System.Runtime.CompilerServices;
using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>A fit's parameter vector in working units: which numbers are free, their limits, and how a step moves them.</summary>
internal sealed class FitParameters
{
    private const double LeastSemiAxis = 0.02;

    // A fraction lies in [0, 1], which its error should know.
    private const double FractionSpread = 0.5;

    private readonly FitSetup setup;
    private readonly NoiseModel noise;
    private readonly double[] starts;
    private readonly double[] priorWeights;

    public FitParameters(FitSetup setup, NoiseModel noise, ReadOnlySpan<ObjectParameters> guesses)
    {
        (this.setup, this.noise, Layout) = (setup, noise, new(guesses.Length, setup.Shape.SizeCount));
        (Values, Anchors, Free) = (new double[Layout.Count], new Anchor[guesses.Length], new(Layout.Count));
        Values[ParameterLayout.Blur] = setup.Blur ?? Math.Max(guesses[0].Blur, FitSetup.LeastBlur);
        FreeIf(setup.Blur is null, ParameterLayout.Blur);
        Values[ParameterLayout.Fraction] = guesses[0].Fraction;
        FreeIf(setup.Interior.HasFraction, ParameterLayout.Fraction);
        SetLevel(ParameterLayout.Background, setup.Background, guesses[0].Background);
        for (int member = 0; member < guesses.Length; member++)
        {
            ObjectParameters guess = guesses[member];
            Anchors[member] = new(guess.Outline.X, guess.Outline.Y, setup.Foreground is null ? guess.Sway : 0);
            (Values[Layout.Center(member)], Values[Layout.Center(member) + 1]) = (guess.Outline.X, guess.Outline.Y);
            guess.SizeFor(setup.Shape).CopyTo(Values, Layout.Size(member));
            for (int i = 0; i < Layout.GeometryCount; i++)
            {
                Free.Add(Layout.Center(member) + i);
            }

            SetLevel(Layout.Foreground(member), setup.Foreground, guess.Foreground);
        }

        (starts, priorWeights) = ((double[])Values.Clone(), new double[Values.Length]);
        foreach (int index in Free)
        {
            priorWeights[index] = Layout.IsLevel(index) ? LevelPriorWeight(index) : index == ParameterLayout.Fraction ? 1 / (FractionSpread * FractionSpread) : 0;
        }
    }

    public ParameterLayout Layout { get; }

    public double[] Values { get; }

    /// <summary>The indices that the solver moves, in its order.</summary>
    public List<int> Free { get; }

    public Anchor[] Anchors { get; }

    public double Blur => Values[ParameterLayout.Blur];

    private double BlurPush => Layout.GeometryCount / 2.0;

    public Outline OutlineOf(int member) => OutlineAt(Values, member);

    public double ContrastOf(int member) => Values[Layout.Foreground(member)] - LevelAt(ParameterLayout.Background, 0, member).Value;

    public void FreeSlopes(int level) => Free.AddRange([level + 1, level + 2]);

    public ObjectParameters ToParameters(int member)
    {
        Level Linear(Level level) => new(noise.Scale.ToLinear(level.Value), level.SlopeX * noise.Scale.Unit, level.SlopeY * noise.Scale.Unit);
        return new(OutlineOf(member), Blur, Linear(LevelAt(Layout.Foreground(member), member, member)), Linear(LevelAt(ParameterLayout.Background, 0, member)))
        {
            Size = Values.AsSpan(Layout.Size(member), Layout.SizeCount).ToArray(),
            Fraction = Values[ParameterLayout.Fraction],
        };
    }

    public void GetStepLimits(Span<double> lowest, Span<double> highest)
    {
        for (int i = 0; i < lowest.Length; i++)
        {
            (int index, double value) = (Free[i], Values[Free[i]]);
            (lowest[i], highest[i]) =
                index == ParameterLayout.Blur ? ((Math.Max(FitSetup.LeastBlur * FitSetup.LeastBlur, 0.15 * value * value) - value * value) / (2 * value), 2 * value + 0.1 / value)
                : index == ParameterLayout.Fraction ? (-value, 1 - value)
                : Layout.IsLevel(index) && !noise.IsEstimated && setup.Sensor!.ReadNoise == 0 ? (-value, double.PositiveInfinity)
                : (double.NegativeInfinity, double.PositiveInfinity);
        }
    }

    /// <summary>
    /// A weak pull of each free level and fraction towards its start, which only tells where the data leave it open. And a push
    /// on the blur: a sharp edge can chase the noise, which integrating over the geometry would weigh by √width for each number.
    /// </summary>
    public double PriorCost(ReadOnlySpan<double> values)
    {
        double cost = setup.Blur is null ? -BlurPush * Math.Log(Quadrature.EdgeWidth(values[ParameterLayout.Blur])) : 0;
        foreach (int index in Free)
        {
            cost += priorWeights[index] * (values[index] - starts[index]) * (values[index] - starts[index]) / 2;
        }

        return cost;
    }

    public void AddPriors(Span<double> information, Span<double> gradient)
    {
        if (setup.Blur is null)
        {
            double slope = Blur / (Blur * Blur + 1.0 / 12);
            (information[0], gradient[0]) = (information[0] + BlurPush * slope * slope, gradient[0] + BlurPush * slope);
        }

        for (int i = 0; i < Free.Count; i++)
        {
            information[i * Free.Count + i] += priorWeights[Free[i]];
            gradient[i] -= priorWeights[Free[i]] * (Values[Free[i]] - starts[Free[i]]);
        }
    }

    /// <summary>
    /// Takes a step along a path on which the model is nearly linear: straight in σ², and for a small ellipse in its
    /// total light. False where it leads to no valid ellipse near the area.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public bool Advance(ReadOnlySpan<double> step, Span<double> result, PixelRegion area)
    {
        Span<double> full = stackalloc double[Values.Length];
        full.Clear();
        for (int i = 0; i < step.Length; i++)
        {
            full[Free[i]] = step[i];
        }

        for (int i = 0; i < full.Length; i++)
        {
            result[i] = Values[i] + full[i];
        }

        double extent = 3 * Math.Max(area.Width, area.Height) + 10;
        double blur = result[ParameterLayout.Blur] = Math.Sqrt(Math.Max(Blur * (Blur + 2 * full[ParameterLayout.Blur]), FitSetup.LeastBlur * FitSetup.LeastBlur));
        for (int member = 0; member < Layout.Members; member++)
        {
            Range size = Layout.Size(member)..Layout.Foreground(member);
            (Outline before, Outline straight) = (OutlineOf(member), OutlineAt(result, member));
            setup.Shape.Advance(Values.AsSpan(size), full[size], result[size]);
            Outline after = OutlineAt(result, member);
            if (!after.IsValid || after.SemiMinorAxis < LeastSemiAxis || after.SemiMajorAxis > extent || after.DistanceTo(before) > extent)
            {
                return false;
            }

            if (setup.Foreground is null)
            {
                double growth = (straight.Sxx * before.Syy + straight.Syy * before.Sxx - 2 * straight.Sxy * before.Sxy) / before.Determinant - 2;
                double contrast = result[Layout.Foreground(member)] - result[ParameterLayout.Background];
                double sameLight = (contrast + ContrastOf(member) * growth) * before.Determinant / after.Determinant;
                double smallness = 1 / (1 + Math.Pow(before.SemiMinorAxis / (2 * Quadrature.EdgeWidth(Blur)), 4));
                result[Layout.Foreground(member)] += sameLight * contrast > 0 ? smallness * (sameLight - contrast) : 0;
            }
        }

        return blur < extent || setup.Blur is not null;
    }

    private Outline OutlineAt(ReadOnlySpan<double> values, int member) =>
        setup.Shape.ToOutline(values[Layout.Center(member)], values[Layout.Center(member) + 1], values.Slice(Layout.Size(member), Layout.SizeCount));

    /// <summary>A level that is stated at one member's anchor, as it is at another's centre.</summary>
    private Level LevelAt(int index, int anchor, int member) => new Level(Values[index], Values[index + 1], Values[index + 2])
        .Moved(Values[Layout.Center(member)] - Anchors[anchor].X, Values[Layout.Center(member) + 1] - Anchors[anchor].Y);

    private double LevelPriorWeight(int index)
    {
        // A clipped level shows only in the edge's foot, so it gets the firmer pull.
        Clipping clipping = noise.Clipping;
        double near = 0.05 * noise.Contrast;
        double spread = noise.Contrast * (starts[index] > clipping.HighValue - near || starts[index] < clipping.LowValue + near ? 1.5 : 3);
        return 1 / (spread * spread);
    }

    private void FreeIf(bool isFree, int index)
    {
        if (isFree)
        {
            Free.Add(index);
        }
    }

    private void SetLevel(int index, double? held, Level level)
    {
        Values[index] = noise.Scale.From(held ?? level.Value);
        FreeIf(held is null, index);
        if (held is null && level.IsSloped)
        {
            (Values[index + 1], Values[index + 2]) = (level.SlopeX / noise.Scale.Unit, level.SlopeY / noise.Scale.Unit);
            FreeSlopes(index);
        }
    }
}
