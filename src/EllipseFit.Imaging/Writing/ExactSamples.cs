using System.Buffers.Binary;
using EllipseFit.Imaging.Reading;

namespace EllipseFit.Imaging.Writing;

/// <summary>The range and kind of some grey values, from which follows the narrowest sample type that holds them all exactly.</summary>
internal readonly record struct ExactSamples(double Lowest, double Highest, bool AreWhole, bool FitSingle)
{
    public static ExactSamples None { get; } = new(0, 0, AreWhole: true, FitSingle: true);

    /// <summary>Little-endian. Single precision comes before 32-bit integers, because more programs open it.</summary>
    public SampleType Narrowest => this switch
    {
        { AreWhole: true, Lowest: >= 0, Highest: <= byte.MaxValue } => new(SampleKind.Unsigned, 8),
        { AreWhole: true, Lowest: >= 0, Highest: <= ushort.MaxValue } => new(SampleKind.Unsigned, 16),
        { AreWhole: true, Lowest: >= short.MinValue, Highest: <= short.MaxValue } => new(SampleKind.Signed, 16),
        { FitSingle: true } => new(SampleKind.Float, 32),
        { AreWhole: true, Lowest: >= 0, Highest: <= uint.MaxValue } => new(SampleKind.Unsigned, 32),
        { AreWhole: true, Lowest: >= int.MinValue, Highest: <= int.MaxValue } => new(SampleKind.Signed, 32),
        _ => new(SampleKind.Float, 64),
    };

    public static ExactSamples Of(ReadOnlySpan<double> values)
    {
        (double lowest, double highest, bool areWhole, bool fitSingle) = None;
        foreach (double value in values)
        {
            lowest = value < lowest ? value : lowest;
            highest = value > highest ? value : highest;
            areWhole &= double.IsInteger(value);
            fitSingle &= (float)value == value || double.IsNaN(value);
        }

        return new(lowest, highest, areWhole, fitSingle);
    }

    /// <summary>Stores values in a type that <see cref="Narrowest"/> gave for them.</summary>
    public static void Pack(ReadOnlySpan<double> values, SampleType type, Span<byte> bytes)
    {
        for (int i = 0; i < values.Length; i++)
        {
            switch (type.Bits, type.Kind)
            {
                case (8, _):
                    bytes[i] = (byte)values[i];
                    break;
                case (16, _):
                    BinaryPrimitives.WriteUInt16LittleEndian(bytes[(2 * i)..], (ushort)(int)values[i]);
                    break;
                case (32, SampleKind.Float):
                    BinaryPrimitives.WriteSingleLittleEndian(bytes[(4 * i)..], (float)values[i]);
                    break;
                case (32, _):
                    BinaryPrimitives.WriteUInt32LittleEndian(bytes[(4 * i)..], (uint)(long)values[i]);
                    break;
                default:
                    BinaryPrimitives.WriteDoubleLittleEndian(bytes[(8 * i)..], values[i]);
                    break;
            }
        }
    }

    public ExactSamples Union(ExactSamples other) =>
        new(Math.Min(Lowest, other.Lowest), Math.Max(Highest, other.Highest), AreWhole && other.AreWhole, FitSingle && other.FitSingle);
}
