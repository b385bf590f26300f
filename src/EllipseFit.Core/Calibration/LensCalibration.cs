using EllipseFit.Estimation;
using EllipseFit.Numerics;

namespace EllipseFit.Calibration;

/// <summary>
/// A camera's lens, in OpenCV's terms. The properties are the columns, in their order. Each <c>…Error</c> is one standard
/// error, and a value is null where the model lacks it or the lens's file did not give it.
/// </summary>
public sealed record LensCalibration
{
    internal LensCalibration(LensProjection projection, int? width, int? height) => (Projection, Width, Height) = (projection, width, height);

    public LensModel Model => Projection.Model;

    public int? Width { get; }

    public int? Height { get; }

    public double FocalLengthX => Projection.Terms[LensTerms.FocalX];

    public double? FocalLengthXError => ErrorOf(LensTerms.FocalX);

    public double FocalLengthY => Projection.Terms[LensTerms.FocalY];

    public double? FocalLengthYError => ErrorOf(LensTerms.FocalY);

    public double PrincipalPointX => Projection.Terms[LensTerms.CenterX];

    public double? PrincipalPointXError => ErrorOf(LensTerms.CenterX);

    public double PrincipalPointY => Projection.Terms[LensTerms.CenterY];

    public double? PrincipalPointYError => ErrorOf(LensTerms.CenterY);

    public double K1 => Projection.Terms[LensTerms.K1];

    public double? K1Error => ErrorOf(LensTerms.K1);

    public double K2 => Projection.Terms[LensTerms.K2];

    public double? K2Error => ErrorOf(LensTerms.K2);

    public double K3 => Projection.Terms[LensTerms.K3];

    public double? K3Error => ErrorOf(LensTerms.K3);

    public double? K4 => ValueOf(LensTerms.K4);

    public double? K4Error => ErrorOf(LensTerms.K4);

    public double? P1 => ValueOf(LensTerms.P1);

    public double? P1Error => ErrorOf(LensTerms.P1);

    public double? P2 => ValueOf(LensTerms.P2);

    public double? P2Error => ErrorOf(LensTerms.P2);

    /// <summary>Of the board's ordinary dots, in the unit of its spacing.</summary>
    public double? DotDiameter => Dot?.Value;

    public double? DotDiameterError => Dot?.Error;

    /// <summary>The root mean square of the distances between measured and predicted centres, in pixels.</summary>
    public double? RmsError { get; internal init; }

    public int? ViewCount { get; internal init; }

    public int? DotCount { get; internal init; }

    /// <summary>The share of the image inside the convex hull of the dots.</summary>
    public double? Coverage => Covered?.Area / Width / Height;

    public double? RowSpacing => Rows?.Value;

    public double? RowSpacingError => Rows?.Error;

    /// <summary>Of the board's spacing, and so of lengths on the plane.</summary>
    public string? Unit { get; internal init; }

    /// <summary>Whether it knows a plane on which things can be measured.</summary>
    public bool HasPlane => Plane is not null;

    internal LensProjection Projection { get; }

    /// <summary>Of all the <see cref="LensTerms"/> and then, if there is a plane, of its pose. It is row-major.</summary>
    internal double[] Covariance { get; init; } = new double[LensTerms.Count * LensTerms.Count];

    /// <summary>Otherwise the covariance takes the lens as exact.</summary>
    internal bool HasErrors { get; init; }

    internal Pose? Plane { get; init; }

    internal Measured? Dot { get; init; }

    internal Measured? Rows { get; init; }

    internal ConvexArea? Covered { get; init; }

    internal LensView[] Views { get; init; } = [];

    internal string[] Advice { get; init; } = [];

    internal int CovarianceSize => LensTerms.Count + (HasPlane ? Pose.Size : 0);

    internal double[] TermCovariance => [.. Covariance.Chunk(CovarianceSize).Take(LensTerms.Count).SelectMany(row => row[..LensTerms.Count])];

    /// <summary>Each view's pose and residuals. A lens from a file has none.</summary>
    public LensView[] GetViews() => [.. Views];

    /// <summary>What was doubtful when the lens was measured, and how to mend it.</summary>
    public string[] GetAdvice() => [.. Advice];

    /// <summary>OpenCV's 3×3 <c>cameraMatrix</c>, as an array of rows.</summary>
    public double[][] GetCameraMatrix() => [[FocalLengthX, 0, PrincipalPointX], [0, FocalLengthY, PrincipalPointY], [0, 0, 1]];

    /// <summary>OpenCV's <c>distCoeffs</c>: K1, K2, P1, P2 and K3, or a fisheye's K1 to K4.</summary>
    public double[] GetDistortionCoefficients() => Array.ConvertAll(LensTerms.Distortion(Model), term => Projection.Terms[term]);

    /// <summary>The 10×10 covariance of the columns from <see cref="FocalLengthX"/> to <see cref="P2"/>, with zeros where they are empty.</summary>
    public double[][] GetCovariance() => FlatMatrix.ToRows(TermCovariance, LensTerms.Count);

    /// <summary>The pixel, x and y, of a point in the camera's frame: x right, y down and z ahead.</summary>
    public double[] Project(double x, double y, double z) => Projection.Project(new(x, y, z)) is var pixel ? [pixel.X, pixel.Y] : [];

    public override string ToString() => FormattableString.Invariant($"{Model} lens with a focal length of {FocalLengthX:F1} px");

    internal double? ValueOf(int term) => LensTerms.Of(Model).Contains(term) ? Projection.Terms[term] : null;

    internal double? ErrorOf(int term) => HasErrors && ValueOf(term) is not null ? Math.Sqrt(Covariance[term * (CovarianceSize + 1)]) : null;
}
