namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>Follows the links from one directory to the next in constant memory, and gives none twice.</summary>
internal sealed class TiffChain
{
    private readonly InputFile _file;
    private readonly bool _isBigEndian;
    private readonly bool _isBig;
    private readonly long _first;
    private long _count;
    private long? _distinctCount;

    public TiffChain(InputFile file)
    {
        ReadOnlySpan<byte> header = file.Read(0, 8, "its header");
        (_file, _isBigEndian, _isBig) = (file, header[0] == 'M', header[2] == '+' || header[3] == '+');
        _first = (long)SampleType.ReadUnsigned(_isBig ? file.Read(8, 8, "its header") : header[4..], _isBigEndian);
    }

    /// <summary>Writers set the first link last, so a file without one was never finished.</summary>
    public TiffDirectory ReadFirst() => _first == 0 ? throw _file.Truncated("its first page") : Read(_first);

    /// <summary>Null after the last.</summary>
    public TiffDirectory? ReadAfter(TiffDirectory directory)
    {
        if (directory.Next == 0)
        {
            return null;
        }

        // Only a link that points backwards can close a loop.
        if (directory.Next <= directory.Offset)
        {
            _distinctCount ??= CountUntilRepeat();
        }

        return ++_count >= _distinctCount ? throw _file.Corrupt($"its pages form a loop after frame {_count - 1}") : Read(directory.Next);
    }

    private TiffDirectory Read(long offset) => new(_file, offset, _isBigEndian, _isBig);

    /// <summary>Floyd's cycle detection. The end of the chain counts as a loop at 0.</summary>
    private long CountUntilRepeat()
    {
        (long slow, long fast) = (Follow(_first), Follow(Follow(_first)));
        while (slow != fast && fast != 0)
        {
            (slow, fast) = (Follow(slow), Follow(Follow(fast)));
        }

        if (fast == 0)
        {
            return long.MaxValue;
        }

        long count = 1;
        for (slow = _first; slow != fast; count++)
        {
            (slow, fast) = (Follow(slow), Follow(fast));
        }

        for (fast = Follow(slow); fast != slow; count++)
        {
            fast = Follow(fast);
        }

        return count;
    }

    private long Follow(long offset)
    {
        try
        {
            return offset == 0 ? 0 : Read(offset).Next;
        }
        catch (ImageFileException)
        {
            // The damage is reported when the pages before it have been delivered.
            return 0;
        }
    }
}
