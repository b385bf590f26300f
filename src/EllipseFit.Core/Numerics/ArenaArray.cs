namespace EllipseFit.Numerics;

/// <summary>An array in an <see cref="Arena"/> that can grow. It must grow only in the scope in which it was made.</summary>
internal unsafe struct ArenaArray<T>(Arena arena)
    where T : unmanaged
{
    private T* items;
    private int room;

    /// <summary>Its first items. Those that it did not have yet are cleared.</summary>
    public Span<T> Take(int count)
    {
        if (count > room)
        {
            Span<T> old = new(items, room), grown = new(items = arena.Rent<T>(room = count + count / 2), room);
            grown.Clear();
            old.CopyTo(grown);
        }

        return new(items, count);
    }
}
