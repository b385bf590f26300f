using EllipseFit.Estimation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Plots;
using EllipseFit.Imaging.Text;
using EllipseFit.Populations;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Reports;

/// <summary>The fits and the verdicts of a report: their tables, their marks, and the frames that those lie on.</summary>
internal sealed class ReportRows
{
    /// <summary>Of the fits, the most that keep their pixels and model.</summary>
    public const int MostTiles = 5000;

    private static readonly string[] BriefColumns =
        ["Source", "Frame", "Channel", "Id", "GridRow", "GridColumn", "CenterX", "CenterY", "SemiMajorAxis", "SemiMinorAxis", "Diameter", "Unit", "Reason", "Flags"];

    private readonly Dictionary<FrameAddress, int> frameIndices = [];
    private readonly Dictionary<(string?, int, int?, int?), int> markIndices = [];
    private readonly PriorityQueue<(ReportMark Mark, FitResult Fit), double> tiled = new();

    public ReportTable FitTable { get; } = new("Fits", column => BriefColumns.Contains(column)
        || (typeof(FitResult).GetProperty(column) is null && column is not ("DriftX" or "DriftY") && !column.EndsWith("Error", StringComparison.Ordinal)));

    public ReportTable VerdictTable { get; } = new("Verdicts", column => column != "Error");

    public List<ReportMark> Marks { get; } = [];

    public List<FrameAddress> Frames { get; } = [];

    public List<ReportVerdict> Verdicts { get; } = [];

    /// <summary>The diameters, by unit.</summary>
    public Census Sizes { get; } = new(nameof(FitResult.Diameter), Weighting.Number);

    /// <summary>The error ids of a batch's rows for files that it could not measure.</summary>
    public List<string> FileErrors { get; } = [];

    /// <summary>What rows lack, though they are in the table, and how many do.</summary>
    public Dictionary<string, int> Gaps { get; } = [];

    /// <summary>An even sample of the fits that still have their pixels.</summary>
    public (ReportMark Mark, FitResult Fit)[] Tiled => [.. tiled.UnorderedItems.Select(item => item.Element)];

    /// <summary>Throws a <see cref="FormatException"/> that says what is wrong with the row, and then keeps nothing of it.</summary>
    /// <param name="fit">The fit itself, where the row is not a saved one.</param>
    public void AddFit(Row row, FitResult? fit)
    {
        if (!row.Has("ErrorId") && !row.Has("CenterX") && !SpecimenRow.IsJudged(row))
        {
            throw new FormatException($"The row is no fit, track, verdict or lens: it has neither CenterX nor IsUsable.{row.DelimiterHint()}");
        }

        // Reading the three levels here spares the table a fault in mid-row.
        (Trust trust, _, _) = (ReportMark.TrustOf(row), row.Boolean("HasSize"), row.Boolean("HasCenter"));
        if (row.Text("ErrorId") is string error)
        {
            FileErrors.Add(error);
            FitTable.Add(row, -1);
            return;
        }

        (FrameAddress address, int? id) = (fit is { Origin.Points: null } ? FrameAddress.Of(fit.Origin) : FrameAddress.Read(row), row.WholeNumber("Id"));
        FitReference? reference = Optional("have no outline", () => fit is null ? FitReference.Read(row) : FitReference.Of(fit));
        ReportMark mark = new(IndexOf(address), $"{id ?? FitTable.Count}")
        {
            Trust = trust,
            Ellipse = reference?.Ellipse ?? default,
            Failures = fit is null ? ReportMark.FailuresOf(row.Text("Reason") ?? (trust == Trust.Usable ? null : (row.Flags() & Estimate.UnusableFlags)?.ToString())) : [.. Verdict.Ranked(fit.Estimate.Failures)],
            IsSaved = fit is null,
            Step = reference is null || row["TrackId"] is null ? null : Optional("are in no track", () => TrackStep.Read(row, reference)),
        };
        if (Optional("are not in the distribution", () => SpecimenRow.Read(row, nameof(FitResult.Diameter), Weighting.Number, fit)) is { } specimen)
        {
            Sizes.Add(specimen.Unit ?? "", specimen);
        }

        if (fit is not null)
        {
            // Multiples of the golden ratio put an even sample of any size first.
            tiled.Enqueue((mark, fit), Marks.Count * 0.6180339887498949 % 1);
            if (tiled.Count > MostTiles)
            {
                tiled.Dequeue();
            }
        }

        // Fits that cannot be told apart take no verdicts.
        (string?, int, int?, int?) key = (address.Source, address.Frame, address.Channel, id);
        markIndices[key] = markIndices.ContainsKey(key) ? -1 : Marks.Count;
        FitTable.Add(row, Marks.Count);
        Marks.Add(mark);
    }

    /// <summary>Throws a <see cref="FormatException"/> that says what is wrong with the row.</summary>
    public void AddVerdict(Row row)
    {
        Verdicts.Add(ReportVerdict.Read(row));
        VerdictTable.Add(row, -1);
        VerdictTable.SetText(VerdictTable.Count - 1, "Verdict", Verdicts[^1].Verdict.ToString());
    }

    /// <summary>Gives each verdict to its fit, once all have come.</summary>
    public void JoinVerdicts()
    {
        for (int i = 0; i < Verdicts.Count; i++)
        {
            if ((VerdictTable.Marks[i] = MarkOf(Verdicts[i])) is >= 0 and int index)
            {
                Marks[index].Verdicts.Add(Verdicts[i]);
            }
        }

        foreach ((int mark, int row) in FitTable.Marks.Select((mark, row) => (mark, row)).Where(pair => pair.mark >= 0 && Marks[pair.mark].Verdicts.Count > 0))
        {
            FitTable.SetText(row, "Verdict", ReportVerdict.WorstOf(Marks[mark].Verdicts).ToString());
        }
    }

    /// <summary>A verdict without its fit gets a mark of its own, so that its image is shown.</summary>
    private int MarkOf(ReportVerdict verdict)
    {
        (FrameAddress address, int? id) = (verdict.Address, verdict.Id);
        (string?, int, int?, int?) key = (address.Source, address.Frame, address.Channel, id);
        if (id is not null && address.Source is not null && markIndices.TryAdd(key, Marks.Count))
        {
            Marks.Add(new(IndexOf(address), $"{id}"));
        }

        return id is null ? -1 : markIndices.GetValueOrDefault(key, -1);
    }

    private int IndexOf(FrameAddress address)
    {
        if (frameIndices.TryAdd(address, Frames.Count))
        {
            Frames.Add(address);
        }

        return frameIndices[address];
    }

    /// <param name="lack">What is true of rows for which it fails.</param>
    private T? Optional<T>(string lack, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (FormatException error)
        {
            // The first cause speaks for the rest, which may each quote another cell.
            string gap = Gaps.Keys.FirstOrDefault(known => known.StartsWith(lack, StringComparison.Ordinal)) ?? $"{lack}. {error.Message}";
            Gaps[gap] = Gaps.GetValueOrDefault(gap) + 1;
            return null;
        }
    }
}
