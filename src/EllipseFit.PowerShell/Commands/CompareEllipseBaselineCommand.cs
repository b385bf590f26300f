using System.Management.Automation;
using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Experiments;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.Compare, "EllipseBaseline")]
[OutputType(typeof(ComparisonRow))]
public sealed class CompareEllipseBaselineCommand : ImageCmdlet
{
    private ImageStream? stream;
    private FrameSource? frames;

    [Parameter, Ellipse]
    public Ellipse? Truth { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public Estimator[] Estimator { get; set; } = [.. EstimatorRunner.Defaults];

    [Parameter, Region]
    public PixelRegion? Region { get; set; }

    [Parameter, Camera]
    public Camera? Camera { get; set; }

    [Parameter]
    public object? Image { get; set; }

    [Parameter, WholeNumber(Minimum = 1, Maximum = 1024)]
    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    protected override void Begin()
    {
        // An image that is no fit's is the thing to compare on.
        (Path, Image) = Path is null && LiteralPath is null && !MyInvocation.ExpectingInput ? (Image, null) : (Path, Image);
        base.Begin();
        frames = GivenImages.ToSource(this, Image, Upright);
        stream = Own(new ImageStream(this, Input, ThrottleLimit, (image, isFromFile) => Compare(RunnerFor(image), isFromFile)) { OtherWork = WorkOnFit });
    }

    protected override void Process() => AddImagesTo(stream!);

    protected override void Finish() => stream!.Finish();

    private EstimatorRunner RunnerFor(EllipseImage image) =>
        new(image, new FitOptions { Region = Region, Camera = Camera }, Truth ?? image.Truth?.ToEllipse());

    private Action Compare(EstimatorRunner runner, bool isFromFile)
    {
        ComparisonRow[] rows = [.. Estimator.Distinct()
            .Select(estimator => new ComparisonRow(runner.Run(estimator, Cancellation) with { Image = isFromFile ? null : runner.Image }))];
        return () => WriteObject(rows, enumerateCollection: true);
    }

    private Func<Action>? WorkOnFit(object? item)
    {
        if (Values.Unwrap(item) is null or Array or IConvertible || Values.IsDeserialized<EllipseImage>(item))
        {
            return null;
        }

        try
        {
            FitReference? fit = Values.Unwrap(item) is FitResult live ? FitReference.Of(live) : Values.ToRow(item) is { IsBlank: false } row ? FitReference.Read(row) : null;
            return () => fit is null ? () => { } : CompareFit(fit, item);
        }
        catch (FormatException error)
        {
            return () => () => WriteError(Errors.InvalidRow, error.Message, item);
        }
    }

    private Action CompareFit(FitReference fit, object? item)
    {
        try
        {
            EstimatorRunner runner = RunnerFor(frames!.Get(fit.Address)).Around(fit.Ellipse, fit.Blur, fit.Fit?.Origin.View);
            return Compare(runner with { Known = fit.Fit, Saved = fit.Fit is null ? (fit.Ellipse, fit.IsUsable, fit.Flags) : null, Id = fit.Id }, fit.Address.Image is null);
        }
        catch (Exception error) when (!Cancellation.IsCancellationRequested)
        {
            return () => WriteError(GivenImages.Explain(error, fit.Address.Source ?? item));
        }
    }
}
