namespace EllipseFit.Geometry;

/// <summary>A rectangle of whole pixels; (X, Y) is the first pixel included.</summary>
public readonly record struct PixelRegion(int X, int Y, int Width, int Height)
{
    /// <summary>The first column past the region.</summary>
    internal int Right => X + Width;

    /// <summary>The first row past the region.</summary>
    internal int Bottom => Y + Height;

    internal int Count => Width * Height;

    internal bool IsEmpty => Width <= 0 || Height <= 0;

    /// <summary>The pixels whose centres lie in a box, which may be far larger than any image.</summary>
    internal static PixelRegion Around(double left, double top, double right, double bottom)
    {
        const double Far = 1e9;
        int x = (int)Math.Ceiling(Math.Clamp(left, -Far, Far));
        int y = (int)Math.Ceiling(Math.Clamp(top, -Far, Far));
        return new(x, y, (int)Math.Floor(Math.Clamp(right, -Far, Far)) + 1 - x, (int)Math.Floor(Math.Clamp(bottom, -Far, Far)) + 1 - y);
    }

    internal PixelRegion Intersect(PixelRegion other)
    {
        int x = Math.Max(X, other.X);
        int y = Math.Max(Y, other.Y);
        long right = Math.Min((long)X + Width, (long)other.X + other.Width);
        long bottom = Math.Min((long)Y + Height, (long)other.Y + other.Height);
        return right > x && bottom > y ? new(x, y, (int)(right - x), (int)(bottom - y)) : default;
    }

    internal PixelRegion Union(PixelRegion other)
    {
        if (IsEmpty || other.IsEmpty)
        {
            return IsEmpty ? other : this;
        }

        int x = Math.Min(X, other.X);
        int y = Math.Min(Y, other.Y);
        return new(x, y, Math.Max(Right, other.Right) - x, Math.Max(Bottom, other.Bottom) - y);
    }

    internal PixelRegion Inflate(int margin) => new(X - margin, Y - margin, Width + 2 * margin, Height + 2 * margin);

    internal bool Contains(PixelRegion other) => other.X >= X && other.Y >= Y && other.Right <= Right && other.Bottom <= Bottom;

    /// <summary>Whether a point lies on one of the region's pixels.</summary>
    internal bool Contains(double x, double y) => x >= X - 0.5 && y >= Y - 0.5 && x < Right - 0.5 && y < Bottom - 0.5;
}
