using System.Runtime.CompilerServices;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Views;

/// <summary>
/// Where one channel clips and the others do not, luminance bends without reaching the top of its range, and an edge moves
/// unseen. A mix of channels that clip together or not at all is free of that, so the fit gets one if it shows the same edges.
/// </summary>
internal sealed class ClippedColour
{
    private const int Red = 1, Green = 2, Blue = 4, All = 7;

    // Not a set of channels: the brightest at each place, which clips just where any does.
    private const int Brightest = 8;

    // Fewer pixels than this are glints or noise.
    private const int FewestClipped = 8;
    private const int BlockSide = 4;

    // A step of this share of the range is an edge, and another mix must keep this share of its contrast.
    private const double LeastEdge = 0.04, LeastContrast = 0.4;

    // Luminance has the least noise and no colour fringes, so it is kept unless clipping takes this share of its range.
    private const double LeastLoss = 0.03;

    // In a drawing fewer neighbours than this differ, and all of them on its edges.
    private const double LeastNoisy = 0.3;

    private readonly EllipseImage _image;
    private readonly double[] _luminance;
    private readonly ushort[] _colours;
    private readonly int _top;

    // How many pixels have each set of channels clipped.
    private readonly int[] _counts = new int[All + 1];

    private ClippedColour(EllipseImage image, ushort[] colours, int top)
    {
        (_image, _luminance, _colours, _top) = (image, image.Values.AsDoubles(), colours, top);
        for (int i = 0; i < _luminance.Length; i++)
        {
            _counts[ClippedAt(i, top)]++;
        }
    }

    /// <param name="colours">Red, green and blue of each pixel.</param>
    public static EllipseImage Avoid(EllipseImage image, ushort[] colours)
    {
        // A camera of 10 to 14 bits stores them in 16, shifted or not.
        int top = colours.Max();
        bool isFullScale = top == image.Storage.Highest || top is 1023 or 4095 or 16383 or 65472 or 65520 or 65532;
        return isFullScale ? new ClippedColour(image, colours, top).Choose() : image;
    }

    private static double WeightOf(int channels) => FrameBuilder.Luminance(channels & Red, (channels & Green) / Green, (channels & Blue) / Blue);

    private EllipseImage Choose()
    {
        if (ClipTogether(All))
        {
            return _image;
        }

        double[] luminance = StepsOf(All);
        double edge = Math.Max(LeastEdge, 7 * Median(Sample(luminance.Length).Select(i => Math.Abs(luminance[i]))));
        int[] edges = [.. Enumerable.Range(0, luminance.Length).Where(i => Math.Abs(luminance[i]) > edge)];
        if (edges.Length == 0)
        {
            return Marked();
        }

        IEnumerable<int> mixes = Enumerable.Range(1, All - 1).Where(ClipTogether)
            .OrderBy(channels => Count(set => (set & channels) != 0) is >= FewestClipped and int count ? count : 0)
            .ThenByDescending(WeightOf);
        foreach (int mix in HasDarkGround() ? mixes.Append(Brightest) : mixes)
        {
            double[] steps = StepsOf(mix);
            if (Array.TrueForAll(edges, i => steps[i] / luminance[i] >= LeastContrast))
            {
                double[] pixels = GC.AllocateUninitializedArray<double>(_luminance.Length);
                for (int start = 0; start < pixels.Length; start += _image.Width)
                {
                    MixRow(mix, start, pixels.AsSpan(start, _image.Width));
                }

                return LosesLight(pixels) ? _image with { Fitted = new(pixels, _image.Storage) } : _image;
            }
        }

        return Marked();
    }

    /// <summary>Luminance, with the places where it is partly clipped. A drawing's pure colours only seem so: they have no noise in any channel.</summary>
    private EllipseImage Marked()
    {
        bool[] isClipped = new bool[_luminance.Length];
        (int pairs, int changes) = (0, 0);
        for (int i = 0; i < isClipped.Length; i++)
        {
            isClipped[i] = ClippedAt(i, _top) is not (0 or All);
            if (i > 0 && isClipped[i] && isClipped[i - 1])
            {
                (pairs, changes) = (pairs + 1, changes + (_luminance[i] == _luminance[i - 1] ? 0 : 1));
            }
        }

        return changes > LeastNoisy * pairs ? _image with { Fitted = new(_image.Values, _image.Storage) { PartlyClipped = isClipped } } : _image;
    }

    private static double Median(IEnumerable<double> values) => values.Order().ToArray() is [_, ..] sorted ? sorted[sorted.Length / 2] : 0;

    private static (double Lowest, double Highest) RangeOf(double[] values)
    {
        (double lowest, double highest) = (values[0], values[0]);
        foreach (double value in values)
        {
            (lowest, highest) = (value < lowest ? value : lowest, value > highest ? value : highest);
        }

        return (lowest, highest);
    }

