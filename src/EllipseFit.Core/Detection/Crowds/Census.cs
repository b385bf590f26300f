namespace EllipseFit.Detection.Crowds;

/// <summary>
/// Sorts rims by polarity, size and contrast, and judges each kind as a whole. Texture gives a good rim now and
/// then, among many poor ones like it. Of real things, most are good.
/// </summary>
internal sealed class Census
{
    // Fewer are no evidence of each other.
    private const int FewestAlike = 4;

    // Chance makes up to this share of a texture's rims shapely, and a crowd must pass that by so many deviations.
    private const double ChanceShare = 0.3, Deviations = 2.8;

    // That share itself differs by this much from texture to texture.
    private const double ShareSpread = 0.06;

    // A kind with a smaller share of good rims is texture.
    private const double TextureShare = 0.2;

    // Kinds are this many to a doubling, and each is judged together with the next on either side.
    private const double SizesInOctave = 3, ContrastsInOctave = 1.5;

    private readonly Dictionary<(int Sign, int Size, int Contrast), Count> counts = [];

    public Census(IEnumerable<Rim> rims)
    {
        foreach (Rim rim in rims)
        {
            (int sign, int size, int contrast) = KindOf(rim);
            for (int i = 0; i < 9; i++)
            {
                (int, int, int) kind = (sign, size + i / 3 - 1, contrast + i % 3 - 1);
                counts[kind] = counts.GetValueOrDefault(kind).With(rim);
            }
        }
    }

    public bool IsOfCrowd(Rim rim) => counts.GetValueOrDefault(KindOf(rim)) is { Good: >= FewestAlike } count
        && count.Shapely > ChanceShare * count.All + Deviations * Math.Sqrt((ChanceShare * (1 - ChanceShare) + ShareSpread * ShareSpread * count.All) * count.All) && 2 * count.Distinct > count.All;

    public bool IsOfTexture(Rim rim) => counts.GetValueOrDefault(KindOf(rim)) is { All: >= 2 * FewestAlike } count && count.Good < TextureShare * count.All && !IsOfCrowd(rim);

    private static (int Sign, int Size, int Contrast) KindOf(Rim rim) =>
        (rim.Sign, (int)Math.Floor(SizesInOctave * Math.Log2(rim.Outline.Radius)), (int)Math.Floor(ContrastsInOctave * Math.Log2(rim.Contrast)));

    private readonly record struct Count(int All, int Shapely, int Distinct, int Good)
    {
        public Count With(Rim rim) => new(All + 1, Shapely + (rim.IsShapely ? 1 : 0), Distinct + (rim.IsDistinct ? 1 : 0), Good + (rim.IsGood ? 1 : 0));
    }
}
