using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation.Noise;

/// <summary>Learns an unknown camera's variance = a + b·mean from the residuals, in a way that no unit or offset can change.</summary>
/// <param name="floor">The least variance: that of rounding, or of the model's own arithmetic.</param>
/// <param name="slope">b, where the camera's gain gives it.</param>
/// <param name="isFirst">Whether the first residuals come from a rough start, and say nothing about b.</param>
internal sealed class VarianceEstimator(double floor, double? slope, Clipping clipping, bool isFirst)
{
    // A side with no visible noise, such as a JPEG's flat black, must not take over the whole edge.
    private const double LargestRatio = 400;

    private bool isRough = isFirst;

    /// <param name="side">±1 for clipped pixels, whose target is their limit.</param>
    [MethodImpl(Lanes.Hot)]
    public NoiseLine Update(NoiseLine line, PatchModel model, Strip use, Strip target, Strip? side)
    {
        (double low, double high, double edge) = Survey(line, model, use);
        line = new(low, high, line.At(low), line.At(high));
        for (int pass = 0; pass < 3; pass++)
        {
            NoiseLine next = Regress(line, model, use, target, side, edge);
            bool isSettled = isRough || (Math.Abs(Math.Log(next.AtLow / next.AtHigh * line.AtHigh / line.AtLow)) < 0.3 && side is null);
            line = next;
            if (isSettled)
            {
                break;
            }

            edge = Survey(line, model, use).Edge;
        }

        isRough = false;
        return line;
    }

    /// <summary>The range of the mean within the clipping, and the information about the first member's place.</summary>
    [MethodImpl(Lanes.Hot)]
    private (double Low, double High, double Edge) Survey(NoiseLine line, PatchModel model, Strip use)
    {
        (Strip mean, Strip byX, Strip byY) = (model.Mean, model.Columns[model.Layout.Center(0)], model.Columns[model.Layout.Center(0) + 1]);
        (Floats low, Floats high, Floats edge) = (new(float.MaxValue), new(float.MinValue), Floats.Zero);
        for (int tile = 0; tile < mean.Count; tile++)
        {
            Vector<int> used = Vector.GreaterThan(use[tile], Floats.Zero);
            low = Vector.ConditionalSelect(used & Vector.LessThan(mean[tile], low), mean[tile], low);
            high = Vector.ConditionalSelect(used & Vector.GreaterThan(mean[tile], high), mean[tile], high);
            edge += use[tile] * Lanes.MulAdd(byX[tile], byX[tile], byY[tile] * byY[tile]) / line.VarianceAt(line.Position(mean[tile]));
        }

        (float least, float most) = Lanes.Range(low, high);
        double from = Math.Max(least, clipping.LowValue);
        return (from, Math.Max(Math.Min(most, clipping.HighValue), from + 1e-3), Vector.Sum(edge));
    }

    /// <summary>One step of weighted least squares on the squared residuals.</summary>
    [MethodImpl(Lanes.Hot)]
    private NoiseLine Regress(NoiseLine line, PatchModel model, Strip use, Strip target, Strip? side, double edge)
    {
        (Strip mean, Strip byX, Strip byY) = (model.Mean, model.Columns[model.Layout.Center(0)], model.Columns[model.Layout.Center(0) + 1]);

        // The fit itself takes about six pixels' worth of variance from the edge, which matters for a small ellipse.
        Floats leverage = Lanes.All(Math.Min(6 / edge, 1e30));
        double unit = line.Least;
        Floats ll = default, lh = default, hh = default, lt = default, ht = default;
        for (int tile = 0; tile < mean.Count; tile++)
        {
            Floats position = line.Position(mean[tile]);
            Floats variance = line.VarianceAt(position);
            Floats precision = Floats.One / variance;
            Floats residual = target[tile] - mean[tile];
            Floats taken = Lanes.Min(leverage * precision * Lanes.MulAdd(byX[tile], byX[tile], byY[tile] * byY[tile]), new Floats(0.8f));
            Floats ratio = Lanes.MulAdd(residual * precision, residual, taken);
            Floats share = use[tile];
            if (side is Strip sides && sides[tile] != Floats.Zero)
            {
                // A clipped pixel counts with the square that it is expected to have, unless it is too deep to tell anything.
                Floats z = -residual * sides[tile] * Vector.SquareRoot(precision);
                GaussianLikelihood.Censored(z, out _, out Floats hazard);
                Vector<int> plain = Vector.Equals(sides[tile], Floats.Zero);
                ratio = Vector.ConditionalSelect(plain, ratio, Floats.One - z * hazard);
                share = Lanes.Where(plain | Vector.LessThan(z, new Floats(2)), share);
            }

            Floats toHigh = position * precision * (float)unit;
            Floats toLow = Lanes.MulAdd(precision, Lanes.All(unit), -toHigh);
            ll = Lanes.MulAdd(toLow * share, toLow, ll);
            lh = Lanes.MulAdd(toLow * share, toHigh, lh);
            hh = Lanes.MulAdd(toHigh * share, toHigh, hh);
            lt = Lanes.MulAdd(toLow * share, ratio, lt);
            ht = Lanes.MulAdd(toHigh * share, ratio, ht);
        }

        (double a, double b, double c, double p, double q) = (Vector.Sum(ll), Vector.Sum(lh), Vector.Sum(hh), unit * Vector.Sum(lt), unit * Vector.Sum(ht));
        double determinant = a * c - b * b;
        double rise = isRough ? 0 : slope * (line.High - line.Low) ?? (determinant > 1e-6 * a * c ? (q * (a + b) - p * (b + c)) / determinant : 0);
        double atLow = (p + q - rise * (b + c)) / (a + 2 * b + c);
        double atHigh = atLow + rise;
        double least = Math.Max(floor, Math.Max(atLow, atHigh) / LargestRatio);

        // Where one end would fall below the floor, it stays there and the other takes up the rest.
        (atLow, atHigh) = atLow < least && rise > 0 && slope is null ? (least, (q - least * b) / c)
            : atHigh < least && rise < 0 ? ((p - least * b) / a, least)
            : (atLow, atHigh);
        return double.IsFinite(atLow + atHigh) ? line with { AtLow = Math.Max(atLow, least), AtHigh = Math.Max(atHigh, least) } : line;
    }
}
