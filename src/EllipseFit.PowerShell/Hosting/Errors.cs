using EllipseFit.Detection.Boards;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Reading;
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
    public static readonly ErrorKind MixedUnits = new(nameof(MixedUnits), InvalidData);
    public static readonly ErrorKind InvalidCamera = new(nameof(InvalidCamera), InvalidData);

    // Paths and reading
    public static readonly ErrorKind FileNotFound = new(nameof(FileNotFound), ObjectNotFound);
    public static readonly ErrorKind NotAFile = new(nameof(NotAFile), InvalidArgument);
    public static readonly ErrorKind FileUnreadable = new(nameof(FileUnreadable), ReadError);
    public static readonly ErrorKind FileEmpty = new(nameof(FileEmpty), InvalidData);
    public static readonly ErrorKind UnsupportedFormat = new(nameof(UnsupportedFormat), InvalidData);
    public static readonly ErrorKind FileTruncated = new(nameof(FileTruncated), InvalidData);
    public static readonly ErrorKind FileCorrupt = new(nameof(FileCorrupt), InvalidData);
    public static readonly ErrorKind ImageTooLarge = new(nameof(ImageTooLarge), LimitsExceeded);
    public static readonly ErrorKind FrameNotFound = new(nameof(FrameNotFound), ObjectNotFound);
    public static readonly ErrorKind ChannelNotFound = new(nameof(ChannelNotFound), ObjectNotFound);

    // Writing
    public static readonly ErrorKind CannotStore = new(nameof(CannotStore), InvalidData);
    public static readonly ErrorKind FileExists = new(nameof(FileExists), ResourceExists);
    public static readonly ErrorKind WriteFailed = new(nameof(WriteFailed), WriteError);

    // Measuring a camera
    public static readonly ErrorKind TooFewFrames = new(nameof(TooFewFrames), InvalidData);
    public static readonly ErrorKind FrameMismatch = new(nameof(FrameMismatch), InvalidData);

    // Fitting
    public static readonly ErrorKind NoPixelSize = new(nameof(NoPixelSize), InvalidArgument);
    public static readonly ErrorKind BoardNotFound = new(nameof(BoardNotFound), ObjectNotFound);
    public static readonly ErrorKind FitFailed = new(nameof(FitFailed), InvalidOperation);

    // Distances and points
    public static readonly ErrorKind ParentNotFound = new(nameof(ParentNotFound), ObjectNotFound);
    public static readonly ErrorKind TooFewPoints = new(nameof(TooFewPoints), InvalidData);
    public static readonly ErrorKind PointsOnLine = new(nameof(PointsOnLine), InvalidData);

    // Lenses and planes
    public static readonly ErrorKind InvalidLens = new(nameof(InvalidLens), InvalidData);
    public static readonly ErrorKind TooFewViews = new(nameof(TooFewViews), InvalidData);
    public static readonly ErrorKind LensUndetermined = new(nameof(LensUndetermined), InvalidData);
    public static readonly ErrorKind BoardMismatch = new(nameof(BoardMismatch), InvalidData);
    public static readonly ErrorKind ImageSizeMismatch = new(nameof(ImageSizeMismatch), InvalidData);
    public static readonly ErrorKind NoPlane = new(nameof(NoPlane), InvalidData);
    public static readonly ErrorKind OffPlane = new(nameof(OffPlane), InvalidData);
    public static readonly ErrorKind InvalidReference = new(nameof(InvalidReference), InvalidData);

    // Batches
    public static readonly ErrorKind DestinationExists = new(nameof(DestinationExists), ResourceExists);
    public static readonly ErrorKind DestinationInUse = new(nameof(DestinationInUse), ResourceBusy);
    public static readonly ErrorKind SettingsChanged = new(nameof(SettingsChanged), InvalidOperation);
    public static readonly ErrorKind BatchStateUnreadable = new(nameof(BatchStateUnreadable), InvalidData);
    public static readonly ErrorKind BatchNotFound = new(nameof(BatchNotFound), ObjectNotFound);
    public static readonly ErrorKind BatchIncomplete = new(nameof(BatchIncomplete), InvalidResult);
    public static readonly ErrorKind FileChanged = new(nameof(FileChanged), ResourceBusy);
    public static readonly ErrorKind FolderUnreadable = new(nameof(FolderUnreadable), ReadError);
    public static readonly ErrorKind SlurmNotFound = new(nameof(SlurmNotFound), NotInstalled);
    public static readonly ErrorKind SlurmFailed = new(nameof(SlurmFailed), ResourceUnavailable);

    /// <summary>The kind with this id, for the ids that a batch keeps as text.</summary>
    public static ErrorKind Named(string id) => typeof(Errors).GetField(id)?.GetValue(null) as ErrorKind ?? new(id, NotSpecified);

    /// <summary>The kind of a failure to read a file.</summary>
    public static ErrorKind Of(ImageFileException error) => error.Problem switch
    {
        ImageFileProblem.NotFound => FileNotFound,
        ImageFileProblem.Empty => FileEmpty,
        ImageFileProblem.UnsupportedFormat => UnsupportedFormat,
        ImageFileProblem.Truncated => FileTruncated,
        ImageFileProblem.Corrupt => FileCorrupt,
        ImageFileProblem.TooLarge => ImageTooLarge,
        ImageFileProblem.FrameNotFound => FrameNotFound,
        ImageFileProblem.ChannelNotFound => ChannelNotFound,
        _ => FileUnreadable,
    };

    /// <summary>The kind of a failure to fit an image.</summary>
    public static ErrorKind OfFit(Exception error) => error switch
    {
        BoardNotFoundException => BoardNotFound,
        NoPixelSizeException => NoPixelSize,
        ArgumentException => InvalidOption,
        OutOfMemoryException => ImageTooLarge,
        _ => FitFailed,
    };
}
