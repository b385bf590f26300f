namespace EllipseFit.Batch;

/// <summary>Why a file or one of its frames has no fit.</summary>
/// <param name="IsTransient">Whether trying again may help, though the file stays as it is.</param>
internal sealed record RowError(string Id, string Message, bool IsTransient = false)
{
    public const string FileChanged = "FileChanged";
    public const string FitFailed = "FitFailed";
    public const string FolderUnreadable = "FolderUnreadable";
    public const string NotFitted = "NotFitted";
}
