using EllipseFit.Imaging.Text;
using EllipseFit.Populations;

namespace EllipseFit.Imaging.Plots;

/// <summary>Gathers distributions.</summary>
internal sealed class DistributionSubject(CancellationToken cancellation) : IPlotSubject
{
    private readonly List<SizeDistribution> groups = [];

    public IReadOnlyList<SizeDistribution> Groups => groups;

    public bool TryAdd(object item, Lazy<Row> row)
    {
        if (item is SizeDistribution group)
        {
            groups.Add(group);
            return true;
        }

        return row.Value.Has(nameof(SizeDistribution.D50)) && row.Value.Has(nameof(SizeDistribution.RejectedCount))
            ? throw new FormatException("A distribution that was saved, or came from a job, has lost its values. Pipe the fits' rows through Measure-EllipseDistribution again.")
            : false;
    }

    public IEnumerable<PlotPage> GetPages() =>
        DistributionPlot.Paginate(groups).Select(page => new PlotPage("distribution", () => DistributionPlot.Draw(page, cancellation)));
}
