namespace EllipseFit.Imaging.Reading.Fits;

/// <summary>Turns the whole numbers of a compressed tile back into floats (FITS 4.0, section 10.2).</summary>
internal static class Quantization
{
    private const int OffsetCount = 10_000;

    // The standard's text reserves the first for an exact 0, and CFITSIO writes the second.
    private const double ZeroByStandard = -2_147_483_647, ZeroInPractice = -2_147_483_646;

    private static readonly float[] Offsets = CreateOffsets();

    /// <param name="method">ZQUANTIZ. With dither, a known random offset was added to each value before it was rounded.</param>
    /// <param name="seed">The tile's number from 0, plus ZDITHER0, less 1.</param>
    public static void Undo(Span<double> values, double step, double zero, string? method, long seed, SampleType type)
    {
        bool keepsZero = method == "SUBTRACTIVE_DITHER_2";
        bool isDithered = keepsZero || method == "SUBTRACTIVE_DITHER_1";
        int run = (int)((seed + OffsetCount) % OffsetCount);
        int next = (int)(Offsets[run] * 500);
        foreach (ref double value in values)
        {
            value = keepsZero && value is ZeroByStandard or ZeroInPractice ? 0 : (isDithered ? value - Offsets[next] + 0.5 : value) * step + zero;
            value = type is { Kind: SampleKind.Float, Bits: 32 } ? (float)value : value;
            if (++next == OffsetCount)
            {
                run = (run + 1) % OffsetCount;
                next = (int)(Offsets[run] * 500);
            }
        }
    }

    /// <summary>Park and Miller's minimal generator, from a seed of 1.</summary>
    private static float[] CreateOffsets()
    {
        float[] offsets = new float[OffsetCount];
        long state = 1;
        for (int i = 0; i < offsets.Length; i++)
        {
            state = state * 16_807 % int.MaxValue;
            offsets[i] = (float)((double)state / int.MaxValue);
        }

        return offsets;
    }
}
