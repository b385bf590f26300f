using System.IO.Enumeration;
using System.Management.Automation;
using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.Settings;
using EllipseFit.Geometry;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Published;

namespace EllipseFit.PowerShell.Batching;

/// <summary>The parameters that describe a batch, which mean the same here and on a cluster.</summary>
public abstract class BatchCmdlet : FittingCmdlet
{
    private BatchPaths? paths;
    private BatchSettings? settings;

    [Parameter(Position = 0, ValueFromPipeline = true), SupportsWildcards]
    public object? Path { get; set; }

    [Parameter, Alias("PSPath", "LP")]
    public string[]? LiteralPath { get; set; }

    [Parameter(Position = 1), ValidateNotNullOrEmpty]
    public string Destination { get; set; } = BatchHost.DefaultDestination;

    [Parameter]
    public SwitchParameter Recurse { get; set; }

    [Parameter, SupportsWildcards, ValidateNotNullOrEmpty]
    public string[]? Filter { get; set; }

    [Parameter, Ellipse]
    public Ellipse? InitialEllipse { get; set; }

    [Parameter]
    public ModelKind Model { get; set; }

    [Parameter]
    public SwitchParameter Find { get; set; }

    [Parameter]
    public SwitchParameter Follow { get; set; }

    [Parameter]
    public SwitchParameter Arc { get; set; }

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

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    /// <summary>Does the work, once all paths have arrived and the user has agreed.</summary>
    internal abstract void Run(BatchRequest request);

    protected override void Begin()
    {
        if (LiteralPath is not null && (Path is not null || MyInvocation.ExpectingInput))
        {
            throw Fail(Errors.InvalidOption, "-LiteralPath cannot go with -Path, or with paths from the pipeline.");
        }

        paths = new BatchPaths(this);
        settings = Checked(new BatchSettings
        {
            Measure = GetSettings(MinimumDiameter, MaximumDiameter, InitialEllipse, Arc),
            Model = Model,
            Frame = Frame,
            Channel = Channel,
            Upright = Upright,
            Find = Find,
            Follow = Follow,
            Grid = Grid,
            Staggered = Staggered,
            Partial = Partial,
        }.Validate);
    }

    protected sealed override void Process()
    {
        if ((LiteralPath ?? Path) is { } given)
        {
            paths!.Add(given, LiteralPath is not null);
        }
    }

    protected sealed override void Finish()
    {
        InputFinder inputs = new(paths!.Finish())
        {
            Recurse = Recurse,
            Filter = Filter is null ? null : Matcher(Filter),
            Excluded = [.. new[] { Mask?.Source, ExcludeMask?.Source, CameraAttribute.FileOf(Camera) }.OfType<string>()],
            Absent = paths.Absent,
            HasImageContent = ImageRows.IsImage,
        };
        BatchRequest request = new(this.ResolveDestination(Destination), inputs, SettingsJson.Write(settings!)) { Force = Force, Threads = ThrottleLimit };
        ProtectInputs(request);
        if (ShouldProcess(request.State.Csv, Force ? "Drop any earlier results and fit the batch" : "Fit the batch's new and changed files"))
        {
            Run(request);
        }
    }

    /// <summary>Only * and ? are wildcards, as in the -Filter of Get-ChildItem.</summary>
    private static Func<string, bool> Matcher(string[] patterns) =>
        name => patterns.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, name));

    private void ProtectInputs(BatchRequest request)
    {
        string csv = request.State.Csv;
        if (ExistingImages.IsImage(csv))
        {
            throw Fail(Errors.DestinationExists, ExistingImages.Refusal(csv), csv);
        }

        // A wildcard may well match the batch's own CSV.
        if (File.Exists(csv) && !request.State.Exists && request.Inputs.Names(csv))
        {
            throw Fail(Errors.DestinationExists, $"'{csv}' is an input of the batch, and not even -Force replaces it. Choose another destination.", csv);
        }
    }
}
