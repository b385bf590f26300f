using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Tolerances;

namespace EllipseFit.PowerShell.Binding;

/// <summary>The fit behind each live verdict, so that a report can draw it. It is kept aside, since a verdict's properties are its columns.</summary>
internal static class JudgedFits
{
    private static readonly ConditionalWeakTable<ToleranceResult, FitResult> Fits = [];

    public static void Note(ToleranceResult verdict, FitResult fit) => Fits.AddOrUpdate(verdict, fit);

    public static FitResult? Of(object? item) => item is ToleranceResult verdict && Fits.TryGetValue(verdict, out FitResult? fit) ? fit : null;
}
