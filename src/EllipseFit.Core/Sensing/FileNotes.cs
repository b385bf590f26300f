namespace EllipseFit.Sensing;

/// <summary>What a reader noticed about a frame that is not about its values.</summary>
internal readonly record struct FileNotes
{
    /// <summary>EXIF's number, from 2 to 8, for the turn that would set the frame upright; otherwise 0.</summary>
    public int Orientation { get; init; }

    /// <summary>The frame has been set upright, so it must be turned again if it is read again.</summary>
    public bool IsTurned { get; init; }

    /// <summary>A reduced copy or a mask of another page, which nobody asked for by its number.</summary>
    public bool IsThumbnail { get; init; }

    /// <summary>What the user should be told about the file, in whole sentences.</summary>
    public string? Warning { get; init; }
}
