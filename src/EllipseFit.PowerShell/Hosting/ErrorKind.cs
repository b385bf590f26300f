using System.Management.Automation;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>An error's id and category. <see cref="Errors"/> lists them all.</summary>
internal sealed record ErrorKind(string Id, ErrorCategory Category)
{
    public ErrorRecord ToRecord(string message, object? target, Exception? cause = null) => ToRecord(
        Category switch
        {
            ErrorCategory.ObjectNotFound => new ItemNotFoundException(message, cause),
            ErrorCategory.InvalidArgument or ErrorCategory.InvalidType => new ArgumentException(message, cause),
            ErrorCategory.InvalidData => new InvalidDataException(message, cause),
            ErrorCategory.ReadError or ErrorCategory.WriteError or ErrorCategory.ResourceExists => new IOException(message, cause),
            _ => (Exception)new InvalidOperationException(message, cause),
        },
        target);

    public ErrorRecord ToRecord(Exception cause, object? target) => new(cause, Id, Category, target);
}
