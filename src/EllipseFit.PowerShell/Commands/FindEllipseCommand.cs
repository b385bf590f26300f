using System.Management.Automation;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsCommon.Find, "Ellipse")]
[OutputType(typeof(FitResult))]
public sealed class FindEllipseCommand : ImageFittingCmdlet
{
    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? MinimumDiameter { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? MaximumDiameter { get; set; }

    [Parameter, WholeNumbers]
    public int[]? Grid { get; set; }

    [Parameter]
    public SwitchParameter Staggered { get; set; }

    [Parameter]
    public SwitchParameter Partial { get; set; }

    internal override (MeasureSettings Settings, ImageEstimator Estimator) Prepare()
    {
        FindOptions find = Checked(() => FindSettings.ToOptions(Grid, Staggered, Partial));
        return (GetSettings(MinimumDiameter, MaximumDiameter), (image, options) => EllipseFinder.Find(image, options, find with { Threads = ThreadsPerImage }, Cancellation));
    }
}
