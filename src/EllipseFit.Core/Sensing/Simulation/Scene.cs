using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Sensing;

/// <summary>What to simulate, in pixels and grey values. The defaults are the paper's first experiment at C = 256.</summary>
internal sealed record Scene
{
    private const double LargestLength = 1e5;

    public int Width { get; init; } = 32;

    public int Height { get; init; } = 32;

    public Ellipse Ellipse { get; init; } = new UnitBox(32, 32).ToPixels(new(0.5, 0.5, 0.25, 0.05, 0.785 * 180 / Math.PI));

    public double Blur { get; init; } = 0.05 * 31;

    public double Foreground { get; init; } = 256;

    public double Background { get; init; }

    /// <summary>Null, like each field left out, means one grey value for each photon and no other noise.</summary>
    public Camera? Camera { get; init; }

    /// <summary>1 or more selects the paper's quantiser, which saturates at the foreground.</summary>
    public int BinHalfWidth { get; init; }

    public Interior Interior { get; init; } = Interior.Flat;

    /// <summary>The u of a dome; a flat interior ignores it.</summary>
    public double DomeFraction { get; init; } = 1;

    /// <summary>Of a ring; any other interior ignores it.</summary>
    public double WallWidth { get; init; } = 2;

    /// <summary>Of a textured interior: the RMS of each level's change along the edge, as a share of the contrast or, if that is less, of the level.</summary>
    public double Texture { get; init; } = 0.15;

    public Lens Lens { get; init; } = Lens.Gaussian;

    /// <summary>How far the object moves during the exposure, along x and y.</summary>
    public (double X, double Y) Motion { get; init; }

    /// <summary>The relative change of the light per pixel.</summary>
    public (double X, double Y) Shading { get; init; }

    /// <summary>The change of added light per pixel, in grey values.</summary>
    public (double X, double Y) StrayLight { get; init; }

    public bool IsEvenlyLit => Shading == default && StrayLight == default;

    /// <summary>Whether it is one flat ellipse behind a Gaussian, as in the paper.</summary>
    public bool IsPlain => Interior == Interior.Flat && Lens == Lens.Gaussian && Motion == default && IsEvenlyLit;

    /// <summary>The blur with the motion's share, and the shape of the optics.</summary>
    public (double Blur, double[] Shape) GetOptics()
    {
        (double[] streak, double variance) = Streak.OfMotion(double.Hypot(Motion.X, Motion.Y), Math.Atan2(Motion.Y, Motion.X));
        return Motion == default ? (Blur, [.. Lens.Weights, .. PointSpread.PlainShape[Lens.Weights.Length..]]) : (Math.Sqrt(Blur * Blur + variance), [.. Lens.Weights, .. streak]);
    }

    /// <summary>Returns this scene, or throws an <see cref="ArgumentException"/> that says what is wrong with it.</summary>
    internal Scene Validate()
    {
        EllipseImage.CheckSize(Width, Height);
        Camera?.Validate();
        Require(Ellipse.IsValid, "The ellipse needs a finite centre and angle, and semi-axes above 0.");
        Require(Math.Max(Ellipse.SemiMajorAxis, Ellipse.SemiMinorAxis) <= LargestLength, "A semi-axis may be at most 100000 pixels.");
        Require(Blur is >= 0 and <= LargestLength, "Blur must be from 0 to 100000 pixels.");
        Require(DomeFraction is >= 0 and <= 1, "DomeFraction must be from 0 to 1.");
        Require(Interior != Interior.Default, $"{Interior.Name} is no interior that can be drawn. Name one.");
        Require(!Interior.HasWall || (WallWidth > 0 && WallWidth < 2 * Math.Min(Ellipse.SemiMajorAxis, Ellipse.SemiMinorAxis)), "WallWidth must be above 0 and below the minor axis.");
        Require(Texture is >= 0 and <= 0.3, "Texture must be from 0 to 0.3.");
        Require(double.Hypot(Motion.X, Motion.Y) <= 12 * Quadrature.EdgeWidth(Blur), "Motion may be at most 12 times the width of the edge. Give more Blur.");
        Require((Lens == Lens.Gaussian && Motion == default) || (Interior.HasEdge && Blur >= Quadrature.LeastBlur), "Optics and Motion need an edge, and a Blur of 0.1 or more.");
        Require(double.IsFinite(Shading.X + Shading.Y + StrayLight.X + StrayLight.Y), "Shading and StrayLight must be finite.");
        Require(double.IsFinite(Foreground + Background), "Foreground and Background must be finite.");
        Require(BinHalfWidth >= 0, "BinHalfWidth must be 0 or more.");
        Require(BinHalfWidth == 0 || Camera is null, "BinHalfWidth selects the paper's quantiser, so it cannot go with a camera.");
        Require(BinHalfWidth == 0 || Background <= Foreground, "The paper's quantiser saturates at Foreground, so Background cannot be above it.");
        Require(BinHalfWidth == 0 || Foreground > 0, "The paper's quantiser needs a Foreground above 0.");
        return this;
    }

    /// <summary>The camera with every field of the sensor filled in.</summary>
    internal Camera CompleteCamera()
    {
        if (Camera is null)
        {
            return Camera.PaperQuantizer(Foreground, BinHalfWidth);
        }

        double? fullScale = Camera.Curve is { IsLinear: false } ? GreyScale.FullScaleFor(Math.Max(Foreground, Background), Camera.Step ?? 1) : null;
        return Camera with
        {
            Gain = Camera.Gain ?? 1,
            Offset = Camera.Offset ?? 0,
            ReadNoise = Camera.ReadNoise ?? 0,
            Step = Camera.Step ?? 1,
            Saturation = Camera.Saturation ?? fullScale,
        };
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new ArgumentException(message);
        }
    }
}
