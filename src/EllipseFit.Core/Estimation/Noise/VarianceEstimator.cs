using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Noise;

/// <summary>Learns an unknown camera's variance = a + b·mean from the residuals, in a way that no unit or offset can change.</summary>
/// <param name="floor">The least variance: that of rounding, or of the model's own arithmetic.</param>
/// <param name="slope">b, where the camera's gain gives it.</param>
internal sealed class VarianceEstimator(Arena arena, Patch patch, double floor, double? slope, Clipping clipping)
{
    // A side with no visible noise, such as a JPEG's flat black, must not take over the whole edge.
    private const double LargestRatio = 400;

    // In standard deviations.
    private const float Deepest = 1;

    // So many tiles stay in the fastest cache between two loops, each of whose values fit the registers.
    private const int Run = 64;

    private readonly Strip standardized = arena.RentStrip(patch.Tiles);

    /// <summary>From 0 where neighbouring residuals are independent to 1 where they are mostly shared.</summary>
    public double Misfit { get; private set; }

    /// <param name="side">±1 for clipped pixels, whose target is their limit.</param>
    [MethodImpl(Lanes.Warm)]
    public NoiseLine Update(NoiseLine line, PatchModel model, Strip target, Strip? side)
    {
        (double low, double high) = Range(model.Mean);
        line = new(low, high, line.At(low), line.At(high));
        for (int pass = 0; pass < 3; pass++)
        {
            NoiseLine next = Regress(line, model, target, side);
            double turn = next.AtLow / next.AtHigh * line.AtHigh / line.AtLow;
            double change = next.AtLow / line.AtLow;
            line = next;
            if (turn is > 0.6 and < 1.7 && change > (side is null ? 0.02 : 0.8))
            {
                break;
            }
        }

        return line;
    }

    /// <summary>Of the mean, as far as pixels that are not clipped can come from it.</summary>
    [MethodImpl(Lanes.Hot)]
    private (double Low, double High) Range(Strip mean)
    {
        (Floats low, Floats high, Strip use) = (new(float.MaxValue), new(float.MinValue), patch.Use);
        for (int tile = 0; tile < mean.Count; tile++)
        {
            Vector<int> used = Vector.GreaterThan(use[tile], Floats.Zero);
            low = Lanes.Min(Vector.ConditionalSelect(used, mean[tile], low), low);
            high = Lanes.Max(Vector.ConditionalSelect(used, mean[tile], high), high);
        }

        (float least, float most) = Lanes.Range(low, high);
        double from = Math.Max(least, clipping.LowValue - 0.3);
        return (from, Math.Max(Math.Min(most, clipping.HighValue + 0.3), from + 1e-3));
    }

    /// <summary>One step of weighted least squares on the squared residuals.</summary>
    [MethodImpl(Lanes.Hot)]
    private NoiseLine Regress(NoiseLine line, PatchModel model, Strip target, Strip? side)
    {
        using Arena.Scope scope = arena.Open();
        (Strip mean, (Strip byX, Strip byY), Strip use) = (model.Mean, model.SlopesOf(0), patch.Use);
        (target, use) = side is Strip clipped ? StandIn(line, mean, target, clipped) : (target, use);

        // In units of the least variance, with the position along the line and its rest as the two regressors.
        (double unit, Strip zs, Strip highs, Strip alls) = (line.Least, standardized, arena.RentStrip(Run), arena.RentStrip(Run));
        (NoiseLanes lanes, Floats units, Vector128<float> squares, Vector128<float> rest) = (new(line), Lanes.All(unit), default, default);
        for (int first = 0; first < mean.Count; first += Run)
        {
            (Floats all, Floats high, int end) = (default, default, Math.Min(first + Run, mean.Count));
            for (int tile = first; tile < end; tile++)
            {
                Floats position = lanes.Position(mean[tile]), precision = lanes.PrecisionAt(position) * use[tile];
                Floats z = zs[tile] = (target[tile] - mean[tile]) * Vector.SquareRoot(precision);
                Floats toAll = alls[tile - first] = precision * units, toHigh = highs[tile - first] = position * toAll;
                (all, high) = (Lanes.MulAdd(toAll * z, z, all), Lanes.MulAdd(toHigh * z, z, high));
            }

            Floats ll = default, lh = default, hh = default, le = default, he = default, edges = default;
            for (int tile = first; tile < end; tile++)
            {
                Floats toAll = alls[tile - first], toHigh = highs[tile - first], toLow = toAll - toHigh, edge = toAll * Lanes.MulAdd(byX[tile], byX[tile], byY[tile] * byY[tile]);
                ll = Lanes.MulAdd(toLow, toLow, ll);
                lh = Lanes.MulAdd(toLow, toHigh, lh);
                hh = Lanes.MulAdd(toHigh, toHigh, hh);
                le = Lanes.MulAdd(toLow, edge, le);
                he = Lanes.MulAdd(toHigh, edge, he);
                edges += edge;
            }

            (squares, rest) = (squares + Lanes.Sums(ll, lh, hh, edges), rest + Lanes.Sums(all - high, high, le, he));
        }

        for (int tile = 0; side is Strip sides && tile < mean.Count; tile++)
        {
            zs[tile] = Lanes.Where(Vector.Equals(sides[tile], Floats.Zero), zs[tile]);
        }

        // The fit itself takes about six pixels' worth of variance from the edge, which matters for a small ellipse.
        (double a, double b, double c) = (squares[0], squares[1], squares[2]);
        double residual = (rest[0] + rest[1]) / ((a + b) * line.AtLow + (b + c) * line.AtHigh) * unit;
        double taken = 6 * Math.Min(1, residual) / (squares[3] + 1e-30);
        return Solve(line, a, b, c, unit * (rest[0] + taken * rest[2]), unit * (rest[1] + taken * rest[3]));
    }

