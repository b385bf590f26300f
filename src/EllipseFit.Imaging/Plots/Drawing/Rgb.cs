namespace EllipseFit.Imaging.Plots;

internal readonly record struct Rgb(byte Red, byte Green, byte Blue)
{
    public static Rgb Hex(int value) => new((byte)(value >> 16), (byte)(value >> 8), (byte)value);

    /// <summary>This colour with a share of another laid over it.</summary>
    public Rgb Mix(Rgb other, double share) => new(Mix(Red, other.Red, share), Mix(Green, other.Green, share), Mix(Blue, other.Blue, share));

    public override string ToString() => $"#{Red:x2}{Green:x2}{Blue:x2}";

    private static byte Mix(byte under, byte over, double share) => (byte)Math.Round(under + (over - under) * share);
}
