using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.PowerShell.Binding;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>The parameters that say what to fit, shared by Invoke-EllipseFit, Find-Ellipse and the batch cmdlets.</summary>
public abstract class FittingCmdlet : FrameCmdlet
{
    [Parameter, Region]
    public PixelRegion? Region { get; set; }

    [Parameter]
    public Polarity Polarity { get; set; }

    [Parameter, Number(Optional = true)]
    public double? Foreground { get; set; }

    [Parameter, Number(Optional = true)]
    public double? Background { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? Blur { get; set; }

    [Parameter]
    public SwitchParameter FitLevels { get; set; }

    [Parameter, Camera]
    public Camera? Camera { get; set; }

    [Parameter, Unit, ValidateSet("px", "nm", "um", "mm", "m")]
    public string Unit { get; set; } = LengthUnits.Pixel;

    [Parameter, Number(Above = 0, Optional = true)]
    public double? PixelSize { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? PixelSizeError { get; set; }

    [Parameter, ShapeName, ArgumentCompleter(typeof(ShapeNameAttribute))]
    public string? Shape { get; set; }

    [Parameter, InteriorName, ArgumentCompleter(typeof(InteriorNameAttribute))]
    public string? Interior { get; set; }

    [Parameter, Image]
    public EllipseImage? Mask { get; set; }

    [Parameter, Image]
    public EllipseImage? ExcludeMask { get; set; }

    [Parameter]
    public SwitchParameter Robust { get; set; }

    [Parameter, WholeNumber(Minimum = 1, Maximum = 1024)]
    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    /// <summary>The parameters as settings. It ends the command if they contradict each other.</summary>
    internal MeasureSettings GetSettings(double? minimumDiameter, double? maximumDiameter, Ellipse? initialEllipse = null, bool isArc = false) => Checked(new MeasureSettings
    {
        Options = new FitOptions
        {
            Region = Region,
            Polarity = Polarity,
            InitialEllipse = initialEllipse,
            MinimumDiameter = minimumDiameter,
            MaximumDiameter = maximumDiameter,
            Foreground = Foreground,
            Background = Background,
            Blur = Blur,
            FitLevels = FitLevels,
            Camera = Camera,
            Shape = string.IsNullOrEmpty(Shape) ? Optics.Shape.Default : Optics.Shape.Parse(Shape),
            Interior = string.IsNullOrEmpty(Interior) ? Optics.Interior.Default : Optics.Interior.Parse(Interior),
            Mask = Mask,
            ExcludeMask = ExcludeMask,
            Robust = Robust,
            Arc = isArc,
        },
        Unit = Unit,
        PixelSize = PixelSize,
        PixelSizeError = PixelSizeError,
    }.Validate);
}
