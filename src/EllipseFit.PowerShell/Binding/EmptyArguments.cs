using System.Management.Automation;
using System.Text.RegularExpressions;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Finds the options that were given and came to nothing, as when <c>Import-Csv</c> reads a file with no rows.</summary>
internal static partial class EmptyArguments
{
    // The options whose values are often another command's output, and which mean "none" when they are null.
    private static readonly string[] Watched = ["Camera", "Ellipse", "ExcludeMask", "InitialEllipse", "Mask", "Region", "Truth"];

    public static IEnumerable<string> Warnings(InvocationInfo invocation) => Watched
        .Where(name => invocation.BoundParameters.TryGetValue(name, out object? value) && IsEmpty(Values.Unwrap(value)) && !IsWrittenAsNull(name, invocation.Line))
        .Select(name => $"-{name} is empty, so the command goes on without it. If it comes from a file, that file has no values.");

    private static bool IsEmpty(object? value) => value is null || (value is Camera camera && camera == new Camera());

    // PowerShell passes no output as null, so only the command's text tells that none was meant.
    private static bool IsWrittenAsNull(string name, string? line) =>
        NullArgument().Matches(line ?? "").Any(match => name.StartsWith(match.Groups[1].Value, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(@"\s-(\w+)[:\s]+\$null\b", RegexOptions.IgnoreCase)]
    private static partial Regex NullArgument();
}
