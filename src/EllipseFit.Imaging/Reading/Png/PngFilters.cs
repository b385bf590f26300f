using System.Runtime.CompilerServices;

namespace EllipseFit.Imaging.Reading.Png;

internal static class PngFilters
{
    private const int None = 0, Sub = 1, Up = 2, Average = 3, Paeth = 4;

    /// <summary>Adds to each byte what the filter predicted from its neighbours.</summary>
    /// <param name="step">The bytes in a pixel, at least 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Undo(int filter, Span<byte> row, ReadOnlySpan<byte> above, int step)
    {
        for (int i = 0; filter != None && i < row.Length; i++)
        {
            int left = i < step ? 0 : row[i - step];
            row[i] += (byte)(filter switch
            {
                Sub => left,
                Up => above[i],
                Average => (left + above[i]) / 2,
                Paeth => NearestToPlane(left, above[i], i < step ? 0 : above[i - step]),
                _ => throw new InvalidDataException("A row has an unknown filter."),
            });
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NearestToPlane(int left, int up, int corner)
    {
        int toLeft = Math.Abs(up - corner);
        int toUp = Math.Abs(left - corner);
        int toCorner = Math.Abs(left + up - 2 * corner);
        return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
    }
}
