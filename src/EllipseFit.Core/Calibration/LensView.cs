namespace EllipseFit.Calibration;

/// <summary>One dot of a view. The residual is its measured centre less the centre of its projected outline, in pixels.</summary>
/// <param name="IsUsed">False for a dot that stood out, and was left out.</param>
public sealed record LensDot(int GridRow, int GridColumn, double CenterX, double CenterY, double ResidualX, double ResidualY, bool IsUsed)
{
    internal double Distance => double.Hypot(ResidualX, ResidualY);
}

/// <summary>One image of the board: where the board stood, and how well the lens explains its dots.</summary>
public sealed class LensView
{
    private readonly LensDot[] dots;

    internal LensView(AdjustedView view, int index)
    {
        (Source, Frame, IsPlane, IsUsed, Pose) = (view.Seen.Source, view.Seen.Frame, view.Seen.IsPlane, view.IsUsed, view.Pose);
        dots = Array.ConvertAll(view.Dots, dot => new LensDot(dot.Seen.Row, dot.Seen.Column, dot.Seen.Outline.X, dot.Seen.Outline.Y, dot.Residual.X, dot.Residual.Y, dot.IsUsed));
        double[] squares = [.. view.Dots.Where(dot => dot.IsUsed == IsUsed).Select(dot => dot.SquaredResidual)];
        (DotCount, RmsError, LargestError) = (IsUsed ? squares.Length : 0, Math.Sqrt(squares.Average()), Math.Sqrt(squares.Max()));
        (RotationX, RotationY, RotationZ) = Pose.RotationVector;
        Name = ViewChecks.NameOf(Source, Frame, index);
    }

    public string? Source { get; }

    public int Frame { get; }

    /// <summary>False for a view that the others contradict.</summary>
    public bool IsUsed { get; }

    /// <summary>Whether this is the board on the plane where things are measured.</summary>
    public bool IsPlane { get; }

    /// <summary>The dots that were used.</summary>
    public int DotCount { get; }

    /// <summary>Of those dots' centres, in pixels; of all of them in a view that is not used.</summary>
    public double RmsError { get; }

    public double LargestError { get; }

    /// <summary>Between the board's normal and the optical axis.</summary>
    public double TiltDegrees => Pose.Normal.DegreesFrom(new(0, 0, 1));

    /// <summary>With the next two, OpenCV's <c>rvec</c>, in radians.</summary>
    public double RotationX { get; }

    public double RotationY { get; }

    public double RotationZ { get; }

    /// <summary>With the next two, OpenCV's <c>tvec</c>: dot (0, 0) in the camera's frame, in the unit of the spacing.</summary>
    public double TranslationX => Pose.Origin.X;

    public double TranslationY => Pose.Origin.Y;

    public double TranslationZ => Pose.Origin.Z;

    internal Pose Pose { get; }

    internal string Name { get; }

    public LensDot[] GetDots() => [.. dots];
}
