namespace EllipseFit.Imaging.Plots;

/// <summary>Measured values as pictures and reports print them.</summary>
internal static class Quantity
{
    public static string UnitName(string unit) => unit == "um" ? "µm" : unit;

    /// <summary>Rounded to two digits of the error.</summary>
    public static string WithError(double value, double error)
    {
        if (!(error > 0 && double.IsFinite(error)))
        {
            return FormattableString.Invariant($"{value:G4}");
        }

        int decimals = 1 - (int)Math.Floor(Math.Log10(error));
        return $"{Axis.Format(value, decimals)} ± {Axis.Format(error, decimals)}";
    }
}
