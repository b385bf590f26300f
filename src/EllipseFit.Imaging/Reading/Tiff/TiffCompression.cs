namespace EllipseFit.Imaging.Reading.Tiff;

/// <param name="BestRatio">The most bytes that one stored byte can stand for, which exposes a header that claims too much.</param>
/// <param name="HasPredictor">Every writer applies the Predictor tag.</param>
internal sealed record TiffCompression(double BestRatio, bool HasPredictor = false, bool IsJpeg = false)
{
    public bool IsZstandard { get; private init; }

    public bool IsNone => BestRatio == 1;

    public static TiffCompression Of(InputFile file, long code) => code switch
    {
        1 => new(1),
        2 or 3 or 4 => new(double.PositiveInfinity), // CCITT fax
        5 => new(4096, HasPredictor: true), // LZW
        7 => new(2048, IsJpeg: true),
        8 or 32946 => new(1032, HasPredictor: true), // Deflate
        34926 or 50000 => new(32_768, HasPredictor: true) { IsZstandard = true },
        32773 => new(64), // PackBits
        _ => throw file.Unsupported(ForeignFormats.Refusal(
            $"a TIFF with {NameOf(code)} compression", "Save it again uncompressed or with Deflate or LZW, for example with 'tiffcp -c zip'")),
    };

    private static string NameOf(long code) => code switch
    {
        6 => "old-style JPEG",
        33003 or 33004 or 33005 or 34712 => "JPEG 2000",
        34887 => "LERC",
        34925 => "LZMA",
        34927 or 50001 => "WebP",
        50002 or 52546 => "JPEG XL",
        _ => $"type {code}",
    };
}
