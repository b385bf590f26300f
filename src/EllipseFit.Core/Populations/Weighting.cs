namespace EllipseFit.Populations;

/// <summary>What a distribution shares out, as ISO 9276 names them. The value is the power of the diameter that an object weighs.</summary>
internal enum Weighting
{
    Number = 0,
    Area = 2,
    Volume = 3,
}
