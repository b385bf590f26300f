using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Spots;

/// <summary>Fits groups of a field's spots jointly, with the light of all others taken as known.</summary>
internal sealed class SpotFitter(SpotField field, MatchedFilter filter, SkyNoise sky, CancellationToken cancellation)
{
    private const int MostWindows = 7, MostIterations = 30;

    // As a share of the peak: the model's pixel is good to about this.
    private const double ModelError = 3e-4;

    // In deviations: a pixel this far off, whose neighbours are not, is a defect. A robust fit leaves out any that is Stray.
    private const double Spike = 6, Stray = 4;

    private readonly SpotWindow window = new();
    private float[] total = [];

    public SkyNoise Sky { get; set; } = sky;

    /// <summary>Whether fits are made in full, as those that are reported must be.</summary>
    public bool IsFinal { get; set; }

    public PhotonNoise Photons { get; set; } = PhotonNoise.Guess(field, sky);

    /// <summary>The group's light must not have been taken out of the field. Null where too few pixels are left, or a spot runs away.</summary>
    /// <param name="isEven">Whether the pixels weigh evenly, as they should where the model is not exact.</param>
    public SpotMeasurement[]? Fit(Spot[] starts, ShapePrior[] priors, bool isEven)
    {
        (Spot[] spots, int iterations) = (starts, 0);
        for (int attempt = 1; ; attempt++)
        {
            window.Gather(field, spots, IsFinal);
            window.Shine(spots);
            (PixelNoise noise, double overall) = NoiseAround(spots);
            window.Weigh(noise.Binned(window.Bin), isEven);
            SpotProblem problem = new(window, field.Setup.Shape, spots, priors) { Precision = IsFinal ? 0.03 : 0.5 };
            if (window.Count < problem.Size + 3)
            {
                return null;
            }

            Termination end = FisherScoring.Minimize(problem, iterations + MostIterations, ref iterations, cancellation);
            for (int round = 0; field.Setup.Robust && round < 4 && end == Termination.Converged && LeaveOutStrays(problem); round++)
            {
                end = FisherScoring.Minimize(problem, iterations + MostIterations, ref iterations, cancellation);
            }

            Spot[] before = spots;
            spots = [.. spots.Select((_, member) => problem.SpotOf(problem.Point, member))];
            bool isSettled = end != Termination.LeftRange && spots.Zip(before).All(pair =>
                pair.First.Outline.DistanceTo(pair.Second.Outline) < 0.5 + 0.3 * pair.Second.Outline.Radius && Math.Abs(Math.Log(pair.First.Flux / pair.Second.Flux)) < 0.7);
            if (isSettled || attempt == MostWindows || spots.Zip(starts).Any(pair => HasRunAway(pair.First, pair.Second)))
            {
                return Measure(problem, spots, noise, overall, isEven, isSettled ? end : Termination.LeftRange, iterations);
            }
        }
    }

    /// <summary>Whether a spot has become something that another peak of the filter would have started better.</summary>
    public bool HasRunAway(Spot spot, Spot start) =>
        spot.Outline.Radius > 3.5 * start.Outline.Radius || spot.Outline.SemiMajorAxis > Math.Min(10 * start.Outline.SemiMajorAxis, Math.Max(field.Area.Width, field.Area.Height))
        || spot.DistanceTo(start) > 1.5 * Math.Max(start.Outline.SemiMajorAxis, spot.Outline.Radius) || spot.Outline.Resize(0.5).Bounds(0.5).Intersect(field.Area).IsEmpty;

