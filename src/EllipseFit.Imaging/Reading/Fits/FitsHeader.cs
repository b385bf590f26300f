using System.Globalization;
using System.Text;

namespace EllipseFit.Imaging.Reading.Fits;

/// <summary>The keywords of one header and data unit.</summary>
internal sealed class FitsHeader
{
    public const int BlockLength = 2880;

    private const int CardLength = 80;
    private const int MostAxes = 999;

    private readonly InputFile _file;
    private readonly Dictionary<string, string> _values = [];

    public FitsHeader(InputFile file, long offset)
    {
        _file = file;
        byte[] block = new byte[BlockLength];
        for (DataOffset = offset + BlockLength; ; DataOffset += BlockLength)
        {
            file.Read(DataOffset - BlockLength, block, "a FITS header");
            for (int at = 0; at < BlockLength; at += CardLength)
            {
                string card = Encoding.Latin1.GetString(block, at, CardLength);
                string key = card[..8].TrimEnd();
                if (key == "END")
                {
                    return;
                }

                if (key.AsSpan().ContainsAnyExceptInRange(' ', '~'))
                {
                    throw file.Corrupt("a FITS header has no END");
                }

                if (card[8] == '=')
                {
                    _values.TryAdd(key, card[9..].Split('/')[0].Trim(' ', '\''));
                }
            }
        }
    }

    public long DataOffset { get; }

    public string? Text(string key) => _values.GetValueOrDefault(key);

    public double? Number(string key) => Text(key) switch
    {
        null or "" => null,

        // Fortran writes the exponent of a double with a D.
        string text => double.TryParse(text.ToUpperInvariant().Replace('D', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) ? value : throw _file.Corrupt($"its {key} is not a number"),
    };

    /// <param name="key">BITPIX, or ZBITPIX for the image in a compressed table.</param>
    public SampleType Type(string key) => Number(key) switch
    {
        8 => new(SampleKind.Unsigned, 8),
        (16 or 32 or 64) and double bits => new(SampleKind.Signed, (int)bits, IsBigEndian: true),
        (-32 or -64) and double bits => new(SampleKind.Float, (int)-bits, IsBigEndian: true),
        _ => throw _file.Corrupt($"its {key} is not one that FITS allows"),
    };

    /// <param name="key">NAXIS or ZNAXIS.</param>
    public long[] Axes(string key) => Count(key) is <= MostAxes and long count
        ? [.. Enumerable.Range(1, (int)count).Select(axis => Count($"{key}{axis}"))]
        : throw _file.Corrupt($"it has more than {MostAxes} axes");

    public long Count(string key, long? fallback = null) => (Number(key) ?? fallback) is >= 0 and < 1e18 and double count && double.IsInteger(count)
        ? (long)count
        : throw _file.Corrupt($"its {key} is missing or not a count");
}
