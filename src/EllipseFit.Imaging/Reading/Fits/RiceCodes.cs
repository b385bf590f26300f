namespace EllipseFit.Imaging.Reading.Fits;

/// <summary>
/// FITS's Rice coding. The first value stands in full. Each block then says how many low bits of its differences are
/// stored as they are; the high bits are a count of zeros that a one ends.
/// </summary>
internal ref struct RiceCodes(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private long _position;

    private readonly bool HasOverrun => _position > 8L * _bytes.Length;

    /// <summary>False if the codes are not those of exactly so many values.</summary>
    public static bool TryExpand(ReadOnlySpan<byte> bytes, int valueBytes, int blockLength, Span<double> values)
    {
        (int headBits, int unsplit) = valueBytes switch { 1 => (3, 6), 2 => (4, 14), _ => (5, 25) };
        int bits = 8 * valueBytes;
        if (valueBytes is not (1 or 2 or 4) || blockLength < 1)
        {
            return false;
        }

        RiceCodes codes = new(bytes);
        long value = codes.Take(bits);
        for (int i = 0, split = 0; i < values.Length && !codes.HasOverrun; i++)
        {
            split = i % blockLength == 0 ? (int)codes.Take(headBits) - 1 : split;
            if (split > unsplit)
            {
                return false;
            }

            // Odd numbers stand for negative differences.
            long folded = split < 0 ? 0 : split == unsplit ? codes.Take(bits) : codes.CountZeros() << split | codes.Take(split);
            value += (folded >> 1) ^ -(folded & 1);
            values[i] = valueBytes switch { 1 => (byte)value, 2 => (short)value, _ => (int)value };
        }

        return (codes._position + 7) / 8 == bytes.Length;
    }

    private long Take(int count)
    {
        long window = 0;
        int covered = (int)(_position & 7) + count;
        for (long at = _position >> 3, left = covered; left > 0; at++, left -= 8)
        {
            window = window << 8 | (uint)(at < _bytes.Length ? _bytes[(int)at] : 0);
        }

        _position += count;
        return window >> (-covered & 7) & ((1L << count) - 1);
    }

    private long CountZeros()
    {
        long count = 0;
        while (Take(1) == 0 && !HasOverrun)
        {
            count++;
        }

        return count;
    }
}
