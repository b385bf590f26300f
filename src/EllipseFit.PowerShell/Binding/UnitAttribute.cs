using System.Management.Automation;
using EllipseFit.Geometry;

namespace EllipseFit.PowerShell.Binding;

/// <summary>A unit's own name, from any spelling of it, such as µm or microns. Put it beside a ValidateSet of the names.</summary>
internal sealed class UnitAttribute : ArgumentAttribute
{
    protected override object? Convert(object value, SessionState session) => LengthUnits.Recognize(value.ToString()) ?? value;
}
