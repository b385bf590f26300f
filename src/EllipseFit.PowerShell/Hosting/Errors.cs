using static System.Management.Automation.ErrorCategory;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>Every error id. Scripts match on them, so an id never changes.</summary>
internal static class Errors
{
    // Arguments and piped objects
    public static readonly ErrorKind InvalidOption = new(nameof(InvalidOption), InvalidArgument);
    public static readonly ErrorKind MissingInput = new(nameof(MissingInput), InvalidArgument);
    public static readonly ErrorKind InvalidInput = new(nameof(InvalidInput), InvalidType);
    public static readonly ErrorKind InvalidRow = new(nameof(InvalidRow), InvalidData);
    public static readonly ErrorKind InvalidCamera = new(nameof(InvalidCamera), InvalidData);

    // Paths and reading
    public static readonly ErrorKind FileNotFound = new(nameof(FileNotFound), ObjectNotFound);
    public static readonly ErrorKind NotAFile = new(nameof(NotAFile), InvalidArgument);

    // Writing
    public static readonly ErrorKind FileExists = new(nameof(FileExists), ResourceExists);
    public static readonly ErrorKind WriteFailed = new(nameof(WriteFailed), WriteError);

    // Fitting
    public static readonly ErrorKind NoPixelSize = new(nameof(NoPixelSize), InvalidArgument);
    public static readonly ErrorKind BoardNotFound = new(nameof(BoardNotFound), ObjectNotFound);
}
