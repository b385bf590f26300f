using EllipseFit.Imaging.Text;

namespace EllipseFit.Tests.Support;

internal static class FitRows
{
    /// <summary>A result's columns as a cmdlet sees them, and any that a script added.</summary>
    public static Row Of(object result, params (string Name, object? Value)[] added) =>
        new(result.GetType().GetProperties().Select(property => (property.Name, property.GetValue(result))).Concat(added));
}
