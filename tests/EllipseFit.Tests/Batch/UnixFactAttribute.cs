namespace EllipseFit.Tests.Batch;

public sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "This needs the links, names or programs of Unix." : null;
}
