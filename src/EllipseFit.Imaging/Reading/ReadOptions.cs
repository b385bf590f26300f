namespace EllipseFit.Imaging.Reading;

/// <param name="Frames">The frames to keep, counting from 0, or null for all.</param>
/// <param name="Channel">The hyperstack channel or the colour sample to keep, or null.</param>
internal sealed record ReadOptions(IEnumerable<int>? Frames = null, int? Channel = null)
{
    /// <summary>Turns each frame as its file says that it should be shown.</summary>
    public bool Upright { get; init; }

    /// <summary>Passes over thumbnails, unless <see cref="Frames"/> names them.</summary>
    public bool SkipsThumbnails { get; init; }
}
