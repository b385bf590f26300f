namespace EllipseFit.Sensing.PhotonTransfer;

/// <param name="Camera">Whatever the frames do not establish is left null.</param>
internal sealed record CameraMeasurement(Camera Camera, IReadOnlyList<CameraProblem> Problems);

internal sealed record CameraProblem(CameraProblemKind Kind, string Message)
{
    public static CameraProblem Of(CameraProblemKind kind, FormattableString message) => new(kind, FormattableString.Invariant(message));
}

internal enum CameraProblemKind
{
    Moved,
    Flickered,
    NarrowRange,

    /// <summary>The noise does not grow with brightness as that of photons does.</summary>
    NonLinear,

    RepeatedFrames,
    ClippedDark,
}
