using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Optics;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Support;

/// <summary>Noisy points along a share of an ellipse, and how well their fits recover it.</summary>
internal sealed record ProbeTrials(Ellipse Truth, int Count, double Share, double Noise)
{
    public (double X, double Y)[] Draw(int seed)
    {
        (Random random, (double sin, double cos)) = (new(seed), Math.SinCos(Truth.AngleRadians));
        return [.. Enumerable.Range(0, Count).Select(i => Math.SinCos(Math.Tau * Share * (i + 0.5) / Count)).Select(t => (U: Truth.SemiMajorAxis * t.Cos, V: Truth.SemiMinorAxis * t.Sin))
            .Select(p => (Normal.Sample(random, Truth.CenterX + p.U * cos - p.V * sin, Noise), Normal.Sample(random, Truth.CenterY + p.U * sin + p.V * cos, Noise)))];
    }

    public FitResult Fit(int seed) => PointFitter.Fit(new(Draw(seed)), Shape.Parse(Truth.SemiMajorAxis == Truth.SemiMinorAxis ? "Circle" : "Ellipse"));

    /// <summary>Of the centre and the semi-axes.</summary>
    public double RmsError(IEnumerable<Ellipse> fits) => Math.Sqrt(fits.Average(fit => Math.Pow(fit.CenterX - Truth.CenterX, 2) + Math.Pow(fit.CenterY - Truth.CenterY, 2)
        + Math.Pow(fit.SemiMajorAxis - Truth.SemiMajorAxis, 2) + Math.Pow(fit.SemiMinorAxis - Truth.SemiMinorAxis, 2)) / 4);

    /// <summary>How often ±1.96 errors hold the truth, for the worst of the same four columns.</summary>
    public double Coverage(IEnumerable<FitResult> fits) => Enumerable.Range(0, 4).Min(column =>
        fits.Select(fit => Trials.Compare(fit, Truth)[column]).Average(pair => Math.Abs(pair.Deviation) <= 1.96 * pair.Error ? 1.0 : 0));
}