    /// <summary>A few thousand places, evenly spread.</summary>
    public static IEnumerable<int> Sample(int count) => Enumerable.Range(0, Math.Min(count, 4093)).Select(i => (int)((long)i * count / Math.Min(count, 4093)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ClippedAt(int index, int level) =>
        (_colours[3 * index] >= level ? Red : 0) | (_colours[3 * index + 1] >= level ? Green : 0) | (_colours[3 * index + 2] >= level ? Blue : 0);

    /// <summary>Whether luminance falls short where it is partly clipped, judged by how it follows the mix across unclipped edges.</summary>
    private bool LosesLight(double[] mix)
    {
        double[] luminance = _luminance;
        double noise = Median(Sample(mix.Length - 1).Select(i => Math.Abs(mix[i + 1] - mix[i])));
        (double lowest, double highest) = RangeOf(mix);
        double edge = Math.Max(LeastEdge * (highest - lowest), 8 * noise);
        (double mixRise, double luminanceRise) = (0, 0);
        (double Mix, double Luminance, int Count) clipped = default, rim = default;

        // Lossy coding leaves ripples on a clipped plateau.
        double level = (1 - LeastEdge) * _top;
        for (int i = 1, whole = (int)Math.Ceiling(level), set = ClippedAt(0, whole); i < mix.Length; i++)
        {
            int before = set;
            set = ClippedAt(i, whole);
            double step = mix[i] - mix[i - 1];
            if (set is not (0 or All))
            {
                clipped = (clipped.Mix + mix[i], clipped.Luminance + luminance[i], clipped.Count + 1);
            }

            if ((set == 0) != (before == 0) && i % _image.Width != 0)
            {
                int at = set == 0 ? i : i - 1;
                rim = (rim.Mix + mix[at], rim.Luminance + luminance[at], rim.Count + 1);
            }
            else if (set == 0 && Math.Abs(step) > edge && i % _image.Width != 0)
            {
                (mixRise, luminanceRise) = (mixRise + step * step, luminanceRise + step * (luminance[i] - luminance[i - 1]));
            }
        }

        // A mix that is itself clipped says only that light was lost, and not how much.
        (double darkest, double brightest) = RangeOf(luminance);
        double loss = luminanceRise / mixRise * (clipped.Mix / clipped.Count - rim.Mix / rim.Count) - (clipped.Luminance / clipped.Count - rim.Luminance / rim.Count);
        return mixRise == 0 ? noise > 0 : loss > LeastLoss * (brightest - darkest) || (clipped.Mix > level * clipped.Count && brightest < level);
    }

    private int Count(Func<int, bool> includes) => Enumerable.Range(0, All + 1).Where(includes).Sum(set => _counts[set]);

    private bool ClipTogether(int channels) => Count(set => (set & channels) is int clipped and not 0 && clipped != channels) < FewestClipped;

    /// <summary>Only against a dark ground is one channel the brightest all the way across an edge.</summary>
    private bool HasDarkGround() => Median(Sample(_luminance.Length).Select(i => ValueOf(Brightest, i))) < 0.15 * _top;

    /// <summary>The neighbours decide, since a pixel's own noise would make the ground seem brighter.</summary>
    private int BrightestAround(int index)
    {
        int last = _luminance.Length - 1;
        (int left, int right, int above, int below) = (Math.Max(0, index - 1), Math.Min(last, index + 1), Math.Max(0, index - _image.Width), Math.Min(last, index + _image.Width));
        int Sum(int channel) => _colours[3 * left + channel] + _colours[3 * right + channel] + _colours[3 * above + channel] + _colours[3 * below + channel];
        (int red, int green, int blue) = (Sum(0), Sum(1), Sum(2));
        return green >= Math.Max(red, blue) ? 1 : red >= blue ? 0 : 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ValueOf(int mix, int index)
    {
        if (mix == All)
        {
            return _luminance[index];
        }

        (double red, double green, double blue) = (_colours[3 * index], _colours[3 * index + 1], _colours[3 * index + 2]);
        return mix switch
        {
            Brightest => ClippedAt(index, _top) != 0 ? _top : _colours[3 * index + BrightestAround(index)],
            Red => red,
            Green => green,
            Blue => blue,
            Red | Green => green + (red - green) / 3,
            Green | Blue => green + (blue - green) / 6,
            _ => red + (blue - red) / 3,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MixRow(int mix, int start, Span<double> row)
    {
        for (int x = 0; x < row.Length; x++)
        {
            row[x] = ValueOf(mix, start + x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int mix, int start, int count, Span<double> blocks)
    {
        for (int x = 0; x < count; x++)
        {
            blocks[x / BlockSide] += ValueOf(mix, start + x);
        }
    }

    /// <summary>The differences between neighbouring blocks of pixels, as shares of the blocks' range.</summary>
    private double[] StepsOf(int mix)
    {
        (int across, int down) = (Math.Max(1, _image.Width / BlockSide), Math.Max(1, _image.Height / BlockSide));
        double[] blocks = new double[across * down];
        for (int y = 0; y < Math.Min(_image.Height, down * BlockSide); y++)
        {
            AddRow(mix, y * _image.Width, Math.Min(_image.Width, across * BlockSide), blocks.AsSpan(y / BlockSide * across, across));
        }

        (double lowest, double highest) = RangeOf(blocks);
        double range = Math.Max(1, highest - lowest);
        double[] steps = new double[2 * blocks.Length];
        for (int i = 0; i < blocks.Length; i++)
        {
            steps[2 * i] = i % across == 0 ? 0 : (blocks[i] - blocks[i - 1]) / range;
            steps[2 * i + 1] = i < across ? 0 : (blocks[i] - blocks[i - across]) / range;
        }

        return steps;
    }
}
