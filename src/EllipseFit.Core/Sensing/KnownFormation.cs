using EllipseFit.Optics;

namespace EllipseFit.Sensing;

/// <summary>What a simulated image knows of how it was formed, and a fit need not doubt. The blur's width is still fitted.</summary>
internal sealed record KnownFormation(Interior Interior, double[] OpticsShape, bool IsEvenlyLit)
{
    public bool Equals(KnownFormation? other) => other is not null && (Interior, IsEvenlyLit) == (other.Interior, other.IsEvenlyLit) && OpticsShape.SequenceEqual(other.OpticsShape);

    public override int GetHashCode() => HashCode.Combine(Interior, IsEvenlyLit);
}
