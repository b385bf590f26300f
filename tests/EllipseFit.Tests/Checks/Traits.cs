namespace EllipseFit.Tests.Checks;

internal static class Traits
{
    public const string Category = "Category";

    /// <summary>Tests that the build runs a second time with hardware intrinsics switched off.</summary>
    public const string Vectors = "Vectors";
}
