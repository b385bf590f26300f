using System.Management.Automation;

namespace EllipseFit.PowerShell.Binding;

/// <summary>An <c>int[]</c>, given as a list or as the one text "1,2,3" that <c>pwsh -File</c> makes of it.</summary>
internal class WholeNumbersAttribute : WholeNumberAttribute
{
    protected override object? ConvertNull() => null;

    protected override object? Convert(object value, SessionState session) => ReadList(value);

    protected int[] ReadList(object value)
    {
        IEnumerable<object?> items = Values.Unwrap(value) is string text
            ? text.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries)
            : Values.AsList(value) ?? [value];
        int[] numbers = [.. items.Select(item => ReadWhole(item)!.Value)];
        return numbers.Length > 0 ? numbers : throw new FormatException("The list is empty.");
    }
}
