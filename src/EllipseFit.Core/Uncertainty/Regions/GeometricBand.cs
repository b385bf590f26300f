using EllipseFit.Geometry;

namespace EllipseFit.Uncertainty;

/// <summary>What lies within all tangent lines moved out by a multiple of their errors, but not within all of them moved in.</summary>
internal sealed class GeometricBand(SupportFunction support, double multiple) : Band
{
    private readonly double[] coarse = support.Directions(64);

    public override bool Contains(double x, double y) => Math.Abs(Beyond(x - support.Outline.X, y - support.Outline.Y)) <= multiple;

    // The first test is quick, and implies the second.
    public override bool Covers(Outline other) => support.GreatestDeparture(other) <= multiple || base.Covers(other);

    public override BandShape Trace()
    {
        double[] angles = support.Directions(Samples);
        double greatestError = angles.Max(angle => support.At(Math.Cos(angle), Math.Sin(angle)).Error);
        return new(Envelope(angles, multiple), Envelope(angles, -multiple), 2 * multiple * greatestError);
    }

    /// <summary>The most standard errors by which a point, given from the centre, lies beyond any tangent; negative inside.</summary>
    private double Beyond(double x, double y)
    {
        double Score(double angle)
        {
            (double ny, double nx) = Math.SinCos(angle);
            (double reach, double error) = support.At(nx, ny);
            return (x * nx + y * ny - reach) / error;
        }

        // A band can be far thinner than the corners of any polygon of tangents, so each peak is refined.
        double[] scores = Array.ConvertAll(coarse, Score);
        double best = scores.Max();
        for (int i = 0; i < coarse.Length; i++)
        {
            if (scores[i] >= scores[(i + 1) % coarse.Length] && scores[i] >= scores[(i + coarse.Length - 1) % coarse.Length])
            {
                // Two directions can all but coincide, so the bracket reaches past the next one.
                best = Math.Max(best, Peak(Score, Wrapped(i - 2), Wrapped(i + 2)));
            }
        }

        return best;
    }

    private double Wrapped(int index) => coarse[(index + coarse.Length) % coarse.Length] + Math.Tau * Math.Floor((double)index / coarse.Length);

    /// <summary>Golden-section search, for a fixed number of steps.</summary>
    private static double Peak(Func<double, double> function, double low, double high)
    {
        const double Golden = 0.3819660112501051;
        double best = low + Golden * (high - low);
        double value = function(best);
        for (int i = 0; i < 28; i++)
        {
            double next = low + high - best;
            double nextValue = function(next);
            if (nextValue > value)
            {
                (best, next, value) = (next, best, nextValue);
            }

            (low, high) = next < best ? (next, high) : (low, next);
        }

        return value;
    }

    /// <summary>The boundary of what lies within all the moved tangents.</summary>
    private (double X, double Y)[] Envelope(double[] angles, double move)
    {
        const double Step = 1e-5;
        double Distance(double angle)
        {
            (double reach, double error) = support.At(Math.Cos(angle), Math.Sin(angle));
            return reach + move * error;
        }

        (double Nx, double Ny, double Distance)[] lines = Array.ConvertAll(angles, angle => (Math.Cos(angle), Math.Sin(angle), Distance(angle)));
        double slack = 1e-9 * support.Outline.SemiMajorAxis;
        List<(double X, double Y)> points = [];
        for (int i = 0; i < angles.Length; i++)
        {
            // Each line touches the envelope here, unless another line cuts that point off.
            (double nx, double ny, double distance) = lines[i];
            double along = (Distance(angles[i] + Step) - Distance(angles[i] - Step)) / (2 * Step);
            (double x, double y) = (distance * nx - along * ny, distance * ny + along * nx);
            if (IsWithin(lines, x, y, slack))
            {
                points.Add((support.Outline.X + x, support.Outline.Y + y));
            }
        }

        return points.Count > 2 ? [.. points] : [];
    }

    private static bool IsWithin((double Nx, double Ny, double Distance)[] lines, double x, double y, double slack)
    {
        foreach ((double nx, double ny, double distance) in lines)
        {
            if (x * nx + y * ny > distance + slack)
            {
                return false;
            }
        }

        return true;
    }
}
