using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Links the points of an edge map into runs along their edges.</summary>
internal sealed class Chains(EdgeMap map)
{
    // The cosine of the sharpest turn from one point to the next.
    private const float Straightest = 0.7f;

    // An edge does not lose most of its strength in one pixel: that is another edge, which ends on it.
    private const float LargestChange = 2.5f;

    private readonly bool[] isTaken = new bool[map.Points.Count];

    /// <summary>Each run of some length, in one list that is used again for the next.</summary>
    public IEnumerable<List<EdgePoint>> Longer(int least, CancellationToken cancellation)
    {
        List<EdgePoint> chain = [];
        for (int first = 0; first < isTaken.Length; first++)
        {
            if (!isTaken[first])
            {
                cancellation.ThrowIfCancellationRequested();
                chain.Clear();
                chain.Add(map.Points[first]);
                isTaken[first] = true;
                Follow(chain, -1);
                chain.Reverse();
                Follow(chain, 1);
                if (chain.Count >= least)
                {
                    yield return chain;
                }
            }
        }
    }

    /// <summary>Extends a chain from its last point. A line's normals are turned to one side on the way.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Follow(List<EdgePoint> chain, int way)
    {
        ReadOnlySpan<EdgePoint> points = CollectionsMarshal.AsSpan(map.Points);
        for (EdgePoint last = chain[^1]; ; chain.Add(last))
        {
            (int column, int row, int best, float least) = ((int)(last.X + 0.5f), (int)(last.Y + 0.5f), -1, float.MaxValue);
            for (int y = row - 1; y <= row + 1; y++)
            {
                for (int x = column - 1; x <= column + 1; x++)
                {
                    if (map.At(x, y) is >= 0 and int index && !isTaken[index] && Cost(last, points[index], way) is var cost && cost < least)
                    {
                        (best, least) = (index, cost);
                    }
                }
            }

            if (best < 0)
            {
                return;
            }

            EdgePoint next = points[best];
            isTaken[best] = true;
            last = next.NormalX * last.NormalX + next.NormalY * last.NormalY > 0 ? next : next with { NormalX = -next.NormalX, NormalY = -next.NormalY };
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static float Cost(in EdgePoint from, in EdgePoint to, int way)
    {
        float ahead = way * ((to.Y - from.Y) * from.NormalX - (to.X - from.X) * from.NormalY), aside = Math.Abs((to.X - from.X) * from.NormalX + (to.Y - from.Y) * from.NormalY);
        return ahead > 0 && aside < ahead + 0.3f && to.Ridge == from.Ridge && to.Along(from.NormalX, from.NormalY) > Straightest
            && to.Strength < LargestChange * from.Strength && from.Strength < LargestChange * to.Strength
            ? ahead + 2 * aside
            : float.MaxValue;
    }
}
