namespace EllipseFit.Calibration;

/// <summary>The places of a lens's numbers in its vector and its covariance, which is the order of its columns.</summary>
internal static class LensTerms
{
    public const int FocalX = 0, FocalY = 1, CenterX = 2, CenterY = 3, K1 = 4, K2 = 5, K3 = 6, K4 = 7, P1 = 8, P2 = 9, Count = 10;

    public static IReadOnlyList<string> Names { get; } = ["FocalLengthX", "FocalLengthY", "PrincipalPointX", "PrincipalPointY", "K1", "K2", "K3", "K4", "P1", "P2"];

    /// <summary>A model's distortion terms, in OpenCV's order.</summary>
    public static int[] Distortion(LensModel model) => model == LensModel.Fisheye ? [K1, K2, K3, K4] : [K1, K2, P1, P2, K3];

    public static int[] Of(LensModel model) => [FocalX, FocalY, CenterX, CenterY, .. Distortion(model).Order()];
}
