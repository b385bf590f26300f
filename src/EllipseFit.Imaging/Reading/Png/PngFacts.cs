using System.Buffers.Binary;
using System.IO.Compression;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Png;

/// <summary>What a PNG's ancillary chunks say that matters to a measurement.</summary>
internal sealed class PngFacts(InputFile file)
{
    private const int LinearTransfer = 8;

    // A profile or a named colour space overrides gAMA.
    private ToneCurve? _curveOfSpace;
    private ToneCurve? _curveOfGamma;
    private (double Across, double Down) _resolution;
    private long _orientation;

    public void Note(string name, ReadOnlySpan<byte> data)
    {
        switch (name, data.Length)
        {
            case ("gAMA", 4) when BinaryPrimitives.ReadUInt32BigEndian(data) is > 0 and uint gamma:
                _curveOfGamma = ToCurve(gamma);
                break;
            case ("sRGB", _):
                _curveOfSpace ??= ToneCurve.Srgb;
                break;
            case ("iCCP", _):
                _curveOfSpace ??= HasLinearProfile(data) ? ToneCurve.Linear : ToneCurve.Srgb;
                break;
            case ("cICP", 4):
                _curveOfSpace = data[1] == LinearTransfer ? ToneCurve.Linear : ToneCurve.Srgb;
                break;
            case ("pHYs", 9):
                _resolution = (BinaryPrimitives.ReadUInt32BigEndian(data), BinaryPrimitives.ReadUInt32BigEndian(data[4..]));
                break;
            case ("eXIf", _):
                _orientation = Orientation.InExif(data);
                break;
        }
    }

    public EllipseImage Describe(FrameBuilder frame, PngRaster raster) => frame
        .Build(new SampleStorage(0, raster.Highest).WithTone(_curveOfSpace ?? _curveOfGamma, isConsumer: raster.Layout.Length >= 3 || raster.Highest is > 1 and <= byte.MaxValue))
        .WithOrientation(_orientation)
        .WithResolution(file, _resolution.Across, _resolution.Down);

    /// <summary>gAMA holds 100000 / exponent as a whole number, so 45455 stands for 2.2.</summary>
    private static ToneCurve ToCurve(uint gamma)
    {
        double exponent = 1e5 / gamma;
        double rounded = Math.Round(exponent, 2);
        return IccProfile.IsUnitExponent(exponent) ? ToneCurve.Linear
            : exponent is < 0.1 or > 10 ? ToneCurve.Srgb
            : new ToneCurve(Math.Abs(1e5 / rounded - gamma) < 1 ? rounded : exponent);
    }

    /// <summary>The chunk holds a name, a zero, the compression method and the deflated profile.</summary>
    private static bool HasLinearProfile(ReadOnlySpan<byte> data)
    {
        try
        {
            using ZLibStream profile = new(new MemoryStream(data[Math.Min(data.IndexOf((byte)0) + 2, data.Length)..].ToArray()), CompressionMode.Decompress);
            byte[] bytes = GC.AllocateUninitializedArray<byte>(IccProfile.LongestRead);
            return IccProfile.IsLinear(bytes.AsSpan(0, profile.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)));
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return false;
        }
    }
}
