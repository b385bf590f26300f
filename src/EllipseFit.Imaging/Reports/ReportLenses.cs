using EllipseFit.Calibration;
using EllipseFit.Imaging.Lenses;
using EllipseFit.Imaging.Plots;
using EllipseFit.Imaging.Text;
using static System.FormattableString;

namespace EllipseFit.Imaging.Reports;

/// <summary>The lenses of a report: each one's values, advice and picture, and a table of their views.</summary>
internal sealed class ReportLenses
{
    private static readonly string[] Terms =
        ["FocalLengthX", "FocalLengthY", "PrincipalPointX", "PrincipalPointY", "K1", "K2", "K3", "K4", "P1", "P2", "DotDiameter", "RowSpacing"];

    private readonly List<Markup> sections = [];

    public ReportTable ViewTable { get; } = new("Views", column => column != "Lens" && !column.StartsWith("Rotation", StringComparison.Ordinal));

    public IReadOnlyList<Markup> Sections => sections;

    /// <summary>False for what is no lens. Throws a <see cref="FormatException"/> that says what is wrong with a saved one.</summary>
    public bool TryAdd(object item, Lazy<Row> row)
    {
        if (!LensJson.Holds(row.Value))
        {
            return false;
        }

        LensCalibration? lens = item as LensCalibration;
        string name = sections.Count == 0 ? "Lens" : $"Lens {sections.Count}";
        Markup values = Markup.Section(name, [Figures(row.Value), .. (lens?.GetAdvice() ?? []).Select(Markup.Note), Values(row.Value)]);
        sections.Add(Markup.Join(values, Markup.Section("Coverage and residuals", lens is { Views.Length: > 0 }
            ? Markup.Picture(new("lens", () => LensPlot.Draw(lens)), "Each dot's residual in its place in the image, all residuals together, and each view's error")
            : Markup.Paragraph("A lens that was saved has lost its views. Report it where it is measured to see them."))));
        foreach ((LensView view, int index) in (lens?.Views ?? []).Select((view, index) => (view, index)))
        {
            ViewTable.Add(new([("Lens", sections.Count - 1), ("View", index), .. typeof(LensView).GetProperties().Select(column => (column.Name, column.GetValue(view)))]), -1);
        }

        return true;
    }

    private static Markup Figures(Row lens) => Markup.Counts(new (string Name, string? Value)[]
    {
        ("Model", Enum.TryParse(lens.Text("Model"), ignoreCase: true, out LensModel model) ? model.ToString() : lens.Text("Model")),
        ("Image", lens["Width"] is null ? null : $"{lens.Text("Width")} × {lens.Text("Height")}"),
        ("RMS error", lens.Number("RmsError") is double error ? Invariant($"{error:G3} px") : null),
        ("Views", lens.Text("ViewCount")),
        ("Dots", lens.Text("DotCount")),
        ("Coverage", lens.Number("Coverage") is double share ? Invariant($"{100 * share:F0}%") : null),
    }.Where(figure => figure.Value is not null).Select(figure => (figure.Name, figure.Value!)));

    private static Markup Values(Row lens) => Markup.Table("In OpenCV's terms", ["Name", "#Value", "Unit"], Terms.Where(term => lens[term] is not null).Select(string?[] (term) =>
    [
        term,
        lens.Number(term + "Error") is > 0 and double error ? Quantity.WithError(lens.Number(term)!.Value, error) : Invariant($"{lens.Number(term):G7}"),
        term.Length == 2 ? "" : term is "DotDiameter" or "RowSpacing" ? Quantity.UnitName(lens.Text("Unit") ?? "") : "px",
    ]));
}
