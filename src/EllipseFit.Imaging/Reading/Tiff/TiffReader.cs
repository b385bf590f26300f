using EllipseFit.Imaging.Reading.Tiff.Descriptions;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>
/// The pages of a TIFF or BigTIFF. Directories are read here and not by LibTiff, which allocates what a header claims,
/// guesses at sizes that look wrong, and takes quadratic time over a long stack.
/// </summary>
internal static class TiffReader
{
    public static IEnumerable<Page> ReadPages(InputFile file)
    {
        TiffChain chain = new(file);
        TiffDirectory first = chain.ReadFirst();
        RefuseCameraRaw(file, first);
        TiffMetadata metadata = new(file, first);
        using TiffPixels pixels = new(file);
        ContiguousStack? stack = metadata.PlaneCount > 1 ? ContiguousStack.Find(file, first, metadata.PlaneCount) : null;
        bool isCut = false;
        bool? hasFullPage = IsThumbnail(first) ? null : true;
        int index = 0;
        for (TiffDirectory? next = first; next is TiffDirectory directory; next = chain.ReadAfter(directory))
        {
            int page = index++;
            isCut |= directory.IsCut;
            bool isThumbnail = IsThumbnail(directory) && (hasFullPage ??= HasFullPage(file));
            yield return new Page(channel => Decode(new TiffLayout(file, directory), page, 0, channel), metadata.PositionOf(page, directory), isThumbnail);
            if (stack is not null && stack.TakesOverAfter(directory, page))
            {
                for (; index < metadata.PlaneCount; index++)
                {
                    int plane = index;
                    long shift = stack.Locate(plane);
                    yield return new Page(channel => Decode(stack.Layout, plane, shift, channel), metadata.PositionOf(plane, null));
                }

                isCut |= directory.Next != 0;
                break;
            }
        }

        if (isCut || metadata.Damage is not null)
        {
            throw metadata.Damage ?? file.Truncated("its directories and metadata");
        }

        EllipseImage Decode(TiffLayout layout, int page, long shift, int? channel) =>
            metadata.Describe(pixels.Decode(layout, shift, channel), page, layout, channel);
    }

    /// <summary>A reduced copy of another page, or its transparency mask.</summary>
    private static bool IsThumbnail(TiffDirectory directory) => (directory.Hint(TiffField.NewSubfileType) & 0b101) != 0 || directory.Hint(TiffField.SubfileType) == 2;

    /// <summary>A thumbnail that was saved on its own is all that there is to fit.</summary>
    private static bool HasFullPage(InputFile file)
    {
        TiffChain chain = new(file);
        TiffDirectory? directory = chain.ReadFirst();
        while (directory is not null && IsThumbnail(directory))
        {
            directory = chain.ReadAfter(directory);
        }

        return directory is not null;
    }

    /// <summary>Most raw formats are TIFF files whose first page is a preview, which must not be taken for the picture.</summary>
    private static void RefuseCameraRaw(InputFile file, TiffDirectory first)
    {
        bool isPreview = first.Has(TiffField.Make) && first.Has(TiffField.SubDirectories) && first.Integer(TiffField.NewSubfileType, 0) == 1;
        if (isPreview || first.Has(TiffField.DngVersion) || (file.Holds(8, 3) && file.Read(8, 3, "its header") is [(byte)'C', (byte)'R', 2]))
        {
            throw file.Unsupported(ForeignFormats.Refusal("a camera raw file (DNG, CR2, NEF or the like)", ForeignFormats.RawHint));
        }
    }
}
