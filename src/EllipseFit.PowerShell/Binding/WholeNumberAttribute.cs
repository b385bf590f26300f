using System.Management.Automation;

namespace EllipseFit.PowerShell.Binding;

/// <summary>An <c>int</c> that refuses a fraction, where PowerShell would round it.</summary>
internal class WholeNumberAttribute : NumberAttribute
{
    public WholeNumberAttribute() => (Minimum, Maximum) = (int.MinValue, int.MaxValue);

    protected override object? Convert(object value, SessionState session) => ReadWhole(value);

    protected int? ReadWhole(object? value) => Read(value) switch
    {
        null => null,
        double number when double.IsInteger(number) => (int)number,
        double number => throw new FormatException(FormattableString.Invariant($"The value must be a whole number, not {number}.")),
    };
}
