using System.Management.Automation;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Published;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "EllipseFit")]
[OutputType(typeof(FitResult))]
public sealed class InvokeEllipseFitCommand : ImageFittingCmdlet
{
    [Parameter, Ellipse]
    public Ellipse? InitialEllipse { get; set; }

    [Parameter]
    public ModelKind Model { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? MinimumDiameter { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? MaximumDiameter { get; set; }

    [Parameter]
    public SwitchParameter Follow { get; set; }

    [Parameter]
    public SwitchParameter Arc { get; set; }

    internal override bool IsSerial => Follow;

    internal override (MeasureSettings Settings, ImageEstimator Estimator) Prepare()
    {
        MeasureSettings settings = GetSettings(MinimumDiameter, MaximumDiameter, InitialEllipse, Arc);
        if (Follow)
        {
            EllipseFollower follower = Model == ModelKind.Exact && !Arc ? new() : throw Fail(Errors.InvalidOption, "-Follow cannot go with -Arc or -Model Published.");
            return (settings, (image, options) => [follower.Next(image, options, ThrottleLimit, Cancellation)]);
        }

        if (Model == ModelKind.Exact)
        {
            return (settings, (image, options) => [EllipseFitter.Fit(image, options, Cancellation)]);
        }

        return Checked<(MeasureSettings, ImageEstimator)>(() =>
        {
            PublishedFitter.Check(settings.Options);
            return (settings, (image, options) => [PublishedFitter.Fit(image, options, Cancellation)]);
        });
    }
}
