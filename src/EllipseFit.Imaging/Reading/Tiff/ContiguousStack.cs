namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>
/// Planes that follow the first page's pixels without a gap. ImageJ and tifffile put the other directories after them
/// all, or in a large stack write none, so this is how to find the planes when those are absent or cut off.
/// </summary>
internal sealed class ContiguousStack(InputFile file, TiffLayout layout, long planeBytes, long planeCount)
{
    private bool _isRefuted;

    public TiffLayout Layout => layout;

    private long Start => layout.Offsets[0];

    private double End => Start + (double)planeBytes * planeCount;

    /// <summary>Null where the first page cannot start such a stack.</summary>
    public static ContiguousStack? Find(InputFile file, TiffDirectory first, long planeCount)
    {
        TiffLayout layout = new(file, first);
        ContiguousStack? stack = layout.ContiguousBytes() is long bytes ? new(file, layout, bytes, planeCount) : null;

        // A program that saves one page of a stack may keep the description, but its directory then lies where planes would.
        return stack is not null && stack.IsOutside(first.Offset) && stack.IsOutside(first.Next) ? stack : null;
    }

    /// <summary>True if the directories end here and the remaining planes are to be found without them.</summary>
    public bool TakesOverAfter(TiffDirectory directory, int page)
    {
        _isRefuted |= directory.Integer(TiffField.StripOffsets, 0) != Start + (double)page * planeBytes;
        return !_isRefuted && (directory.Next == 0 ? page == 0 : directory.Next >= End && !IsReadable(directory));
    }

    /// <summary>How far a plane lies beyond the first.</summary>
    public long Locate(int plane)
    {
        file.Require(Start, (plane + 1.0) * planeBytes, $"frame {plane} of {planeCount}");
        return plane * planeBytes;
    }

    private bool IsOutside(long offset) => offset < Start || offset >= End;

    private static bool IsReadable(TiffDirectory previous)
    {
        try
        {
            return !previous.At(previous.Next).IsCut;
        }
        catch (ImageFileException error) when (error.Problem == ImageFileProblem.Truncated)
        {
            return false;
        }
    }
}
