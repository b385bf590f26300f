using System.Management.Automation;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Two numbers, along x and along y. One number alone lies along x.</summary>
internal sealed class PairAttribute : NumberAttribute
{
    protected override object? ConvertNull() => null;

    protected override object? Convert(object value, SessionState session) => (Values.AsList(value) ?? [value]).Select(item => Read(item)!.Value).ToArray() switch
    {
        [double x] => [x, 0],
        [_, _] and double[] pair => pair,
        _ => throw new FormatException("Expected two numbers: along x, and along y."),
    };
}
