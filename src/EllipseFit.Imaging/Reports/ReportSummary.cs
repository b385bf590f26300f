using EllipseFit.Imaging.Plots;
using EllipseFit.Populations;
using EllipseFit.Uncertainty;
using static System.FormattableString;

namespace EllipseFit.Imaging.Reports;

/// <summary>The sections that a report opens on. They need no script, so a mail program's preview shows them too.</summary>
internal static class ReportSummary
{
    public static Markup Counts(ReportRows rows)
    {
        ReportMark[] fits = [.. rows.Marks.Where(mark => mark.Trust is not null)];
        (string Reason, int Count, string Advice)[] reasons =
        [
            .. fits.Where(mark => mark.Trust != Trust.Usable).Select(mark => mark.Failures.FirstOrDefault().Check).GroupBy(check => check?.Reason ?? "Not stated")
                .Select(reason => (reason.Key, reason.Count(), reason.GroupBy(check => check?.Advice ?? "").MaxBy(advice => advice.Count())!.Key)),
            .. rows.FileErrors.GroupBy(id => id).Select(error => (error.Key, error.Count(), "The file was not measured. See ErrorMessage in the table.")),
        ];
        return Markup.Section(
            "Counts",
            Markup.Counts([
                (rows.Frames.Count == 1 ? "Image" : "Images", $"{rows.Frames.Count}"),
                (rows.FitTable.Count == 1 ? "Row" : "Rows", $"{rows.FitTable.Count}"),
                .. ReportMark.Levels.Select((level, trust) => ($"{level.Sign} {level.Name}", $"{fits.Count(mark => (int?)mark.Trust == trust)}")).Reverse()]),
            reasons.Length == 0 ? Markup.Paragraph("Every row is usable.") : Markup.Table(
                "Why rows are not usable",
                ["Reason", "#Rows", "#Share", "What to try"],
                reasons.OrderByDescending(reason => reason.Count).Select(reason => new[] { reason.Reason, $"{reason.Count}", Invariant($"{100.0 * reason.Count / rows.FitTable.Count:0.#}%"), reason.Advice })));
    }

    public static Markup Distributions(IReadOnlyList<SizeDistribution> groups, CancellationToken cancellation)
    {
        static string Figure(SizeDistribution group, double? value, double? error) =>
            value is double number ? $"{Quantity.WithError(number, error ?? 0)} {DistributionPlot.UnitOf(group)}".Trim() : "";
        static (string Name, string Value)[] Figures(SizeDistribution one) =>
        [
            ("D10", Figure(one, one.D10, one.D10Error)), ("D50", Figure(one, one.D50, one.D50Error)), ("D90", Figure(one, one.D90, one.D90Error)),
            ("Mean", Figure(one, one.Mean, one.MeanError)), ("Deviation", Figure(one, one.StandardDeviation, one.StandardDeviationError)),
        ];

        Markup figures = groups is [{ Count: > 0 } only]
            ? Markup.Join(Markup.Counts(Figures(only)[..3]), Markup.Paragraph(
                $"{DistributionPlot.TitleOf(only)}, of {only.Count} {(only.Count == 1 ? "row" : "rows")}{(only.RejectedCount > 0 ? $"; left out: {only.LeftOut}" : "")}. "
                + (only.Count > 1 ? $"The mean is {Figures(only)[3].Value}, and the standard deviation {Figures(only)[4].Value}." : "")))
            : groups.Count == 1 ? "" : Markup.Table(
                "By group",
                ["Group", "Of", "#Counted", "#Left out", .. Figures(groups[0]).Select(figure => "#" + figure.Name)],
                groups.Select(string?[] (group) => [group.Group, DistributionPlot.TitleOf(group), $"{group.Count}", $"{group.RejectedCount}", .. Figures(group).Select(figure => figure.Value)]));
        return Markup.Section(
            "Distribution",
            [
                figures,
                .. groups.Where(group => group.Warning is not null).Take(10).Select(group => Markup.Note(group.Group is null ? group.Warning! : $"{group.Group}: {group.Warning}")),
                .. DistributionPlot.Paginate(groups.Where(group => group.Count > 1)).Take(4).Select(page => Markup.Picture(
                    new("distribution", () => DistributionPlot.Draw(page, cancellation)), $"{DistributionPlot.TitleOf(page[0])}: the histogram and the cumulative curve")),
            ]);
    }

    /// <param name="backdrop">The first frame, or null if it cannot be had.</param>
    public static Markup Tracks(TrackPlot film, Backdrop? backdrop, CancellationToken cancellation) => Markup.Section(
        film.FirstFrame.Channel is int channel ? $"Tracks of channel {channel}" : "Tracks",
        Markup.Counts([
            ("Tracks", $"{film.Count}"),
            ("Steps", $"{film.StepCount}"),
            ("Median length", Invariant($"{film.MedianLength:0.#}")),
            .. film.Drift is [.., { Drift: (double x, double y), Unit: string unit }] ? [("Drift at the end", Invariant($"({x:G3}, {y:G3}) {Quantity.UnitName(unit)}"))] : Array.Empty<(string, string)>()]),
        backdrop is null ? "" : Markup.Picture(new("tracks", () => film.ToSvg(backdrop, cancellation)), "The tracks over their first frame, and the drift"));

    public static Markup Verdicts(IReadOnlyList<ReportVerdict> verdicts)
    {
        Tolerances.Verdict[] kinds = [Tolerances.Verdict.Pass, Tolerances.Verdict.Fail, Tolerances.Verdict.Inconclusive];
        string[] CountsOf(IEnumerable<ReportVerdict> some) => [.. kinds.Select(kind => $"{some.Count(one => one.Verdict == kind)}")];
        return Markup.Section(
            "Tolerances",
            Markup.Counts([("Overall", ReportVerdict.WorstOf(verdicts).ToString()), .. kinds.Zip(CountsOf(verdicts), (kind, count) => (kind.ToString(), count))]),
            Markup.Table(
                "Verdicts for each limit",
                ["Property", "Limits", .. kinds.Select(kind => $"#{kind}")],
                verdicts.GroupBy(one => (one.Property, one.Limits)).Select(string?[] (limit) => [limit.Key.Property, limit.Key.Limits, .. CountsOf(limit)])));
    }
}
