using System.Globalization;
using System.Text;
using EllipseFit.Sensing;

namespace EllipseFit.Batch.Settings;

/// <summary>
/// A mask as its width, its height and its runs of pixels, as in "4 2 3z 5s": z for zero, s for set and n for NaN.
/// So a batch depends on what a mask holds, and not on the file that it came from.
/// </summary>
internal static class MaskText
{
    public static string Write(EllipseImage mask)
    {
        StringBuilder text = new(FormattableString.Invariant($"{mask.Width} {mask.Height}"));
        PixelBuffer pixels = mask.Values;
        for (int start = 0, end = 0; start < pixels.Length; start = end)
        {
            while (end < pixels.Length && Kind(pixels[end]) == Kind(pixels[start]))
            {
                end++;
            }

            text.Append(CultureInfo.InvariantCulture, $" {end - start}{Kind(pixels[start])}");
        }

        return text.ToString();
    }

    public static EllipseImage Read(string text)
    {
        string[] words = text.Split(' ');
        (int width, int height) = (Count(words[0]), Count(words[1]));
        EllipseImage.CheckSize(width, height);
        double[] pixels = new double[width * height];
        int start = 0;
        foreach (string run in words.Skip(2))
        {
            int length = Count(run[..^1]);
            Array.Fill(pixels, run[^1] switch { 'z' => 0, 's' => 1, _ => double.NaN }, start, length);
            start += length;
        }

        return new EllipseImage(width, height, pixels);
    }

    private static char Kind(double pixel) => double.IsNaN(pixel) ? 'n' : pixel == 0 ? 'z' : 's';

    private static int Count(string digits) => int.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);
}
