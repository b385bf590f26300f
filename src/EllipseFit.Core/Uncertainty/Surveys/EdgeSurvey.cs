using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>
/// How the real edge departs from a fitted outline. An ellipse takes up the waves of 0, 1 and 2 periods around it; the
/// residuals still show those of 3 to 8, which measure both the misfit that the errors must allow for and a wrong shape.
/// </summary>
/// <param name="LongWaves">The mean power of the waves of 3 to 6 periods, where pure noise gives 1.</param>
/// <param name="AllWaves">The same for 3 to 8 periods.</param>
/// <param name="Departure">The RMS distance of the edge from the outline in those waves, less the noise's share, in pixels.</param>
/// <param name="ChiSquare">The mean squared residual of the edge's pixels, in units of their variance.</param>
/// <param name="Pixels">How many pixels in effect fix the edge.</param>
/// <param name="Heights">Of the cosine and the sine of each wave, in pixels outwards.</param>
internal readonly record struct EdgeSurvey(double LongWaves, double AllWaves, double Departure, double ChiSquare, double Pixels, EdgeSurvey.WaveHeights Heights)
{
    private const int Waves = 6, FirstWave = 3;

    /// <summary>How much of the residuals' χ² lies in those waves.</summary>
    public double WaveChiSquare => 2 * Waves * AllWaves;

    [MethodImpl(Lanes.Hot)]
    public static unsafe EdgeSurvey Of(PatchProblem problem, int member, Outline outline)
    {
        (Patch patch, Strip score, Strip weight) = (problem.Patch, problem.Likelihood.Score, problem.Likelihood.Weight);
        (Strip byX, Strip byY) = problem.Model.SlopesOf(member);
        RadiusField field = new(outline, patch.Grid.Window);
        using Arena.Scope scope = Arena.Current.Open();
        Floats* pulls = Arena.Current.Rent<Floats>(3 * patch.Tiles), end = pulls;
        (Strip xs, Strip ys, Floats information, Floats informationSquared, Floats misfit) = (patch.X, patch.Y, default, default, default);
        for (int tile = 0; tile < score.Count; tile++)
        {
            Floats steepness = Lanes.MulAdd(byX[tile], byX[tile], byY[tile] * byY[tile]), share = weight[tile] * steepness;
            if (share == Floats.Zero)
            {
                continue;
            }

            information += share;
            informationSquared = Lanes.MulAdd(share, share, informationSquared);
            Floats pull = score[tile] * Vector.SquareRoot(steepness);
            misfit = Lanes.MulAdd(pull, pull, misfit);
            field.Map(xs[tile], ys[tile], out Floats cos, out Floats sin);
            Floats scale = Floats.One / Vector.SquareRoot(Lanes.MulAdd(cos, cos, Lanes.MulAdd(sin, sin, new Floats(1e-6f))));

            // The two flanks of a wall answer to an outward move with opposite signs.
            (end[0], end[1], end[2]) = (pull ^ (Lanes.MulAdd(byX[tile], cos, byY[tile] * sin) & new Floats(-0f)), cos * scale, sin * scale);
            end += 3;
        }

        Span<float> sums = stackalloc float[2 * Waves];
        SumWaves(pulls, end, sums);
        double total = Vector.Sum(information);
        (double longWaves, double allWaves, WaveHeights heights) = (0, 0, default);
        for (int i = 0; i < sums.Length; i++)
        {
            double sum = sums[i];
            heights[i] = (float)(2 * sum / total);
            allWaves += sum * sum / total;
            longWaves = i < 8 ? allWaves : longWaves;
        }

        return new(
            longWaves / 4,
            allWaves / Waves,
            Math.Sqrt(Math.Max(0, 2 * (allWaves - Waves) / total)),
            Vector.Sum(misfit) / total,
            total * total / Vector.Sum(informationSquared),
            heights);
    }

    /// <summary>The depth of the fourth wave at the ends of an outline's axes, in pixels.</summary>
    public double Squareness(Outline outline)
    {
        (double sin, double cos) = Math.SinCos(4 * outline.ToEllipse().AngleRadians);
        return -(Heights[2 * (4 - FirstWave)] * cos + Heights[2 * (4 - FirstWave) + 1] * sin);
    }

    /// <summary>The height of the wave with some number of periods, in pixels, and its share of the power of all.</summary>
    public (double Height, double Share) Wave(int periods)
    {
        (double own, double all) = (0, 0);
        for (int i = 0; i < 2 * Waves; i++)
        {
            (own, all) = (own + (i / 2 == periods - FirstWave ? Heights[i] * Heights[i] : 0), all + Heights[i] * Heights[i]);
        }

        return (Math.Sqrt(own), own / all);
    }

    /// <summary>How far the edge sinks below a chord between two of its points, at most, in pixels.</summary>
    public double Dent(Outline outline)
    {
        const int Points = 32;
        Span<Complex> edge = stackalloc Complex[Points];
        for (int i = 0; i < Points; i++)
        {
            (Complex turn, double height) = (Complex.FromPolarCoordinates(1, Math.Tau * i / Points), 0);
            Complex wave = Complex.Pow(turn, FirstWave);
            for (int k = 0; k < Waves; k++, wave *= turn)
            {
                height += Heights[2 * k] * wave.Real + Heights[2 * k + 1] * wave.Imaginary;
            }

            (double x, double y) = outline.Grow(height).PointAt(turn.Real, turn.Imaginary);
            edge[i] = new(x, y);
        }

        double deepest = 0;
        for (int i = 0; i < Points; i++)
        {
            for (int reach = 1; reach < Points / 4; reach++)
            {
                (Complex from, Complex to) = (edge[(i + Points - reach) % Points], edge[(i + reach) % Points]);
                deepest = Math.Max(deepest, ((edge[i] - from) / (to - from)).Imaginary * (to - from).Magnitude);
            }
        }

        return deepest;
    }

    /// <param name="pulls">For each tile the pull, and the cosine and sine of its angle.</param>
    [MethodImpl(Lanes.Hot)]
    private static unsafe void SumWaves(Floats* pulls, Floats* end, Span<float> sums)
    {
        // The cosines and then the sines, each by Chebyshev's recurrence.
        for (int part = 0; part < 2; part++)
        {
            Floats third = default, fourth = default, fifth = default, sixth = default, seventh = default, eighth = default;
            for (Floats* tile = pulls; tile < end; tile += 3)
            {
                Floats twice = tile[1] + tile[1], odd = tile[0] * tile[1 + part], even = part == 0 ? twice * odd - tile[0] : twice * odd;
                third += odd = twice * even - odd;
                fourth += even = twice * odd - even;
                fifth += odd = twice * even - odd;
                sixth += even = twice * odd - even;
                seventh += odd = twice * even - odd;
                eighth += twice * odd - even;
            }

            (Vector128<float> low, Vector128<float> high) = (Lanes.Sums(third, fourth, fifth, sixth), Lanes.Sums(seventh, eighth, default, default));
            (sums[part], sums[2 + part], sums[4 + part], sums[6 + part], sums[8 + part], sums[10 + part]) = (low[0], low[1], low[2], low[3], high[0], high[1]);
        }
    }

    [InlineArray(2 * Waves)]
    internal struct WaveHeights
    {
        private float first;
    }
}
