using System.Management.Automation;

namespace EllipseFit.PowerShell.Binding;

/// <summary>A board's spacing: one number, or one along its rows and one between them.</summary>
internal sealed class SpacingAttribute : NumberAttribute
{
    protected override object? Convert(object value, SessionState session) =>
        (Values.AsList(value) ?? [value]).Select(item => Read(item)!.Value).ToArray() is { Length: 1 or 2 } numbers
            ? numbers
            : throw new FormatException("Expected the distance between neighbours in a row, and perhaps that between rows.");
}
