using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Reading;

internal static class TestFiles
{
    public static List<EllipseImage> Read(byte[] content, int[]? frames = null, int? channel = null) =>
        [.. ImageFile.Read("test.bin", content, new(frames, channel))];

    public static (List<EllipseImage> Frames, ImageFileException? Error) ReadUntilError(byte[] content, int[]? frames = null, int? channel = null)
    {
        List<EllipseImage> images = [];
        try
        {
            foreach (EllipseImage image in ImageFile.Read("test.bin", content, new(frames, channel)))
            {
                images.Add(image);
            }

            return (images, null);
        }
        catch (ImageFileException error)
        {
            return (images, error);
        }
    }

    public static void AssertRefused(byte[] content, ImageFileProblem problem, string cause, int[]? frames = null, int? channel = null)
    {
        ImageFileException error = Assert.Throws<ImageFileException>(() => Read(content, frames, channel));
        Assert.Contains(cause, error.Message);
        Assert.Contains("test.bin", error.Message);
        Assert.Equal(problem, error.Problem);
    }
}
