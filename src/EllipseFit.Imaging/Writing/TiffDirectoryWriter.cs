using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;

namespace EllipseFit.Imaging.Writing;

/// <summary>
/// Writes the structure of an uncompressed little-endian TIFF: for each page a directory, then its values, and then the
/// caller writes the pixels. LibTiff walks all earlier pages to add one, which takes hours for a long stack.
/// </summary>
internal sealed class TiffDirectoryWriter(BinaryWriter output, SampleType type, bool isBig)
{
    /// <summary>A bound on a page's bytes besides its description and pixels.</summary>
    public const int MostBytesPerPage = 512;

    private const int EntryCount = 14;
    private const ushort Ascii = 2, Short = 3, Long = 4, Rational = 5, Undefined = 7, Long8 = 16;

    private int OffsetSize => isBig ? 8 : 4;

    public void WriteHeader() => output.Write(isBig ? "II+\0\b\0\0\0\u0010\0\0\0\0\0\0\0"u8 : "II*\0\b\0\0\0"u8);

    /// <param name="pixelsPerCentimetre">Zero where the pixel size is unknown.</param>
    /// <param name="fitted">The value of <see cref="FittedValuesTag"/>, or nothing.</param>
    public void WritePage(int width, int height, (double X, double Y) pixelsPerCentimetre, byte[] description, byte[] fitted, bool isThumbnail, bool isLast)
    {
        PadTo(Even(output.BaseStream.Position));
        int entryCount = EntryCount + (fitted.Length > 0 ? 1 : 0) + (isThumbnail ? 1 : 0);
        long resolutionsAt = output.BaseStream.Position + (isBig ? 8 : 2) + entryCount * (4 + 2 * OffsetSize) + OffsetSize;
        long descriptionAt = resolutionsAt + (isBig ? 0 : 16);
        long fittedAt = Even(descriptionAt + description.Length + 1);
        long pixelsAt = Even(fittedAt + fitted.Length);
        long pixelBytes = (long)width * height * type.Bits / 8;
        bool isCalibrated = pixelsPerCentimetre is { X: >= 1e-3 and < int.MaxValue, Y: >= 1e-3 and < int.MaxValue };
        (long x, long y) = isCalibrated ? (Fraction(pixelsPerCentimetre.X), Fraction(pixelsPerCentimetre.Y)) : (Fraction(1), Fraction(1));

        WriteNumber(entryCount, isBig ? 8 : 2);
        if (isThumbnail)
        {
            WriteEntry(TiffField.NewSubfileType, Long, 1);
        }

        WriteEntry(TiffField.ImageWidth, Long, width);
        WriteEntry(TiffField.ImageLength, Long, height);
        WriteEntry(TiffField.BitsPerSample, Short, type.Bits);
        WriteEntry(TiffField.Compression, Short, 1);
        WriteEntry(TiffField.Photometric, Short, 1);
        WriteEntry(TiffField.ImageDescription, Ascii, descriptionAt, description.Length + 1);
        WriteEntry(TiffField.StripOffsets, isBig ? Long8 : Long, pixelsAt);
        WriteEntry(TiffField.SamplesPerPixel, Short, 1);
        WriteEntry(TiffField.RowsPerStrip, Long, height);
        WriteEntry(TiffField.StripByteCounts, isBig ? Long8 : Long, pixelBytes);
        WriteEntry(TiffField.XResolution, Rational, isBig ? x : resolutionsAt);
        WriteEntry(TiffField.YResolution, Rational, isBig ? y : resolutionsAt + 8);
        WriteEntry(TiffField.ResolutionUnit, Short, isCalibrated ? 3 : 1);
        WriteEntry(TiffField.SampleFormat, Short, (int)type.Kind);
        if (fitted.Length > 0)
        {
            WriteEntry(TiffField.FittedValues, Undefined, fittedAt, fitted.Length);
        }

        WriteNumber(isLast ? 0 : Even(pixelsAt + pixelBytes), OffsetSize);
        if (!isBig)
        {
            output.Write(x);
            output.Write(y);
        }

        output.Write(description);
        PadTo(fittedAt);
        output.Write(fitted);
        PadTo(pixelsAt);
    }

    private static long Even(long offset) => offset + (offset & 1);

    /// <summary>A numerator in the low half and a denominator in the high half.</summary>
    private static long Fraction(double value)
    {
        double denominator = Math.Min(1e6, Math.Floor(int.MaxValue / value));
        return (long)Math.Round(value * denominator) | (long)denominator << 32;
    }

    private void WriteEntry(TiffField field, ushort fieldType, long value, int count = 1)
    {
        output.Write((ushort)field);
        output.Write(fieldType);
        WriteNumber(count, OffsetSize);
        WriteNumber(value, OffsetSize);
    }

    private void WriteNumber(long value, int size)
    {
        for (int i = 0; i < size; i++)
        {
            output.Write((byte)(value >> (8 * i)));
        }
    }

    private void PadTo(long offset) => WriteNumber(0, (int)(offset - output.BaseStream.Position));
}
