using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Uncertainty;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "EllipseConfidenceRegion")]
[OutputType(typeof(ConfidenceRegion))]
public sealed class GetEllipseConfidenceRegionCommand : EllipseCmdlet
{
    private RegionOptions? options;
    private long done;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Alias("InputObject")]
    public object? Fit { get; set; }

    [Parameter, Number]
    public double ConfidenceLevel { get; set; } = 0.95;

    [Parameter]
    public RegionMethod Method { get; set; }

    [Parameter, WholeNumber(Minimum = 1, Optional = true)]
    public int? Resamples { get; set; }

    [Parameter, WholeNumber]
    public int Seed { get; set; } = Random.Shared.Next();

    [Parameter, WholeNumber(Minimum = 1, Maximum = 1024)]
    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    protected override void Begin() => options = Checked(
        new RegionOptions { Method = Method, ConfidenceLevel = ConfidenceLevel, Resamples = Resamples, Seed = Seed, Threads = ThrottleLimit }.Validate);

    protected override void Process()
    {
        foreach (object? item in Values.AsList(Fit) ?? [Fit])
        {
            if (Values.Unwrap(item) is FitResult fit)
            {
                WriteObject(RegionMethods.Attach(Method == RegionMethod.Bootstrap ? Resample(fit) : ConfidenceRegion.Create(fit, options, Cancellation)));
                Progress.Report(++done, null, "regions");
            }
            else
            {
                WriteError(Errors.InvalidInput, Refusal(item), item);
            }
        }
    }

    private static string Refusal(object? item) => item is not null && PSObject.AsPSObject(item).Properties[nameof(FitResult.CenterXError)] is not null
        ? "The fit has lost its covariance, as it does in a job, remoting, Export-Clixml, a CSV file or Select-Object. Get the region where the fit is made, or fit the image again."
        : $"Expected a fit from Invoke-EllipseFit or Find-Ellipse, with its covariance, not {Values.Describe(item)}.";

    private ConfidenceRegion Resample(FitResult fit)
    {
        long refits = 0;
        ConfidenceRegion region = RunWithProgress(
            () => ConfidenceRegion.Create(fit, options! with { OnResample = () => Interlocked.Increment(ref refits) }, Cancellation),
            () => (Interlocked.Read(ref refits), options!.ResampleCount),
            "resamples");
        if (fit.IsUsable && !region.IsUsable)
        {
            WriteWarning($"Most resamples of ellipse {fit.Id} in frame {fit.Frame} of '{fit.Source ?? "the image"}' had no usable fit, so it has no bootstrap region.");
        }

        return region;
    }
}
