using System.Management.Automation;
using EllipseFit.Imaging.Text;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Published;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "EllipseImage")]
[OutputType(typeof(EllipseImage))]
public sealed class NewEllipseImageCommand : EllipseCmdlet
{
    private int frame;

    [Parameter(ValueFromPipeline = true)]
    [Alias("InputObject")]
    public object? Ellipse { get; set; }

    [Parameter, WholeNumber(Minimum = 1, Optional = true)]
    public int? Width { get; set; }

    [Parameter, WholeNumber(Minimum = 1, Optional = true)]
    public int? Height { get; set; }

    [Parameter, Number(Optional = true)]
    public double? CenterX { get; set; }

    [Parameter, Number(Optional = true)]
    public double? CenterY { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? SemiMajorAxis { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? SemiMinorAxis { get; set; }

    [Parameter, Number(Optional = true)]
    public double? AngleDegrees { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? Blur { get; set; }

    [Parameter, Number(Optional = true)]
    public double? Foreground { get; set; }

    [Parameter, Number(Optional = true)]
    public double? Background { get; set; }

    [Parameter, WholeNumber(Minimum = 0, Optional = true)]
    public int? BinHalfWidth { get; set; }

    [Parameter, Camera]
    public Camera? Camera { get; set; }

    [Parameter, ShapeName, ArgumentCompleter(typeof(ShapeNameAttribute))]
    public string? Shape { get; set; }

    [Parameter, InteriorName, ArgumentCompleter(typeof(InteriorNameAttribute))]
    public string? Interior { get; set; }

    [Parameter, Number(Minimum = 0, Maximum = 1, Optional = true)]
    public double? DomeFraction { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? WallWidth { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? Texture { get; set; }

    [Parameter, LensName, ArgumentCompleter(typeof(LensNameAttribute))]
    public string? Optics { get; set; }

    [Parameter, Pair]
    public double[]? Motion { get; set; }

    [Parameter, Pair]
    public double[]? Shading { get; set; }

    [Parameter, Pair]
    public double[]? StrayLight { get; set; }

    [Parameter]
    public ModelKind ImageModel { get; set; }

    [Parameter]
    public ImageStage Stage { get; set; } = ImageStage.Digital;

    [Parameter]
    public SwitchParameter UnitBox { get; set; }

    [Parameter, WholeNumber]
    public int Seed { get; set; } = Random.Shared.Next();

    [Parameter, WholeNumber(Minimum = 1)]
    public int Count { get; set; } = 1;

    protected override void Process()
    {
        if (frame == 0 && Blur > 0 && GetRequest().Interior is { HasEdge: false } spot)
        {
            WriteWarning($"A {spot.Name}'s axes include the optics, so -Blur does not widen it.");
        }

        if (Ellipse is null && !MyInvocation.ExpectingInput)
        {
            Write(Checked(() => Simulate(GetRequest())));
            return;
        }

        foreach (object? item in Values.AsList(Ellipse) ?? [Ellipse])
        {
            if (SimulateRow(item) is ImageSimulator simulator)
            {
                Write(simulator);
            }
        }
    }

    private ImageSimulator Simulate(SceneRequest request) => PublishedImageModel.Simulator(request.ToScene(), ImageModel);

    private ImageSimulator? SimulateRow(object? item)
    {
        try
        {
            return Values.ToRow(item) is { IsBlank: false } row ? Simulate(GetRequest().FillFrom(row)) : null;
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            WriteError(Errors.InvalidRow, error.Message, item);
            return null;
        }
    }

    private void Write(ImageSimulator simulator)
    {
        // Frames count on from one row to the next, so that no two images share their noise.
        for (int done = 0; done < Count; done++)
        {
            WriteObject(simulator.Create(Seed, frame++, Stage, Cancellation));
            Progress.Report(done + 1, Count, "images");
        }
    }

    private SceneRequest GetRequest() => new()
    {
        Width = Width,
        Height = Height,
        CenterX = CenterX,
        CenterY = CenterY,
        SemiMajorAxis = SemiMajorAxis,
        SemiMinorAxis = SemiMinorAxis,
        AngleDegrees = AngleDegrees,
        Blur = Blur,
        Foreground = Foreground,
        Background = Background,
        BinHalfWidth = BinHalfWidth,
        Camera = Camera,
        Shape = string.IsNullOrEmpty(Shape) ? EllipseFit.Optics.Shape.Default : EllipseFit.Optics.Shape.Parse(Shape),
        Interior = string.IsNullOrEmpty(Interior) ? null : EllipseFit.Optics.Interior.Parse(Interior),
        DomeFraction = DomeFraction,
        WallWidth = WallWidth,
        Texture = Texture,
        Lens = string.IsNullOrEmpty(Optics) ? Lens.Gaussian : Lens.Parse(Optics),
        Motion = Motion is null ? default : (Motion[0], Motion[1]),
        Shading = Shading is null ? default : (Shading[0], Shading[1]),
        StrayLight = StrayLight is null ? default : (StrayLight[0], StrayLight[1]),
        IsInUnitBox = UnitBox,
    };
}
