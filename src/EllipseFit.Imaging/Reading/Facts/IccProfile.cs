using System.Buffers.Binary;

namespace EllipseFit.Imaging.Reading.Facts;

internal static class IccProfile
{
    /// <summary>Matrix profiles, the only kind that can be linear, are far smaller than this.</summary>
    public const int LongestRead = 1 << 20;

    private const int TagTable = 128;
    private const double Tolerance = 0.01;

    /// <summary>True if the profile has grey or colour tone curves and all are straight lines. A damaged one is not linear.</summary>
    public static bool IsLinear(ReadOnlySpan<byte> profile)
    {
        if (profile.Length < TagTable + 4)
        {
            return false;
        }

        bool hasCurve = false;
        long count = Math.Min(BinaryPrimitives.ReadUInt32BigEndian(profile[TagTable..]), (profile.Length - TagTable - 4) / 12);
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> tag = profile.Slice(TagTable + 4 + 12 * i, 12);
            if (tag[1..].StartsWith("TRC"u8))
            {
                uint offset = BinaryPrimitives.ReadUInt32BigEndian(tag[4..]);
                if (offset > profile.Length - 12 || !IsStraight(profile[(int)offset..]))
                {
                    return false;
                }

                hasCurve = true;
            }
        }

        return hasCurve;
    }

    /// <summary>True if a table of 16-bit values rises evenly from 0 to its last value.</summary>
    public static bool IsRamp(ReadOnlySpan<double> table)
    {
        for (int i = 0; i < table.Length; i++)
        {
            if (!(Math.Abs(table[i] / table[^1] - i / (table.Length - 1.0)) <= Tolerance / 4))
            {
                return false;
            }
        }

        return true;
    }

    public static bool IsUnitExponent(double exponent) => Math.Abs(exponent - 1) <= Tolerance;

    private static bool IsStraight(ReadOnlySpan<byte> curve)
    {
        if (curve.StartsWith("para"u8))
        {
            return curve.Length >= 16 && IsUnitExponent(BinaryPrimitives.ReadInt32BigEndian(curve[12..]) / 65536.0);
        }

        uint count = BinaryPrimitives.ReadUInt32BigEndian(curve[8..]);
        if (!curve.StartsWith("curv"u8) || count > (curve.Length - 12) / 2)
        {
            return false;
        }

        // No entry means the identity, and one entry is an exponent in 8.8 fixed point.
        double[] table = new double[count];
        new SampleType(SampleKind.Unsigned, 16, IsBigEndian: true).Unpack(curve[12..], table);
        return count == 1 ? IsUnitExponent(table[0] / 256) : IsRamp(table);
    }
}