    /// <summary>Values with the squared residuals that clipped pixels are expected to have, and the pixels that tell anything.</summary>
    [MethodImpl(Lanes.Hot)]
    private (Strip Target, Strip Use) StandIn(NoiseLine line, Strip mean, Strip target, Strip sides)
    {
        (Strip values, Strip use, NoiseLanes lanes) = (arena.RentStrip(mean.Count), arena.RentStrip(mean.Count), new(line));
        (Floats low, Floats high) = (Lanes.All(clipping.LowLimit), Lanes.All(clipping.HighLimit));
        for (int tile = 0; tile < mean.Count; tile++)
        {
            // Where the mean lies deep past a limit a pixel tells nothing. The few that still show go too, or they would swell the variance.
            Floats deviation = Vector.SquareRoot(lanes.VarianceAt(lanes.Position(mean[tile])));
            use[tile] = Lanes.Where(Vector.LessThan(Lanes.Max(low - mean[tile], mean[tile] - high), deviation * Deepest), patch.Use[tile]);
            values[tile] = target[tile];
            if (sides[tile] * use[tile] != Floats.Zero)
            {
                Floats depth = (mean[tile] - target[tile]) * sides[tile] / deviation;
                GaussianLikelihood.Censored(depth, out _, out Floats hazard);
                Floats expected = Lanes.MulAdd(Vector.SquareRoot(Lanes.Max(Floats.One - depth * hazard, Floats.Zero)), deviation, mean[tile]);
                values[tile] = Vector.ConditionalSelect(Vector.Equals(sides[tile], Floats.Zero), target[tile], expected);
            }
        }

        return (values, use);
    }

    /// <summary>For [a b; b c]·(AtLow, AtHigh) = (p, q).</summary>
    private NoiseLine Solve(NoiseLine line, double a, double b, double c, double p, double q)
    {
        double determinant = a * c - b * b;
        double rise = slope * (line.High - line.Low) ?? (determinant > 1e-6 * a * c ? (q * (a + b) - p * (b + c)) / determinant : 0);

        // Residuals that neighbours share are misfit, not photons, and give no reason to trust one side of the edge more.
        Misfit = Math.Clamp((patch.Correlation(standardized) - 0.2) / 0.35, 0, 1);
        rise *= 1 - Misfit;
        double atLow = (p + q - rise * (b + c)) / (a + 2 * b + c);
        double atHigh = atLow + rise;
        double least = Math.Max(floor, Math.Max(atLow, atHigh) / LargestRatio);

        // Where one end would fall below the floor, it stays there and the other takes up the rest.
        (atLow, atHigh) = atLow < least && rise > 0 && slope is null ? (least, Math.Min(atHigh, (q - least * b) / c))
            : atHigh < least && rise < 0 ? (Math.Min(atLow, (p - least * b) / a), least)
            : (atLow, atHigh);
        return double.IsFinite(atLow + atHigh) ? line with { AtLow = Math.Max(atLow, least), AtHigh = Math.Max(atHigh, least) } : line;
    }
}
