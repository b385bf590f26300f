using EllipseFit.Estimation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Plots;

/// <summary>Gathers the rows that have a track: one picture for each channel, over its first frame.</summary>
internal sealed class TrackSubject(FrameSource frames, CancellationToken cancellation) : IPlotSubject
{
    private readonly List<TrackStep> steps = [];

    public IEnumerable<string?> Sources => steps.Select(step => step.Address.Source);

    public bool TryAdd(object item, Lazy<Row> row)
    {
        if (row.Value["TrackId"] is null)
        {
            return false;
        }

        steps.Add(TrackStep.Read(row.Value, item is FitResult fit ? FitReference.Of(fit) : FitReference.Read(row.Value)));
        return true;
    }

    public IEnumerable<PlotPage> GetPages() => Pages((plot, backdrop) => plot.ToSvg(backdrop, cancellation));

    public IEnumerable<PlotPage> GetPngPages() => Pages((plot, backdrop) => plot.ToPng(backdrop, cancellation));

    private IEnumerable<PlotPage> Pages(Func<TrackPlot, Backdrop, IPicture> draw) =>
        TrackPlot.Of(steps).Select(plot => new PlotPage("tracks", () => draw(plot, Backdrop.AsFitted(frames.Get(plot.FirstFrame)))));
}