    /// <summary>χ² of the field's residual about a plane, over the window of some spots and with their noise.</summary>
    /// <param name="held">The light that has not been taken out of the field.</param>
    public double ChiSquare(Spot[] around, SpotMeasurement[] held)
    {
        window.Gather(field, around, isFinal: false);
        window.Shine(around);
        window.Weigh(NoiseAround(around).Noise.Binned(window.Bin), isEven: false);
        window.Shine(Array.ConvertAll(held, fit => fit.Spot));
        (SkyPlane sky, Outline center, double sum) = (held[0].Sky, held[0].Spot.Outline, 0);
        for (int i = 0; i < window.Count; i++)
        {
            double residual = window.Values[i] - window.Light[i] - sky.Level - sky.SlopeX * (window.Box.X + window.X[i] - center.X) - sky.SlopeY * (window.Box.Y + window.Y[i] - center.Y);
            sum += residual * window.Limits[i] < 0 ? 0 : residual * residual * window.Weights[i];
        }

        return sum - window.Count;
    }

    /// <summary>Columns of the inverse of a matrix, from Cholesky's factor.</summary>
    private static double[] Inverse(double[] factor, int size)
    {
        double[] inverse = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            inverse[i * size + i] = 1;
            Cholesky.Solve(factor, inverse.AsSpan(i * size, size));
        }

