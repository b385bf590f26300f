using System.ComponentModel;
using System.Management.Automation;
using EllipseFit.Uncertainty;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Lets a region's Covers take an ellipse in any form that a parameter would. It is public only because PowerShell calls it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RegionMethods
{
    private static readonly PSCodeMethod CoversMethod = new(nameof(Covers), typeof(RegionMethods).GetMethod(nameof(Covers)));

    public static bool Covers(PSObject region, object ellipse)
    {
        ArgumentNullException.ThrowIfNull(region);
        return ((ConfidenceRegion)region.BaseObject).Covers(EllipseAttribute.Read(ellipse));
    }

    internal static PSObject Attach(ConfidenceRegion region)
    {
        PSObject wrapper = PSObject.AsPSObject(region);
        wrapper.Methods.Add(CoversMethod);
        return wrapper;
    }
}
