using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Links the points of an edge map into runs along their edges. It lives in an arena.</summary>
internal sealed unsafe class Chains
{
    // The cosine of the sharpest turn from one point to the next.
    private const float Straightest = 0.7f;

    // An edge does not lose most of its strength in one pixel: that is another edge, which ends on it.
    private const float LargestChange = 2.5f;

    private readonly EdgeMap map;
    private readonly EdgePoint* chain;

    // A bit for each cell whose point is in no run yet.
    private readonly uint* free;
    private int word;

    public Chains(Arena arena, EdgeMap map)
    {
        ReadOnlySpan<ulong> words = (this.map = map).Words;
        chain = arena.Rent<EdgePoint>(map.Points.Length);
        free = arena.Rent<uint>(words.Length);
        for (int i = 0; i < words.Length; i++)
        {
            free[i] = (uint)words[i];
        }
    }

    /// <summary>The next run of some length, which lasts until the next call. It is empty once there are no more.</summary>
    [MethodImpl(Lanes.Hot)]
    public ReadOnlySpan<EdgePoint> Next(int least)
    {
        for (int words = map.Words.Length; word < words; word++)
        {
            while (free[word] != 0)
            {
                int cell = 32 * word + BitOperations.TrailingZeroCount(free[word]);
                free[word] &= free[word] - 1;
                chain[0] = map.Points[map.IndexOf(cell)];
                int count = Follow(cell, 1, -1);
                new Span<EdgePoint>(chain, count).Reverse();
                count = Follow(cell, count, 1);
                if (count >= least)
                {
                    return new(chain, count);
                }
            }
        }

        return default;
    }

    /// <summary>Extends the run from its last point, which lies in a cell, and gives its new length. A line's normals are turned to one side on the way.</summary>
    [MethodImpl(Lanes.Hot)]
    private int Follow(int cell, int count, float way)
    {
        EdgeMap own = map;
        ReadOnlySpan<EdgePoint> points = own.Points;
        int row = own.CellOf(0, 1);
        for (EdgePoint* last = chain + count - 1; ; count++)
        {
            (int best, int bestCell, float least) = (-1, 0, float.MaxValue);
            for (uint around = FreeAround(cell - row) | FreeAround(cell) << 4 | FreeAround(cell + row) << 8; around != 0; around &= around - 1)
            {
                int place = BitOperations.TrailingZeroCount(around), other = cell + ((place >> 2) - 1) * row + (place & 3) - 1, index = own.IndexOf(other);
                float cost = Cost(*last, points[index], way);
                if (cost < least)
                {
                    (best, bestCell, least) = (index, other, cost);
                }
            }

            if (best < 0)
            {
                return count;
            }

            cell = bestCell;
            free[cell >> 5] &= ~(1u << cell);
            ref readonly EdgePoint next = ref points[best];
            bool isTurned = !(next.NormalX * last->NormalX + next.NormalY * last->NormalY > 0);
            *++last = isTurned ? next with { NormalX = -next.NormalX, NormalY = -next.NormalY } : next;
        }
    }

    /// <summary>The bits of a cell and of those on either side.</summary>
    [MethodImpl(Lanes.Inline)]
    private uint FreeAround(int cell) => (uint)(((ulong)free[((cell - 1) >> 5) + 1] << 32 | free[(cell - 1) >> 5]) >> ((cell - 1) & 31)) & 7;

    [MethodImpl(Lanes.Inline)]
    private static float Cost(in EdgePoint from, in EdgePoint to, float way)
    {
        float ahead = way * ((to.Y - from.Y) * from.NormalX - (to.X - from.X) * from.NormalY), aside = Math.Abs((to.X - from.X) * from.NormalX + (to.Y - from.Y) * from.NormalY);
        return ahead > 0 && aside < ahead + 0.3f && to.Ridge == from.Ridge && to.Along(from.NormalX, from.NormalY) > Straightest
            && to.Strength < LargestChange * from.Strength && from.Strength < LargestChange * to.Strength
            ? ahead + 2 * aside
            : float.MaxValue;
    }
}
