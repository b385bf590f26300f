using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Measuring;

/// <summary>Gets back the whole frame of a result: from the images or files that the user gave, from the result, or from its source.</summary>
internal sealed class FrameSource(IReadOnlyList<EllipseImage> images, IReadOnlyList<string> files, CancellationToken cancellation)
{
    private readonly object gate = new();
    private (FrameAddress Address, EllipseImage Image)? last;

    /// <summary>The files that the user gave, as paths or as images.</summary>
    public IEnumerable<string?> Sources => images.Select(image => image.Source).Concat(files);

    /// <summary>For saved rows, which do not say whether their frames were set upright.</summary>
    public bool Upright { get; init; }

    /// <summary>Whether there is anywhere to look.</summary>
    public bool MayHave(FrameAddress address) => images.Count + files.Count > 0 || address.Image is not null || address.Source is not null;

    /// <summary>Any thread may call it. The many fits of one frame read it once.</summary>
    /// <exception cref="ArgumentException">There is no such frame, or it has another size than the result's.</exception>
    /// <exception cref="ImageFileException">The file cannot be read.</exception>
    public EllipseImage Get(FrameAddress address)
    {
        lock (gate)
        {
            if (last?.Address != address)
            {
                EllipseImage image = Find(address);
                image = address.IsTurned ?? Upright ? Orientation.SetUpright(image) : image;
                last = address.Size is not { } size || size == new UnitBox(image.Width, image.Height)
                    ? (address, image)
                    : throw new ArgumentException(
                        $"The fit is of a {size.Width}×{size.Height} image, but '{image.Source ?? "the image given"}' is {image.Width}×{image.Height}.");
            }

            return last!.Value.Image;
        }
    }

    private static bool IsSameName(string? left, string? right) => NameOf(left) == NameOf(right);

    // A saved row may come from another operating system.
    private static string? NameOf(string? path) => path?[(path.LastIndexOfAny(['/', '\\']) + 1)..];

    /// <summary>A lone candidate needs no match; among several, the whole path or else the name must single one out.</summary>
    private static T Pick<T>(IReadOnlyList<T> candidates, Func<T, string?> source, FrameAddress address) =>
        candidates is [T only] ? only
        : candidates.Where(candidate => source(candidate) == address.Source).ToArray() is [T exact] ? exact
        : candidates.Where(candidate => IsSameName(source(candidate), address.Source)).ToArray() is [T named] ? named
        : throw new ArgumentException($"No single one of the images given is frame {address.Frame} of '{address.Source ?? "the fitted image"}'.");

    private EllipseImage Find(FrameAddress address)
    {
        if (images.Count > 0)
        {
            return Pick(images.Count == 1 ? images : [.. images.Where(image => image.Frame == address.Frame)], image => image.Source, address);
        }

        if (files.Count == 0 && address.Image is { } held)
        {
            return held;
        }

        string path = files.Count > 0 ? Pick(files, file => file, address) : address.Source
            ?? throw new ArgumentException("The row has no Source, and a saved result holds no pixels. Give its image with -Image.");
        return ImageFile.ReadFrames(path, [address.Frame], address.Channel, cancellation).First();
    }
}
