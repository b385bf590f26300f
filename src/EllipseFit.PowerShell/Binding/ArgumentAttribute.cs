using System.Management.Automation;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Converts an argument, and turns the reason why it cannot into a binding error.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal abstract class ArgumentAttribute : ArgumentTransformationAttribute
{
    public sealed override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        try
        {
            return Values.Unwrap(inputData) is null ? ConvertNull() : Convert(inputData!, engineIntrinsics.SessionState);
        }
        catch (Exception error) when (error is FormatException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new ArgumentTransformationMetadataException(error.Message, error);
        }
    }

    protected virtual object? ConvertNull() => null;

    protected abstract object? Convert(object value, SessionState session);
}
