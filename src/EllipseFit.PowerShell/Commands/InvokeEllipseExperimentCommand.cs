using System.Management.Automation;
using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Experiments;
using EllipseFit.Geometry;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Published;
using EllipseFit.Uncertainty;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "EllipseExperiment", DefaultParameterSetName = Synthetic)]
[OutputType(typeof(ExperimentRow), typeof(ExperimentSummary))]
public sealed class InvokeEllipseExperimentCommand : FrameCmdlet
{
    private const string Synthetic = nameof(Synthetic);
    private const string Real = nameof(Real);

    private readonly StillFrames still = new();
    private ImageStream? stream;
    private RegionOptions? band;

    [Parameter(Position = 0, ParameterSetName = Synthetic), ValidateNotNullOrEmpty]
    public ExperimentName[] Name { get; set; } = Enum.GetValues<ExperimentName>();

    [Parameter(ParameterSetName = Synthetic), WholeNumber(Minimum = 1, Maximum = 1_000_000)]
    public int Trials { get; set; } = 100;

    [Parameter(ParameterSetName = Synthetic), WholeNumber]
    public int Seed { get; set; } = Random.Shared.Next();

    [Parameter(ParameterSetName = Synthetic)]
    public ModelKind ImageModel { get; set; }

    [Parameter(ValueFromPipeline = true, ParameterSetName = Real), Alias("InputObject"), SupportsWildcards]
    public object? Path { get; set; }

    [Parameter(ParameterSetName = Real), Alias("PSPath", "LP")]
    public string[]? LiteralPath { get; set; }

    [Parameter(ParameterSetName = Real), Region]
    public PixelRegion? Region { get; set; }

    [Parameter(ParameterSetName = Real), WholeNumbers(Minimum = 1, Maximum = 1024), ValidateNotNull]
    public int[] Binning { get; set; } = [1, 2, 4];

    [Parameter(ParameterSetName = Real), WholeNumbers(Minimum = 1, Maximum = 16), ValidateNotNull]
    public int[] Bits { get; set; } = [8, 5];

    [Parameter, ValidateNotNullOrEmpty]
    public Estimator[] Estimator { get; set; } = [.. EstimatorRunner.Defaults];

    [Parameter]
    public RegionMethod RegionMethod { get; set; }

    [Parameter, Number]
    public double ConfidenceLevel { get; set; } = 0.95;

    [Parameter, WholeNumber(Minimum = 1, Optional = true)]
    public int? Resamples { get; set; }

    [Parameter]
    public SwitchParameter Summary { get; set; }

    [Parameter, WholeNumber(Minimum = 1, Maximum = 1024)]
    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    protected override void Begin()
    {
        band = Checked(new RegionOptions { Method = RegionMethod, ConfidenceLevel = ConfidenceLevel, Resamples = Resamples }.Validate);
        if (ParameterSetName == Real || MyInvocation.ExpectingInput || Frame is not null || Channel is not null)
        {
            string[] unwanted = [nameof(Name), nameof(Trials), nameof(Seed), nameof(ImageModel)];
            if (Array.Find(unwanted, MyInvocation.BoundParameters.ContainsKey) is string synthetic)
            {
                throw Fail(Errors.InvalidOption, $"-{synthetic} is for the synthetic experiments, which take no frames.");
            }

            RequireImages(Path, LiteralPath);
            stream = Own(new ImageStream(this, Input, ThrottleLimit, (image, _) =>
            {
                FitResult fit = StillFrames.Fit(image, Region, Cancellation);
                return () => Checked(() => still.Add(image, fit));
            }));
        }
    }

    protected override void Process() => stream?.Add(LiteralPath ?? Path, LiteralPath is not null);

    protected override void Finish()
    {
        if (stream is null)
        {
            Run([.. Name.Distinct().SelectMany(name => SyntheticCondition.Of(name, Seed, ImageModel))], Trials);
            return;
        }

        stream.Finish();
        RealCondition[] conditions = Checked(() => RealCondition.Of(still, Binning, Bits));
        if (still.Movement is double movement)
        {
            WriteWarning(
                FormattableString.Invariant($"The ellipse is not still: its fits scatter by {movement:0.00} px, which adds to every estimator's error."));
        }

        Run(conditions, still.Frames.Count);
    }

    private void Run(ExperimentCondition[] conditions, int trials)
    {
        OrderedWork work = Own(new OrderedWork(ThrottleLimit, Cancellation));
        Estimator[] estimators = [.. Estimator.Distinct()];
        List<ExperimentRow> held = [];
        long done = 0;
        foreach ((ExperimentCondition condition, int trial) in conditions.SelectMany(
            condition => Enumerable.Range(0, trials).Select(trial => (condition, trial))))
        {
            work.Submit(() =>
            {
                ExperimentRow[] rows = condition.Run(trial, estimators, band!, Cancellation);
                return new Delivery(() => Deliver(rows, isLast: trial == trials - 1));
            });
        }

        work.Drain();

        void Deliver(ExperimentRow[] rows, bool isLast)
        {
            held.AddRange(rows);
            if (!Summary || isLast)
            {
                WriteObject(Summary ? ExperimentSummary.Of(held).ToArray() : rows, enumerateCollection: true);
                held.Clear();
            }

            Progress.Report(++done, (long)conditions.Length * trials, "trials");
        }
    }
}
