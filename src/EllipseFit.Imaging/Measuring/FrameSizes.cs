using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;

namespace EllipseFit.Imaging.Measuring;

/// <summary>Tells how large a result's frame is. A saved row does not say, so its file is read, once.</summary>
internal sealed class FrameSizes(FrameSource frames)
{
    private readonly Dictionary<string, UnitBox?> files = [];

    /// <summary>Null where the file is gone or cannot be read.</summary>
    public UnitBox? SizeOf(FrameAddress address)
    {
        if (address.Size is not null || address.Source is not string path)
        {
            return address.Size;
        }

        try
        {
            return files.TryGetValue(path, out UnitBox? size) ? size : files[path] = frames.Get(address) is var image ? new(image.Width, image.Height) : null;
        }
        catch (Exception error) when (error is ImageFileException or ArgumentException)
        {
            return files[path] = null;
        }
    }
}
