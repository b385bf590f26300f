namespace EllipseFit.Optics.Vectorized;

/// <summary>Where a tile's vectors lie in a kernel's output: the response f, then its derivatives.</summary>
internal readonly struct ResponseLayout(Shape shape, Interior interior)
{
    /// <summary>The second derivatives across the image are scaled by the blur, so that Xx + Yy is the derivative by it.</summary>
    public const int Value = 0, Xx = 1, Yy = 2, Xy = 3, ByGeometry = 4;

    /// <summary>An ellipse's number of derivatives by the centre and the size, whose weights stay in registers.</summary>
    public const int Group = 5;

    public int ByWall { get; } = ByGeometry + 2 + shape.SizeCount;

    /// <summary>How many derivatives come from moving the outline: by the centre, the size and the wall.</summary>
    public int Fluxes { get; } = Math.Max(Group, 2 + shape.SizeCount + (interior.HasWall ? 1 : 0));

    public bool HasFraction { get; } = interior.Fraction is not null;

    public int ByFraction => ByGeometry + Fluxes;

    /// <summary>Even, so that pairs of vectors keep to their lines of the cache.</summary>
    public int Stride => (ByFraction + (HasFraction ? 2 : 1)) & ~1;

    /// <summary>Vectors for any interior, and for one tile more than the grid has, which takes what falls on tiles that are left out.</summary>
    public static int RoomFor(in TileGrid grid, Shape shape) => (grid.Count + 1) * (ByGeometry + Math.Max(Group, 3 + shape.SizeCount) + 2);
}
