using System.Management.Automation;
using EllipseFit.Calibration;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Lenses;
using EllipseFit.Imaging.Measuring;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "EllipseLens")]
[OutputType(typeof(LensCalibration))]
public sealed class MeasureEllipseLensCommand : ImageCmdlet
{
    private const string DefaultUnit = "mm";

    private readonly BoardInput boards = new(), plane = new();
    private MeasureSettings settings = new();
    private FindOptions find = new();
    private LensCalibration? known;
    private ImageStream? stream;

    [Parameter, WholeNumbers]
    public int[]? Grid { get; set; }

    [Parameter]
    public SwitchParameter Staggered { get; set; }

    [Parameter]
    public SwitchParameter Partial { get; set; }

    [Parameter, Spacing(Minimum = 1e-12, Maximum = 1e12)]
    public double[]? Spacing { get; set; }

    [Parameter, Number(Minimum = 0, Maximum = 1e12, Optional = true)]
    public double? SpacingError { get; set; }

    [Parameter, Unit, ValidateSet("nm", "um", "mm", "m")]
    public string? Unit { get; set; }

    [Parameter]
    public LensModel Model { get; set; }

    [Parameter, SupportsWildcards, ValidateNotNullOrEmpty]
    public object? PlanePath { get; set; }

    [Parameter, ValidateNotNull]
    public object? Lens { get; set; }

    [Parameter, WholeNumbers(Minimum = 1), ValidateCount(2, 2)]
    public int[]? ImageSize { get; set; }

    [Parameter]
    public Polarity Polarity { get; set; }

    [Parameter, Camera]
    public Camera? Camera { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? MinimumDiameter { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? MaximumDiameter { get; set; }

    [Parameter, WholeNumber(Minimum = 1, Maximum = 1024)]
    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    protected override void Begin()
    {
        if (Lens is null || PlanePath is null || (Path ?? LiteralPath) is not null)
        {
            base.Begin();
        }

        if (Spacing is null && (Unit ?? PlanePath ?? SpacingError) is not null)
        {
            throw Fail(Errors.InvalidOption, "-Unit, -SpacingError and -PlanePath need the board's -Spacing.");
        }

        known = Lens is null ? null : LensArgument.Read(this, Lens);
        if (known is not null && known.Model != Model && MyInvocation.BoundParameters.ContainsKey(nameof(Model)))
        {
            throw Fail(Errors.InvalidOption, $"-Model is {Model}, and -Lens is a {known.Model} lens.");
        }

        // Fits that are already numbered need -Staggered, but no -Grid.
        find = Checked(() => FindSettings.ToOptions(Grid, Staggered && Grid is not null, Partial));
        settings = Checked(new MeasureSettings { Options = new() { Polarity = Polarity, Camera = Camera, MinimumDiameter = MinimumDiameter, MaximumDiameter = MaximumDiameter } }.Validate);
        if (PlanePath is not null)
        {
            ReadPlane();
        }

        stream = Open(Input, boards);
    }

    protected override void Process()
    {
        if ((Path ?? LiteralPath) is not null || MyInvocation.ExpectingInput)
        {
            AddImagesTo(stream!);
        }
    }

    protected override void Finish()
    {
        stream!.Finish();
        FrameSizes frames = new(new([], [], Cancellation) { Upright = Upright });
        UnitBox? given = ImageSize is [int width, int height] ? new(width, height) : known is { Width: int w, Height: int h } ? new(w, h) : null;
        UnitBox size = given ?? BoardInput.CommonSize(this, [.. boards.Images, .. plane.Images], frames);
        if (known is { Width: not null } && (known.Width, known.Height) != (size.Width, size.Height))
        {
            throw Fail(Errors.ImageSizeMismatch, $"-ImageSize is not the lens's {known.Width}×{known.Height}.");
        }

        List<BoardView> views = boards.ToViews(this, find.Board, size, frames);
        if (PlanePath is not null)
        {
            views.Add(plane.ToViews(this, find.Board, size, frames) is [BoardView only] ? only with { IsPlane = true } : throw NoPlane());
        }

        LensSetup setup = new(size.Width, size.Height)
        {
            Model = known?.Model ?? Model,
            Known = known,
            Staggered = Staggered,
            Spacing = Spacing?[0] ?? 1,
            ScaleError = SpacingError / Spacing?[0] ?? 0,
            RowSpacing = Spacing is [_, double between] ? between : null,
            Unit = Spacing is null ? null : Unit ?? DefaultUnit,
        };
        try
        {
            LensCalibration lens = RunWithProgress(() => new LensCalibrator(setup, Cancellation).Measure(views), () => (views.Count, null), "views");
            Array.ForEach(lens.Advice, WriteWarning);
            WriteObject(lens);
        }
        catch (CalibrationException error)
        {
            throw Fail(error.Problem switch { CalibrationProblem.TooFewViews => Errors.TooFewViews, CalibrationProblem.Undetermined => Errors.LensUndetermined, _ => Errors.BoardMismatch }, error.Message);
        }
    }

    /// <summary>First, so that a mistake in it does not wait for all the other images.</summary>
    private void ReadPlane()
    {
        ImageStream planeStream = Open(new(this, Reading with { Frames = null }), plane);
        planeStream.Add(PlanePath, isLiteral: false);
        planeStream.Finish();
        if (plane.Images.Count != 1)
        {
            throw NoPlane();
        }

        if (Unit is null)
        {
            WriteWarning($"-Spacing has no -Unit, so lengths on the plane are taken to be in {DefaultUnit}.");
        }
    }

    private Exception NoPlane() => Fail(Errors.NoPlane, "-PlanePath must be one image that shows the board, taken like the others.", PlanePath);

    private ImageStream Open(ImageInput input, BoardInput into) => Own(new ImageStream(this, input, ThrottleLimit, (image, _) => Search(image, into))
    {
        OtherWork = item => into.Take(this, item) is Action add ? () => add : null,
    });

    private Action Search(EllipseImage image, BoardInput into)
    {
        if (find.Board is null)
        {
            return () => throw Fail(Errors.InvalidOption, "Images need -Grid, the board's columns and rows.");
        }

        BoardFits fits = new(new(image.Source, image.Frame, image.Channel, Size: new(image.Width, image.Height)));
        foreach (FitResult fit in EllipseFinder.Find(image, settings.OptionsFor(image), find with { Threads = stream?.ThreadsPerJob ?? ThrottleLimit }, Cancellation))
        {
            fits.TryAdd(SeenDot.Of(fit));
        }

        return () => into.Images.Add(fits);
    }
}
