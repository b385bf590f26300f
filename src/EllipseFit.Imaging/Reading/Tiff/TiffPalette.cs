using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>A ramp only tints the values of a palette TIFF. Under any other palette they are indexes, and the picture is in its colours.</summary>
internal static class TiffPalette
{
    public static EllipseImage Apply(InputFile file, TiffLayout layout, EllipseImage indexes)
    {
        long[] map = layout.Type is { Kind: SampleKind.Unsigned, Bits: <= 16 } && !layout.Directory.IsCutOff(TiffField.ColorMap) ? layout.Directory.Integers(TiffField.ColorMap) : [];
        int count = map.Length / 3;
        if (count == 0 || Enumerable.Range(0, indexes.Values.Length).Max(i => indexes.Values[i]) >= count || map.Max() > ushort.MaxValue)
        {
            return indexes.WithWarning($"'{file.Path}' lacks some or all of its palette, so its indexes are taken as grey values.");
        }

        // TIFF's colours have 16 bits, but most are 8-bit colours in one of three disguises.
        int shift = map.Max() > byte.MaxValue && map.All(value => value % 257 == 0 || value % 256 == 0) ? 8 : 0;
        double[][] tables = [.. map.Chunk(count).Take(3).Select(table => Array.ConvertAll(table, value => (double)(value >> shift)))];
        int highest = tables.Max(table => table.Max()) > byte.MaxValue ? ushort.MaxValue : byte.MaxValue;
        if (tables.All(table => IsStraight(table, highest / 128.0)))
        {
            return indexes;
        }

        FrameBuilder colours = new(file, indexes.Width, indexes.Height, 3, isColour: true, null);
        for (int i = 0; i < indexes.Values.Length; i++)
        {
            int index = (int)indexes.Values[i];
            colours.Mix(i, tables[0][index], tables[1][index], tables[2][index]);
        }

        bool isGrey = tables[0].SequenceEqual(tables[1]) && tables[0].SequenceEqual(tables[2]);
        EllipseImage fitted = colours.Build(new SampleStorage(0, highest).WithTone(indexes.Storage.DeclaredCurve, isConsumer: !isGrey && !layout.Directory.Has(TiffField.Zeiss))).ToFit();
        return indexes with { Fitted = new(fitted.Values, fitted.Storage) };
    }

    private static bool IsStraight(double[] table, double tolerance) =>
        table.Select((value, i) => Math.Abs(value - table[0] - (table[^1] - table[0]) * i / Math.Max(1, table.Length - 1))).Max() <= tolerance;
}
