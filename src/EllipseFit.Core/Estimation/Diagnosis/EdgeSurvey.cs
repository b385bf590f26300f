using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Diagnosis;

/// <summary>
/// How the real edge departs from a fitted outline. An ellipse takes up the waves of 0, 1 and 2 periods around it; the
/// residuals still show those of 3 to 8, which measure both the misfit that the errors must allow for and a wrong shape.
/// </summary>
/// <param name="LongWaves">The mean power of the waves of 3 to 6 periods, where pure noise gives 1.</param>
/// <param name="AllWaves">The same for 3 to 8 periods.</param>
/// <param name="Departure">The RMS distance of the edge from the outline in those waves, less the noise's share, in pixels.</param>
/// <param name="ChiSquare">The mean squared residual of the edge's pixels, in units of their variance.</param>
/// <param name="Pixels">How many pixels in effect fix the edge.</param>
internal readonly record struct EdgeSurvey(double LongWaves, double AllWaves, double Departure, double ChiSquare, double Pixels)
{
    private const int Waves = 6;

    [MethodImpl(Lanes.Hot)]
    public static EdgeSurvey Of(PatchProblem problem, int member, Outline outline)
    {
        (Patch patch, Strip score, Strip weight) = (problem.Patch, problem.Likelihood.Score, problem.Likelihood.Weight);
        int center = problem.Model.Layout.Center(member);
        (Strip byX, Strip byY) = (problem.Model.Columns[center], problem.Model.Columns[center + 1]);
        RadiusField field = new(outline, patch.Grid.Window);
        Span<Floats> sums = stackalloc Floats[2 * Waves];
        sums.Clear();
        Floats information = default, informationSquared = default, misfit = default;
        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            Floats steepness = Lanes.MulAdd(byX[tile], byX[tile], byY[tile] * byY[tile]);
            Floats share = weight[tile] * steepness;
            information += share;
            informationSquared = Lanes.MulAdd(share, share, informationSquared);
            Floats pull = score[tile] * Vector.SquareRoot(steepness);
            misfit = Lanes.MulAdd(pull, pull, misfit);

            field.Map(patch.X[tile], patch.Y[tile], out Floats cos, out Floats sin);
            Floats scale = Floats.One / Vector.SquareRoot(Lanes.MulAdd(cos, cos, Lanes.MulAdd(sin, sin, new Floats(1e-6f))));
            (cos, sin) = (cos * scale, sin * scale);
            (Floats real, Floats imaginary) = (pull * (cos * cos - sin * sin), pull * 2 * cos * sin);
            for (int wave = 0; wave < sums.Length; wave += 2)
            {
                (real, imaginary) = (real * cos - imaginary * sin, Lanes.MulAdd(real, sin, imaginary * cos));
                sums[wave] += real;
                sums[wave + 1] += imaginary;
            }
        }

        double total = Vector.Sum(information);
        (double longWaves, double allWaves) = (0, 0);
        for (int i = 0; i < sums.Length; i++)
        {
            double sum = Vector.Sum(sums[i]);
            allWaves += sum * sum / total;
            longWaves = i < 8 ? allWaves : longWaves;
        }

        return new(
            longWaves / 4,
            allWaves / Waves,
            Math.Sqrt(Math.Max(0, 2 * (allWaves - Waves) / total)),
            Vector.Sum(misfit) / total,
            total * total / Vector.Sum(informationSquared));
    }
}
