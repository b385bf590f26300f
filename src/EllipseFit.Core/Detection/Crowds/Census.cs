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

    private readonly Dictionary<Kind, Count> counts = [];

    public Census(IEnumerable<Rim> rims)
    {
        foreach (IGrouping<Kind, Rim> alike in rims.GroupBy(KindOf))
        {
            Count own = new(alike.Count(), alike.Count(rim => rim.IsShapely), alike.Count(rim => rim.IsDistinct), alike.Count(rim => rim.IsGood));
            for (int i = 0; i < 9; i++)
            {
                Kind kind = new(alike.Key.Sign, alike.Key.Size + i / 3 - 1, alike.Key.Contrast + i % 3 - 1);
                counts[kind] = counts.GetValueOrDefault(kind).With(own);
            }
        }
    }

    public bool IsOfCrowd(Rim rim) => counts.GetValueOrDefault(KindOf(rim)) is { Good: >= FewestAlike } count
        && count.Shapely > ChanceShare * count.All + Deviations * Math.Sqrt((ChanceShare * (1 - ChanceShare) + ShareSpread * ShareSpread * count.All) * count.All) && 2 * count.Distinct > count.All;

    public bool IsOfTexture(Rim rim) => counts.GetValueOrDefault(KindOf(rim)) is { All: >= 2 * FewestAlike } count && count.Good < TextureShare * count.All && !IsOfCrowd(rim);

    private static Kind KindOf(Rim rim) =>
        new(rim.Sign, (int)Math.Floor(SizesInOctave * Math.Log2(rim.Outline.Radius)), (int)Math.Floor(ContrastsInOctave * Math.Log2(rim.Contrast)));

    private readonly record struct Kind(int Sign, int Size, int Contrast);

    private readonly record struct Count(int All, int Shapely, int Distinct, int Good)
    {
        public Count With(Count more) => new(All + more.All, Shapely + more.Shapely, Distinct + more.Distinct, Good + more.Good);
    }
}
