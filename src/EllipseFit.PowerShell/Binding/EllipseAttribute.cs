using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Text;

namespace EllipseFit.PowerShell.Binding;

/// <summary>An <see cref="Ellipse"/> in pixels, from a fit, a hashtable, a CSV row or any object with the five columns.</summary>
internal sealed class EllipseAttribute : ArgumentAttribute
{
    /// <summary>Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public static Ellipse Read(object? value) => Values.Unwrap(value) switch
    {
        FitResult fit => EllipseRow.Check(fit.GetPixelEllipse()),
        Ellipse ellipse => EllipseRow.Check(ellipse),

        // Import-Csv in brackets gives a list, even of one row.
        _ when Values.AsList(value)?.Take(2).ToArray() is [var only] => Read(only),
        _ => EllipseRow.Read(Values.ToRow(value)),
    };

    protected override object? Convert(object value, SessionState session) => Values.OnlyRow(value) is { } row ? Read(row) : null;
}
