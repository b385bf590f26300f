using System.Management.Automation;
using EllipseFit.Imaging.Text;

namespace EllipseFit.PowerShell.Binding;

/// <summary>
/// A finite number, which may arrive as text. Left to itself PowerShell reads "1,5" as 15 and an empty cell as 0; here
/// they are 1.5 and no value.
/// </summary>
internal class NumberAttribute : ArgumentAttribute
{
    public double Minimum { get; set; } = double.NegativeInfinity;

    public double Maximum { get; set; } = double.PositiveInfinity;

    /// <summary>A lower limit that is not itself allowed.</summary>
    public double Above { get; set; } = double.NegativeInfinity;

    /// <summary>Whether $null or empty text means "not given". Only for a nullable parameter, since PowerShell turns null into 0.</summary>
    public bool Optional { get; set; }

    protected override object? ConvertNull() => Read(null);

    protected override object? Convert(object value, SessionState session) => Read(value);

    protected double? Read(object? value)
    {
        if (Values.AsList(value) is { } list)
        {
            object?[] items = [.. list];
            return items.Length == 1
                ? Read(items[0])
                : throw new FormatException("Expected one number, not a list. On the command line, write a decimal point and not a comma.");
        }

        if (NumberText.Read(Values.Unwrap(value)) is not double number)
        {
            return Optional ? null : throw new FormatException("Expected a number, but the value is empty.");
        }

        FormattableString? rule =
            !double.IsFinite(number) ? $"a finite number"
            : number < Minimum ? $"{Minimum} or more"
            : number > Maximum ? $"{Maximum} or less"
            : number <= Above ? $"above {Above}"
            : (FormattableString?)null;
        return rule is null ? number : throw new FormatException(FormattableString.Invariant($"The value must be {rule}, not {number}."));
    }
}