        return inverse;
    }

    private static double[] Factor(double[] matrix, int size)
    {
        double[] factor = new double[size * size];
        Cholesky.FactorSingular(matrix, factor, size);
        return factor;
    }

    private (PixelNoise Noise, double OverallTexture) NoiseAround(Spot[] spots)
    {
        Spot brightest = spots.MaxBy(spot => Math.Abs(spot.Peak));
        (double overall, double local) = filter.TextureAt(brightest.Outline);
        double variance = Sky.Variance.At(brightest.Outline.X, brightest.Outline.Y), floor = ModelError * Math.Min(Math.Abs(brightest.Peak), 1);
        return (new((float)Math.Max(variance, floor * floor), (float)Math.Max(1, local * Math.Min(1, Math.Sqrt(variance) / floor)), (float)Photons.Variance), overall);
    }

    private SpotMeasurement[] Measure(SpotProblem problem, Spot[] spots, PixelNoise ofPixel, double overall, bool isEven, Termination end, int iterations)
    {
        (int size, double[] information, PixelNoise noise) = (problem.Size, problem.Information(), ofPixel.Binned(window.Bin));
        double[] factor = Factor(information, size), covariance = Inverse(factor, size);
        problem.FindLeverages(factor);
        window.Shine(spots);
        total = total.Length < window.Count ? new float[window.X.Length] : total;
        for (int i = 0; i < window.Count; i++)
        {
            total[i] = window.Light[i] + window.Others[i];
        }

        LeaveOutSpikes(noise);
        if (isEven && IsFinal)
        {
            // Weights that are not the inverse variances: the covariance is a sandwich.
            for (int i = 0; i < window.Count; i++)
            {
                window.Weights[i] *= noise.At(total[i]) / noise.At(0);
            }

            covariance = FlatMatrix.Propagate(covariance, problem.Information(), size);
        }

        // With the places and shapes held, the sky and the fluxes are a linear fit.
        int[] linear = [0, 1, 2, .. spots.Select((_, member) => SpotProblem.SkySize + member * problem.Stride)];
        double[] ofLinear = Inverse(Factor([.. linear.SelectMany(row => linear.Select(column => information[row * size + column]))], linear.Length), linear.Length);
        double pedestal = IsFinal && spots.Length > 1 ? Math.Abs(ArrayStatistics.QuantileInplace(total[..window.Count], spots[0].Flux > 0 ? 0.25 : 0.75)) : 0;
        SpotMeasurement[] fits = new SpotMeasurement[spots.Length];
        for (int member = 0; member < spots.Length; member++)
        {
            if (spots.Length > 1)
            {
                window.Shine([spots[member]]);
            }

            SpotSurvey survey = SpotSurvey.Of(window, spots[member], total, noise with { Texture = (float)Math.Min(overall, noise.Texture) });

            // Coarse bins have averaged the photons' noise away, and left the misfit.
            survey = window.Bin > 1 && !IsFinal ? survey with { Photon = default } : survey;
            (double x, double y) = problem.FromOrigin(spots[member].Outline.X, spots[member].Outline.Y);
            (int own, int at) = (SpotProblem.SkySize + member, linear[SpotProblem.SkySize + member]);
            SkyPlane sky = new(problem.Point[0] + problem.Point[1] * x + problem.Point[2] * y, problem.Point[1], problem.Point[2]);
            fits[member] = new(spots[member], sky, survey, ofPixel)
            {
                Covariance = FlatMatrix.Propagate(Jacobian(problem, at, x, y), covariance, size),
                OverNoise = survey.OverNoise * Math.Min(overall, noise.Texture) / Math.Sqrt(ofLinear[own * (linear.Length + 1)] * information[at * (size + 1)]),
                Termination = end,
                Iterations = iterations,
                HasCompany = spots.Length > 1,
                Pedestal = pedestal,
            };
        }

        return fits;
    }

    /// <summary>From the problem's parameters to one spot's outline, flux and sky.</summary>
    private double[] Jacobian(SpotProblem problem, int at, double x, double y)
    {
        (int size, double[] jacobian) = (problem.Size, new double[SpotMeasurement.Size * problem.Size]);
        jacobian[at + 1] = jacobian[size + at + 2] = jacobian[SpotMeasurement.FluxAt * size + at] = jacobian[SpotMeasurement.SkyAt * size] = 1;
        (jacobian[SpotMeasurement.SkyAt * size + 1], jacobian[SpotMeasurement.SkyAt * size + 2]) = (x, y);
        for (int k = 0; k < problem.Stride - 3; k++)
        {
            (jacobian[2 * size + at + 3 + k], jacobian[3 * size + at + 3 + k], jacobian[4 * size + at + 3 + k]) = field.Setup.Shape.OutlineSlope(problem.Point.Slice(at + 3, problem.Stride - 3), k);
        }

        return jacobian;
    }

    /// <summary>Marks hot pixels that lie on a spot, for the next fit to leave out.</summary>
    [MethodImpl(Lanes.Hot)]
    private void LeaveOutSpikes(PixelNoise noise)
    {
        float[] residuals = window.Residuals;
        for (int i = 1; i + 1 < window.Count && window.Bin == 1; i++)
        {
            float quarter = Math.Abs(residuals[i]) / 4;
            if (residuals[i] * residuals[i] > Spike * Spike * noise.At(total[i]) && window.Leverages[i] < 0.5
                && Math.Abs(residuals[i - 1]) < quarter && Math.Abs(residuals[i + 1]) < quarter && InNextRow(i, -1) < quarter && InNextRow(i, 1) < quarter)
            {
                field.States[field.IndexOf(window.Box.X + (int)window.X[i], window.Box.Y + (int)window.Y[i])] = PixelState.Missing;
            }
        }
    }

    /// <summary>The size of the residual above or below a pixel; NaN if there is none.</summary>
    private float InNextRow(int pixel, int step)
    {
        for (int i = pixel + step; i >= 0 && i < window.Count && Math.Abs(i - pixel) <= window.Box.Width; i += step)
        {
            if (window.X[i] == window.X[pixel])
            {
                return Math.Abs(window.Residuals[i]);
            }
        }

        return float.NaN;
    }

    /// <summary>Takes the weight from pixels that are far off, as under dust or a glint, but from few of them. False if there are none.</summary>
    private bool LeaveOutStrays(SpotProblem problem)
    {
        problem.Information();
        double[] deviations = [.. Enumerable.Range(0, window.Count).Select(i => window.Weights[i] > 0 ? Math.Abs(window.Residuals[i]) / Math.Sqrt(window.Variances[i]) : 0)];
        float peak = window.Light.Take(window.Count).Max(Math.Abs);
        double limit = Stray * Math.Max(1, deviations.Where((_, i) => Math.Abs(window.Light[i]) >= 0.1 * peak).Median() / 0.6745);
        int[] strays = [.. Enumerable.Range(0, window.Count).Where(i => deviations[i] > limit)];
        Array.ForEach(strays, i => window.Weights[i] = 0);
        problem.Reweigh();
        return strays.Length > 0;
    }
}
