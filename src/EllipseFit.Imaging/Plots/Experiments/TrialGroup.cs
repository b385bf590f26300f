using System.Text.RegularExpressions;
using EllipseFit.Baselines;
using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Plots;

/// <summary>The comparisons of one condition.</summary>
internal sealed partial record TrialGroup(string Name, double? Snr, IReadOnlyList<Comparison> Trials)
{
    /// <summary>One trial with its image, where that can be had.</summary>
    public TrialSample? Sample { get; init; }

    /// <summary>The pixels around the true ellipses, or around the estimates where there is no truth.</summary>
    public PixelRegion View { get; } = ViewOf(Trials);

    public string Caption =>
        Sides().Replace(Name, "$1×$1").Replace("=", " = ", StringComparison.Ordinal) + (Snr is double snr ? $", SNR {Axis.Format(snr, 1)}" : "");

    /// <summary>The numbers in the name, which is all that fits under a box plot.</summary>
    public string Tick => string.Join('/', Numbers().Matches(Sides().Replace(Name, "$1")).Select(match => match.Value));

    public IEnumerable<Comparison> Successes(Estimator estimator) => Trials.Where(trial => trial.Estimator == estimator && trial.Succeeded);

    private static PixelRegion ViewOf(IReadOnlyList<Comparison> trials)
    {
        PixelRegion whole = new(0, 0, trials.Max(trial => trial.Box.Width), trials.Max(trial => trial.Box.Height));
        PixelRegion near = trials.Select(trial => trial.Truth ?? (trial.Succeeded ? trial.Ellipse : default)).Where(ellipse => ellipse.IsValid)
            .Select(ellipse => Outline.Circle(ellipse.CenterX, ellipse.CenterY, 1.3 * ellipse.SemiMajorAxis).Bounds(1).Intersect(whole))
            .Aggregate(default(PixelRegion), (all, one) => all.Union(one));
        return near.IsEmpty ? whole : near;
    }

    [GeneratedRegex(@"(\d+)x\1")]
    private static partial Regex Sides();

    [GeneratedRegex(@"\d+(\.\d+)?")]
    private static partial Regex Numbers();
}
