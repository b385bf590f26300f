using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Reading;

public class FrameBuilderTests
{
    private const int Width = 300, Height = 12;

    [Theory]
    [InlineData(1, null, 0, 1)]
    [InlineData(2, null, 0, 1)]
    [InlineData(3, 2, 0, 1)]
    [InlineData(4, null, Width * Height, 1)]
    [InlineData(3, null, 0, 8)]
    [InlineData(4, null, 5 * Width + 270, 8)]
    public void Bytes_give_what_their_doubles_do(int samples, int? channel, int greyPixels, int bytesKept)
    {
        byte[] bytes = new byte[Width * Height * samples];
        new Random(1).NextBytes(bytes);
        for (int at = 0; at < greyPixels * samples; at += samples)
        {
            bytes[at + 1] = bytes[at + 2] = bytes[at];
        }

        using InputFile file = new("a", new MemoryStream(), CancellationToken.None);
        EllipseImage Build(Action<FrameBuilder, int, byte[]> fill)
        {
            FrameBuilder frame = new(file, Width, Height, samples, isColour: samples >= 3, channel) { Opaque = samples % 2 == 0 ? 255 : null };
            foreach ((int y, byte[] row) in bytes.Chunk(Width * samples).Index())
            {
                fill(frame, y, row);
            }

            return frame.Build(new SampleStorage(0, 255));
        }

        EllipseImage fast = Build((frame, y, row) => frame.Fill(y, new SampleType(SampleKind.Unsigned, 8), row));
        EllipseImage plain = Build((frame, y, row) => frame.Fill(0, y, Array.ConvertAll(row, value => (double)value)));
        Assert.Equal((bytesKept, bytesKept), ((int)fast.Values.Type, (int)plain.Values.Type));
        Assert.Equal(plain.GetPixels(), fast.GetPixels());
        Assert.Equal(plain.ToFit().GetPixels(), fast.ToFit().GetPixels());
        Assert.Equal(plain.ToFit().PartlyClipped, fast.ToFit().PartlyClipped);
    }
}
