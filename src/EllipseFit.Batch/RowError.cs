namespace EllipseFit.Batch;

/// <summary>Why a file or one of its frames has no fit.</summary>
/// <param name="IsTransient">Whether trying again may help, though the file stays as it is.</param>
internal sealed record RowError(string Id, string Message, bool IsTransient = false)
{
    public const string FileChanged = "FileChanged";
    public const string FileNotFound = "FileNotFound";
    public const string FitFailed = "FitFailed";
    public const string FolderUnreadable = "FolderUnreadable";
    public const string NotFitted = "NotFitted";

    /// <summary>Such a failure is transient too, and may pass as soon as no other frame is being fitted.</summary>
    public bool RanOutOfMemory { get; init; }

    public static RowError Vanished(string path) => new(FileNotFound, $"'{path}' was deleted or moved after it was listed, before it could be fitted.", IsTransient: true);
}
