using System.Numerics;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Views;

/// <summary>
/// Luminance can hide the edge between two colours, but one channel always has 58% of its contrast. A single channel also
/// keeps the file's tone curve and clipping, as no difference of channels would. So the fit gets one where luminance loses edges.
/// </summary>
internal static class ColourEdges
{
    private const int BlockSide = 4;

    // An edge is a step between blocks of this many typical steps, and of this share of the greatest.
    private const float EdgeSteps = 5, LeastEdge = 0.2f;

    // A mix loses an edge if it keeps under this share of the best channel's contrast.
    private const float Lost = 0.2f;

    // Luminance has the least noise and no colour fringes, so it stays unless it loses this share of the edges, and twice what a channel does.
    private const double LeastLoss = 0.2;

    private static readonly Vector3 Luminance = new(0.299f, 0.587f, 0.114f);

    /// <summary>The image with the channel to fit, or null if luminance does as well.</summary>
    /// <param name="colours">Red, green and blue of each pixel.</param>
    public static EllipseImage? InOneChannel(EllipseImage image, ushort[] colours)
    {
        Vector3[] edges = EdgesOf(image, colours);
        double LossOf(Vector3 mix) => edges.Sum(edge => Math.Abs(Vector3.Dot(mix, edge)) < Lost * Greatest(edge) ? Greatest(edge) : 0.0);
        double loss = LossOf(Luminance);
        if (!(loss > LeastLoss * edges.Sum(edge => (double)Greatest(edge))))
        {
            return null;
        }

        Vector3[] channels = [Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ];
        int best = Enumerable.Range(0, 3).Where(channel => LossOf(channels[channel]) < loss / 2)
            .OrderByDescending(channel => edges.Sum(edge => Math.Sqrt(Math.Abs(edge[channel])))).FirstOrDefault(-1);
        if (best < 0)
        {
            return null;
        }

        PixelBuffer picked = new(PixelType.Word, image.Values.Length);
        Span<ushort> pixels = picked.As<ushort>();
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = colours[3 * i + best];
        }

        return image with { Fitted = new(picked, image.Storage) };
    }

    private static float Greatest(Vector3 step) => Math.Max(Math.Abs(step.X), Math.Max(Math.Abs(step.Y), Math.Abs(step.Z)));

    /// <summary>The steps in colour between neighbouring blocks that stand out from noise and shading.</summary>
    private static Vector3[] EdgesOf(EllipseImage image, ushort[] colours)
    {
        (int across, int down) = (image.Width / BlockSide, image.Height / BlockSide);
        Vector3[] blocks = new Vector3[across * down];
        for (int y = 0; y < down * BlockSide; y++)
        {
            Span<Vector3> row = blocks.AsSpan(y / BlockSide * across, across);
            for (int x = 0, at = 3 * y * image.Width; x < across * BlockSide; x++, at += 3)
            {
                row[x / BlockSide] += new Vector3(colours[at], colours[at + 1], colours[at + 2]);
            }
        }

        int count = 2 * blocks.Length;
        Vector3 Step(int index) => index / 2 is var i && index % 2 == 0 ? (i % across == 0 ? default : blocks[i] - blocks[i - 1]) : i < across ? default : blocks[i] - blocks[i - across];
        float[] sample = [.. ClippedColour.Sample(count).Select(index => Greatest(Step(index))).Order()];
        (float plain, float greatest, List<Vector3> steps) = (count == 0 ? 0 : EdgeSteps * sample[sample.Length / 2], 0, []);
        for (int index = 0; index < count; index++)
        {
            if (Step(index) is var step && Greatest(step) > plain)
            {
                steps.Add(step);
                greatest = Math.Max(greatest, Greatest(step));
            }
        }

        return [.. steps.Where(step => Greatest(step) > LeastEdge * greatest)];
    }
}
