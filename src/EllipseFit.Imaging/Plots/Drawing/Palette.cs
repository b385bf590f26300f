using EllipseFit.Baselines;

namespace EllipseFit.Imaging.Plots;

/// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart. The estimators keep the paper's hues.</summary>
internal static class Palette
{
    public static readonly Rgb White = Rgb.Hex(0xffffff);
    public static readonly Rgb Black = Rgb.Hex(0x000000);
    public static readonly Rgb Ink = Rgb.Hex(0x222222);
    public static readonly Rgb Faint = Rgb.Hex(0xe4e4e4);
    public static readonly Rgb Muted = Rgb.Hex(0x666666);
    public static readonly Rgb Blue = Rgb.Hex(0x0072b2);
    public static readonly Rgb SkyBlue = Rgb.Hex(0x56b4e9);
    public static readonly Rgb Orange = Rgb.Hex(0xe69f00);
    public static readonly Rgb Vermilion = Rgb.Hex(0xd55e00);
    public static readonly Rgb Green = Rgb.Hex(0x009e73);

    /// <summary>For a pixel that is not a number.</summary>
    public static readonly Rgb Missing = Rgb.Hex(0xd9cfe0);

    public static Rgb Of(Estimator estimator) => estimator switch
    {
        Estimator.MaximumLikelihood => Rgb.Hex(0x0b8ae6),
        Estimator.DirectPoints => Rgb.Hex(0x8c8c8c),
        Estimator.DirectGradient => Orange,
        _ => Green,
    };

    public static string NameOf(Estimator estimator) => estimator switch
    {
        Estimator.MaximumLikelihood => "Maximum likelihood",
        Estimator.DirectPoints => "Direct fit to points",
        Estimator.DirectGradient => "Direct fit to gradients",
        _ => "Published method",
    };
}
