using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Text;

/// <summary>A scene as a user asks for it, where anything may be left out. Geometry is in pixels or in the unit box.</summary>
internal sealed record SceneRequest
{
    private static readonly Scene Paper = new();

    public int? Width { get; init; }

    public int? Height { get; init; }

    public double? CenterX { get; init; }

    public double? CenterY { get; init; }

    public double? SemiMajorAxis { get; init; }

    public double? SemiMinorAxis { get; init; }

    public double? AngleDegrees { get; init; }

    public double? Blur { get; init; }

    public double? Foreground { get; init; }

    public double? Background { get; init; }

    public double? DomeFraction { get; init; }

    public double? WallWidth { get; init; }

    public double? Texture { get; init; }

    public Lens Lens { get; init; } = Lens.Gaussian;

    public (double X, double Y) Motion { get; init; }

    public (double X, double Y) Shading { get; init; }

    public (double X, double Y) StrayLight { get; init; }

    public int? BinHalfWidth { get; init; }

    public Camera? Camera { get; init; }

    public Shape Shape { get; init; } = Shape.Default;

    public Interior? Interior { get; init; }

    public bool IsInUnitBox { get; init; }

    private Interior? ImpliedInterior => DomeFraction is not null ? Interior.Dome : WallWidth is not null ? Interior.Ring : Texture is not null ? Interior.Textured : null;

    /// <summary>Takes what this request leaves out from a row, which must at least give an ellipse.</summary>
    public SceneRequest FillFrom(Row row)
    {
        PixelScale? scale = EllipseRow.ReadScale(row);
        if (IsInUnitBox && row.Text("Unit") is string unit)
        {
            throw new FormatException($"The row's lengths are in {unit}, so they cannot be read in the unit box.");
        }

        (Ellipse ellipse, double pixelSize) = (EllipseRow.Read(row), scale is null ? 1 : Math.Sqrt(scale.PixelWidth * scale.PixelHeight));
        Interior? interior = Interior ?? ImpliedInterior ?? (row.Text(nameof(Interior)) is string name ? Interior.Parse(name) : null);
        return this with
        {
            Interior = interior,
            WallWidth = WallWidth ?? (interior is { HasWall: false } ? null : row.Number(nameof(WallWidth)) / pixelSize),
            Width = Width ?? row.WholeNumber(nameof(Width)),
            Height = Height ?? row.WholeNumber(nameof(Height)),
            CenterX = CenterX ?? ellipse.CenterX,
            CenterY = CenterY ?? ellipse.CenterY,
            SemiMajorAxis = SemiMajorAxis ?? ellipse.SemiMajorAxis,
            SemiMinorAxis = SemiMinorAxis ?? ellipse.SemiMinorAxis,
            AngleDegrees = AngleDegrees ?? ellipse.AngleDegrees,
            Blur = Blur ?? (interior is { HasEdge: false } ? null : row.Number(nameof(Blur)) / pixelSize),
            Foreground = Foreground ?? row.Number(nameof(Foreground)),
            Background = Background ?? row.Number(nameof(Background)),
            DomeFraction = DomeFraction ?? (interior is { Fraction: not { IsOptional: false } } ? null : row.Number(nameof(DomeFraction))),
            BinHalfWidth = BinHalfWidth ?? row.WholeNumber(nameof(BinHalfWidth)),
        };
    }

    /// <summary>The scene, with the paper's first experiment for the rest. Throws an <see cref="ArgumentException"/> if there is none.</summary>
    public Scene ToScene()
    {
        Interior interior = Interior ?? ImpliedInterior ?? Interior.Flat;
        string? stray = DomeFraction is not null && interior != Interior.Dome ? nameof(DomeFraction)
            : WallWidth is not null && !interior.HasWall ? nameof(WallWidth)
            : Texture is not null && interior.Texture is null ? nameof(Texture)
            : null;
        if (stray is not null)
        {
            throw new ArgumentException($"A {interior.Name} interior has no {stray}.");
        }

        UnitBox box = new(Width ?? Paper.Width, Height ?? Paper.Height);

        // The default grows with the shorter side, so that it fits in any frame.
        double growth = Math.Max(1, Math.Min(box.Width, box.Height) - 1.0) / (Paper.Width - 1);
        double background = Background ?? Camera?.Offset ?? Paper.Background;
        (Ellipse ellipse, double side) = (GetEllipse(box, growth), IsInUnitBox ? box.Side : 1);
        return new Scene
        {
            Width = box.Width,
            Height = box.Height,
            Ellipse = ellipse,
            Blur = Blur * side ?? Paper.Blur * growth,
            Foreground = Foreground ?? (Camera?.Offset ?? 0) + Paper.Foreground / (Camera?.Gain ?? 1),
            Background = background,
            Camera = Camera,
            BinHalfWidth = BinHalfWidth ?? Paper.BinHalfWidth,
            Interior = interior,
            WallWidth = WallWidth * side ?? Math.Min(Paper.WallWidth, Math.Min(ellipse.SemiMajorAxis, ellipse.SemiMinorAxis) / 2),
            Texture = Texture ?? Paper.Texture,
            Lens = Lens,
            Motion = (Motion.X * side, Motion.Y * (IsInUnitBox ? -side : 1)),
            Shading = Shading,
            StrayLight = StrayLight,
            DomeFraction = DomeFraction ?? Paper.DomeFraction,
        }.Validate();
    }

    private Ellipse GetEllipse(UnitBox box, double growth)
    {
        Ellipse usual = new(
            (box.Width - 1) / 2.0, (box.Height - 1) / 2.0, Paper.Ellipse.SemiMajorAxis * growth, Paper.Ellipse.SemiMinorAxis * growth, Paper.Ellipse.AngleDegrees);
        usual = IsInUnitBox ? box.FromPixels(usual) : usual;

        bool isRound = Shape.SizeCount == 1;
        if (isRound && SemiMajorAxis - SemiMinorAxis is not (null or 0))
        {
            throw new ArgumentException($"A {Shape.Name} has one radius, so its two axes cannot differ.");
        }

        // A default never takes the place of the axis that was given.
        double major = SemiMajorAxis ?? (isRound ? SemiMinorAxis ?? usual.SemiMajorAxis : Math.Max(usual.SemiMajorAxis, SemiMinorAxis ?? 0));
        double minor = isRound ? major : SemiMinorAxis ?? Math.Min(usual.SemiMinorAxis, major);
        Ellipse asked = new(CenterX ?? usual.CenterX, CenterY ?? usual.CenterY, major, minor, AngleDegrees ?? (isRound ? 0 : usual.AngleDegrees));
        return IsInUnitBox ? box.ToPixels(asked) : asked.Normalize();
    }
}
