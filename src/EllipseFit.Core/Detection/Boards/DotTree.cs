using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>A k-d tree of dots that finds the nearest ones of a given size, with distance measured by any ellipse.</summary>
internal sealed class DotTree
{
    private const int LeafSize = 8;

    private readonly Entry[] _entries;

    public DotTree(Outline[] dots)
    {
        List<Entry> entries = new(dots.Length);
        for (int dot = 0; dot < dots.Length; dot++)
        {
            if (dots[dot].IsValid)
            {
                entries.Add(new(dots[dot].X, dots[dot].Y, dots[dot].Radius, dot));
            }
        }

        _entries = [.. entries];
        Split(_entries, new double[_entries.Length], byX: true);
    }

    /// <summary>Fills <paramref name="found"/>, nearest first, and gives the part that was filled.</summary>
    /// <param name="unit">The ellipse on which the distance is 1.</param>
    public Span<int> Nearest(Outline unit, double reach, double smallestRadius, double largestRadius, Span<int> found)
    {
        Search search = new(unit, reach, smallestRadius, largestRadius, found, stackalloc double[found.Length]);
        search.Visit(_entries, byX: true);
        return found[..search.Count];
    }

    private static void Split(Span<Entry> entries, Span<double> keys, bool byX)
    {
        if (entries.Length <= LeafSize)
        {
            return;
        }

        for (int i = 0; i < entries.Length; i++)
        {
            keys[i] = byX ? entries[i].X : entries[i].Y;
        }

        keys[..entries.Length].Sort(entries);
        Split(entries[..(entries.Length / 2)], keys, !byX);
        Split(entries[(entries.Length / 2 + 1)..], keys, !byX);
    }

    private readonly record struct Entry(double X, double Y, double Radius, int Dot);

    private ref struct Search(Outline unit, double reach, double smallestRadius, double largestRadius, Span<int> found, Span<double> squares)
    {
        private readonly Span<int> _found = found;
        private readonly Span<double> _squares = squares;
        private readonly double _halfWidth = unit.HalfWidth;
        private readonly double _halfHeight = unit.HalfHeight;
        private double _bound = reach * reach;

        public int Count { get; private set; }

        public void Visit(ReadOnlySpan<Entry> entries, bool byX)
        {
            if (entries.Length <= LeafSize)
            {
                foreach (Entry entry in entries)
                {
                    Offer(entry);
                }

                return;
            }

            int middle = entries.Length / 2;
            double gap = byX ? (unit.X - entries[middle].X) / _halfWidth : (unit.Y - entries[middle].Y) / _halfHeight;
            Visit(gap < 0 ? entries[..middle] : entries[(middle + 1)..], !byX);
            if (gap * gap < _bound)
            {
                Offer(entries[middle]);
                Visit(gap < 0 ? entries[(middle + 1)..] : entries[..middle], !byX);
            }
        }

        private void Offer(Entry entry)
        {
            (double u, double v) = unit.ToUnitCircle(entry.X, entry.Y);
            double square = u * u + v * v;
            if (!(square < _bound) || entry.Radius < smallestRadius || entry.Radius > largestRadius)
            {
                return;
            }

            Count = Math.Min(Count + 1, _found.Length);
            int at = Count - 1;
            for (; at > 0 && _squares[at - 1] > square; at--)
            {
                (_found[at], _squares[at]) = (_found[at - 1], _squares[at - 1]);
            }

            (_found[at], _squares[at]) = (entry.Dot, square);
            _bound = Count == _found.Length ? _squares[^1] : _bound;
        }
    }
}
