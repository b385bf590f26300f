namespace EllipseFit.Imaging.Plots;

/// <summary>Digits as pen strokes, so that a PNG needs no font from the system.</summary>
internal static class DigitFont
{
    // Each pair of figures is a point (x, y) on a grid 4 wide and 8 high.
    private static readonly string[] Digits =
    [
        "10 30 42 46 38 18 06 02 10",
        "12 30 38",
        "01 10 30 41 43 07 08 48",
        "01 10 30 41 43 34 24 34 45 47 38 18 07",
        "38 30 06 46",
        "40 00 04 13 33 44 47 38 18 07",
        "41 30 10 02 07 18 38 47 44 33 13 04",
        "00 40 18",
        "14 03 01 10 30 41 43 34 14 05 07 18 38 47 45 34",
        "07 18 38 46 41 30 10 01 04 15 35 44",
    ];

    /// <summary>The strokes of a text that is centred on a point. Whatever is no digit is drawn as a comma.</summary>
    public static IEnumerable<(double X, double Y)[]> Strokes(string text, double x, double y, double size)
    {
        double unit = size / 11;
        double left = x - (6 * text.Length - 2) * unit / 2;
        return text.Select((letter, i) => Array.ConvertAll(
            (char.IsAsciiDigit(letter) ? Digits[letter - '0'] : "27 28 19").Split(' '),
            point => (left + (6 * i + point[0] - '0') * unit, y + (point[1] - '4') * unit)));
    }
}
