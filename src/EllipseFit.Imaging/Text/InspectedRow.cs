using EllipseFit.Estimation;
using EllipseFit.Tolerances;

namespace EllipseFit.Imaging.Text;

/// <summary>Reads what a tolerance check needs from a result's row.</summary>
internal static class InspectedRow
{
    /// <param name="fault">What is wrong with the row itself. The fit then carries it as its problem, and cannot pass.</param>
    public static InspectedFit Read(Row row, IReadOnlyList<MeasuredColumn> columns, out string? fault)
    {
        InspectedFit fit = new() { Source = row[nameof(FitResult.Source)]?.ToString(), Unit = row.Text(nameof(FitResult.Unit)) };
        fault = null;
        try
        {
            fit = fit with
            {
                Frame = row.WholeNumber(nameof(FitResult.Frame)),
                Channel = row.WholeNumber(nameof(FitResult.Channel)),
                Id = row.WholeNumber(nameof(FitResult.Id)),
            };
            if (row.Text("ErrorId") is string id)
            {
                return fit with { Problem = $"{id}: {row.Text("ErrorMessage")}".TrimEnd(' ', ':') };
            }

            RequireColumns(row, columns);

            // A lens or a distribution makes no such promise, and is refused instead where it could not keep one.
            return fit with
            {
                IsUsable = row.Boolean(nameof(FitResult.IsUsable)) ?? !row.Has(nameof(FitResult.IsUsable)),
                HasSize = row.Boolean(nameof(FitResult.HasSize)) ?? false,
                Property = row.Text("Property"),
                Flags = row.Flags() ?? FitFlags.None,
                PixelWidth = row.Number(nameof(FitResult.PixelWidth)),
                PixelHeight = row.Number(nameof(FitResult.PixelHeight)),
                Numbers = columns.SelectMany(column => new[] { column.Name, column.ErrorName }).Distinct().ToDictionary(name => name, row.Number),
            };
        }
        catch (FormatException error)
        {
            return fit with { Problem = fault = error.Message };
        }
    }

    private static void RequireColumns(Row row, IReadOnlyList<MeasuredColumn> columns)
    {
        // Without its flags, a row cannot show that its sizes are free of a tone curve's bias.
        string[] verdicts = columns.Any(column => column.NeedsLinearLight) ? [nameof(FitResult.IsUsable), nameof(FitResult.Flags)]
            : columns.Any(column => column.IsOfFit) ? [nameof(FitResult.IsUsable)] : [];
        string[] missing = [.. columns.Select(column => column.Name).Where(name => !row.Has(name)), .. verdicts.Where(name => row[name] is null)];
        if (missing.Length > 0)
        {
            throw new FormatException($"The row has no {string.Join(", ", missing)}.{row.DelimiterHint()}");
        }
    }
}
