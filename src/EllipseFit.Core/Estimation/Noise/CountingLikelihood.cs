using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation.Noise;

/// <summary>The exact likelihood of rounded and clipped Poisson counts. The patch's working unit is the photoelectron.</summary>
internal sealed class CountingLikelihood : PixelLikelihood
{
    // Below this mean the log-likelihood goes on as a parabola, so that a stray photon in the dark cannot rule the fit.
    private const float LeastMean = 0.05f;

    // Up to this many counts to a grey value are summed on vectors; the rest go pixel by pixel.
    private const int WidestVectorBin = 8;

    private readonly Sensor sensor;
    private readonly Strip first;
    private readonly Strip width;
    private readonly Strip precision;
    private readonly float extraVariance;
    private readonly List<(int Pixel, double Low, double High)> others = [];
    private readonly int widest;
    private readonly float[]? shares;
    private readonly int tableEnd;

    [MethodImpl(Lanes.Hot)]
    public CountingLikelihood(Arena arena, Patch patch, Sensor sensor, double darkest, double brightest)
        : base(arena, patch)
    {
        (this.sensor, first, width) = (sensor, arena.RentStrip(patch.Tiles), arena.RentStrip(patch.Tiles));
        double bin = sensor.Gain * sensor.Step;
        (precision, extraVariance) = (arena.RentStrip(patch.Tiles), (float)(sensor.ReadNoise * sensor.ReadNoise + bin * bin / 12));
        bool onVectors = sensor is { ReadNoise: 0, Scale.IsLinear: true } && bin <= WidestVectorBin;
        (widest, LeastNoise) = ((int)Math.Ceiling(onVectors ? bin : 0), Math.Sqrt(Math.Max(darkest, bin > 1 ? 0.5 : LeastMean)));
        Floats below = Lanes.All(bin / 2 + 1e-3), above = Lanes.All(bin / 2 - 1e-3);
        Floats saturated = Lanes.All(sensor.ToCount(sensor.Saturation - sensor.Step / 2));
        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            Floats count = patch.Data[tile];
            Floats lowest = Lanes.Max(Vector.Ceiling(count - below), Floats.Zero);
            Floats span = Vector.Ceiling(count + above) - lowest;
            Vector<int> isSingle = Vector.LessThan(span, Floats.One);
            Vector<int> isPlain = onVectors ? Vector.LessThan(count, saturated) : default;
            first[tile] = Vector.ConditionalSelect(isSingle, Lanes.Max(count, Floats.Zero), lowest);
            width[tile] = Lanes.Max(span, Floats.One);
            if (Lanes.Where(~isPlain, patch.Use[tile]) != Floats.Zero)
            {
                ListOthers(tile, isPlain);
            }
        }

        double reach = 2 * Math.Max(brightest, 0) + 25;
        shares = onVectors && bin <= 1 && sensor.ToCount(sensor.Saturation) > reach ? null : FisherTable.For(sensor, reach);
        tableEnd = (int)Math.Min((shares?.Length ?? 0) - 1, Math.Sqrt(reach) * FisherTable.Resolution);
    }

    public override double LeastNoise { get; }

    public override Strip Precision => precision;

    private double Cost { get; set; }

    [MethodImpl(Lanes.Hot)]
    public override double Evaluate(Strip mean)
    {
        double total = 0;
        Floats sum = Floats.Zero;
        for (int tile = 0; tile < mean.Count; tile++)
        {
            Floats rate = Lanes.Max(mean[tile], new Floats(LeastMean));
            Floats count = first[tile];

            // P = pmf(first)·terms, by Horner's rule; excess/terms is the expected count past the first.
            (Floats terms, Floats excess) = (Floats.One, Floats.Zero);
            for (int j = widest - 1; j > 0; j--)
            {
                Floats ratio = Lanes.Where(Vector.LessThan(new Floats(j), width[tile]), rate / (count + new Floats(j)));
                excess = ratio * (excess + terms);
                terms = Lanes.MulAdd(ratio, terms, Floats.One);
            }

            Floats cost = rate - count - count * Lanes.Log(rate / Lanes.Max(count, new Floats(LeastMean)));
            if (widest > 1)
            {
                cost -= Lanes.Log(terms);
                count += excess / terms;
            }

            Floats weight = Floats.One / rate;
            Floats score = (count - rate) * weight;
            if (shares is not null)
            {
                weight *= Share(rate);
            }

            precision[tile] = Floats.One / (rate + new Floats(extraVariance + 0.5f));
            Floats shortfall = rate - mean[tile];
            Floats use = Patch.Use[tile];
            sum += Lanes.Where(Vector.GreaterThan(width[tile], Floats.Zero), use * Lanes.MulAdd(shortfall, Lanes.MulAdd(shortfall * 0.5f, weight, score), cost));
            Score[tile] = use * Lanes.MulAdd(weight, shortfall, score);
            Weight[tile] = use * weight;
            if (tile % 64 == 63)
            {
                (total, sum) = (total + Vector.Sum(sum), Floats.Zero);
            }
        }

        return Cost = total + Vector.Sum(sum) + EvaluateOthers(mean.Values);
    }

    public override double Adapt(PatchModel model, bool isEvaluated) => isEvaluated ? Cost : Evaluate(model.Mean);

    [MethodImpl(Lanes.Inline)]
    private unsafe Floats Share(Floats rate)
    {
        fixed (float* table = shares)
        {
            return Lanes.Gather(table, Lanes.ToWhole(Lanes.Clamp(Vector.SquareRoot(rate) * FisherTable.Resolution + new Floats(0.5f), 0, tableEnd)));
        }
    }

    private void ListOthers(int tile, Vector<int> isPlain)
    {
        for (int lane = 0, pixel = tile * Lanes.Width; lane < Lanes.Width; lane++, pixel++)
        {
            if (isPlain[lane] == 0 && Patch.Use.Values[pixel] > 0)
            {
                // Single precision has blurred the stored value, so put it back on its step where it is on one.
                double grey = sensor.ToGrey(Patch.Data.Values[pixel]);
                double recorded = sensor.Record(Patch.Data.Values[pixel]);
                (double low, double high) = sensor.Interval(Math.Abs(recorded - grey) <= 0.02 * sensor.Step ? recorded : grey);
                others.Add((pixel, low, high));
                width.Values[pixel] = 0;
                HasSaturated |= double.IsPositiveInfinity(high);
            }
        }
    }

    private double EvaluateOthers(ReadOnlySpan<float> mean)
    {
        double cost = 0;
        Span<float> score = Score.Values, weight = Weight.Values, use = Patch.Use.Values;
        foreach ((int pixel, double low, double high) in others)
        {
            if (!(mean[pixel] < 1e9f))
            {
                return double.PositiveInfinity;
            }

            double rate = Math.Max(mean[pixel], LeastMean);
            double shortfall = rate - mean[pixel];
            LogProbability chance = CountProbability.Of(rate, low, high, sensor.ReadNoise);

            // Far from its bin a pixel has next to no information but a steep slope, which would fling the step.
            weight[pixel] = (float)Math.Max(weight[pixel], use[pixel] * Math.Min(chance.Slope * chance.Slope / 25, 1 / rate));
            score[pixel] = (float)(use[pixel] * chance.Slope + weight[pixel] * shortfall);
            cost += use[pixel] * (shortfall * chance.Slope - chance.Value) + weight[pixel] * shortfall * shortfall / 2;
        }

        return cost;
    }
}
