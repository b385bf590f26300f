using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>A bit for each pixel of some rows, all clear at first. It lives in an arena.</summary>
internal readonly unsafe struct PixelBits
{
    private readonly uint* words;
    private readonly int width, top, height, stride;

    public PixelBits(Arena arena, int width, int top, int height)
    {
        (this.width, this.top, this.height, stride) = (width, top, height, width / 32 + 1);
        new Span<uint>(words = arena.Rent<uint>(stride * height), stride * height).Clear();
    }

    /// <summary>The bits from a pixel to the next multiple of 32, lowest first.</summary>
    [MethodImpl(Lanes.Inline)]
    public uint From(int x, int y) => words[(y - top) * stride + (x >> 5)] >> x;

    /// <summary>Sets the pixels within a margin of an outline, on both sides.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SetBand(Outline outline, double margin)
    {
        (Outline outer, Outline hole, bool hasHole) = (outline.Grow(margin), outline.Grow(-margin), outline.SemiMinorAxis > margin);
        int end = (int)Math.Min(Math.Floor(outer.Y + outer.HalfHeight) + 1, top + height);
        for (int y = (int)Math.Max(Math.Ceiling(outer.Y - outer.HalfHeight), top); y < end; y++)
        {
            (double left, double right) = outer.Chord(y);
            (double holeLeft, double holeRight) = hasHole ? hole.Chord(y) : (left, left);
            Set(y, left, Math.Min(holeLeft, right));
            Set(y, Math.Max(holeRight, left), right);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void Set(int y, double left, double right)
    {
        for (int x = (int)Math.Clamp(Math.Ceiling(left), 0, width), end = (int)Math.Clamp(Math.Ceiling(right), 0, width); x < end; x = (x | 31) + 1)
        {
            words[(y - top) * stride + (x >> 5)] |= uint.MaxValue >> (32 - Math.Min(end - x, 32)) << x;
        }
    }
}
