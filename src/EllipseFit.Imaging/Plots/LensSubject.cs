using EllipseFit.Calibration;
using EllipseFit.Imaging.Lenses;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Plots;

/// <summary>One picture for each lens.</summary>
internal sealed class LensSubject : IPlotSubject
{
    private readonly List<LensCalibration> lenses = [];

    public bool TryAdd(object item, Lazy<Row> row)
    {
        if (item is LensCalibration { Views.Length: > 0 } lens)
        {
            lenses.Add(lens);
            return true;
        }

        return item is not Estimation.FitResult && LensJson.Holds(row.Value)
            ? throw new FormatException("A lens that was saved, or came from a job, has lost its views. Draw it where it is measured.")
            : false;
    }

    public IEnumerable<PlotPage> GetPages() => lenses.Select(lens => new PlotPage("lens", () => LensPlot.Draw(lens)));
}
