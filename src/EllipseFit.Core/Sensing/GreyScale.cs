namespace EllipseFit.Sensing;

/// <summary>Converts between stored grey values and linear ones, which rise in proportion to light.</summary>
/// <param name="FullScale">The grey value that the tone curve leaves where it is.</param>
internal readonly record struct GreyScale(ToneCurve Curve, double FullScale)
{
    public static GreyScale Linear { get; } = new(ToneCurve.Linear, 1);

    public bool IsLinear => Curve.IsLinear;

    /// <summary>The usual full scale that holds a value, for pixels that come with none.</summary>
    public static double FullScaleFor(double highest, double step) =>
        highest <= 1 && step < 1 ? 1 : highest <= 256 ? 255 : highest <= 4096 ? 4095 : Math.Max(65535, highest);

    public double ToLinear(double stored) => IsLinear ? stored : FullScale * Curve.ToLight(stored / FullScale);

    public double ToStored(double linear) => IsLinear ? linear : FullScale * Curve.ToStored(linear / FullScale);
}
