using EllipseFit.Estimation;
using EllipseFit.Geometry;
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

    private readonly Dictionary<ReportFrame, int> frameIndices = [];
    private readonly Dictionary<(string?, int, int?, int?), int> markIndices = [];
    private readonly PriorityQueue<(ReportMark Mark, FitResult Fit), double> tiled = new();

    public ReportTable FitTable { get; } = new("Fits", column => BriefColumns.Contains(column)
        || (typeof(FitResult).GetProperty(column) is null && column is not ("DriftX" or "DriftY") && !column.EndsWith("Error", StringComparison.Ordinal)));

    public ReportTable VerdictTable { get; } = new("Verdicts", column => column != "Error");

    public List<ReportMark> Marks { get; } = [];

    public List<ReportFrame> Frames { get; } = [];

    public List<ReportVerdict> Verdicts { get; } = [];

    /// <summary>The diameters, by unit.</summary>
    public Census Sizes { get; } = new(nameof(FitResult.Diameter), Weighting.Number);

    /// <summary>The error ids of a batch's rows for files that it could not measure.</summary>
    public List<string> FileErrors { get; } = [];

    /// <summary>What rows lack, though they are in the table, and how many do.</summary>
    public Dictionary<string, int> Gaps { get; } = [];

    /// <summary>Of the fits that still have their pixels.</summary>
    public int TileableCount { get; private set; }

    /// <summary>An even sample of them.</summary>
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
        string? mapUnit = MapUnitOf(row, fit);
        FitReference? reference = Optional("have no outline", () => fit is not null ? FitReference.Of(fit)
            : FitReference.Read(mapUnit is null ? row : new(row.Names.Where(name => !Row.IsSameName(name, "Unit")).Select(name => (name, row[name])))));
        ReportMark mark = new(IndexOf(new(address, mapUnit)), $"{id ?? FitTable.Count}")
        {
            Trust = trust,
            Ellipse = reference?.Ellipse ?? default,
            Failures = fit is null ? ReportMark.FailuresOf(row.Text("Reason") ?? (trust == Trust.Usable ? null : (row.Flags() & Estimate.UnusableFlags)?.ToString())) : [.. Verdict.Ranked(fit.Estimate.Failures)],
            IsSaved = fit is null,
            Step = reference is null || row["TrackId"] is null ? null : Optional("are drawn without their tracks", () => TrackStep.Read(row, reference)),
        };
        if (Optional("are not in the distribution", () => SpecimenRow.Read(row, nameof(FitResult.Diameter), Weighting.Number, fit)) is { } specimen)
        {
            Sizes.Add(specimen.Unit ?? "", specimen);
        }

        if (fit is { Origin.Points: null })
        {
            // Multiples of the golden ratio put an even sample of any size first.
            tiled.Enqueue((mark, fit), TileableCount++ * 0.6180339887498949 % 1);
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

    private static string? MapUnitOf(Row row, FitResult? fit) => row.Text("Unit") is string unit
        && (fit is null ? LengthUnits.Recognize(unit) != LengthUnits.Pixel && row["PixelWidth"] is null : !fit.Origin.HasPixels) ? unit : null;

    /// <summary>A verdict without its fit gets a mark of its own, so that its image is shown.</summary>
    private int MarkOf(ReportVerdict verdict)
    {
        (FrameAddress address, int? id) = (verdict.Address, verdict.Id);
        (string?, int, int?, int?) key = (address.Source, address.Frame, address.Channel, id);
        if (id is not null && address.Source is not null && markIndices.TryAdd(key, Marks.Count))
        {
            Marks.Add(new(IndexOf(new(address)), $"{id}"));
        }

        return id is null ? -1 : markIndices.GetValueOrDefault(key, -1);
    }

    private int IndexOf(ReportFrame frame)
    {
        if (frameIndices.TryAdd(frame, Frames.Count))
        {
            Frames.Add(frame);
        }

        return frameIndices[frame];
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
