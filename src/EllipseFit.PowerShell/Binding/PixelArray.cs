using EllipseFit.Imaging.Text;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Makes an image of an array of numbers. What is wrong with one throws a FormatException or an ArgumentException.</summary>
internal static class PixelArray
{
    /// <summary>Whether a value is a 2-D array, or a list of rows.</summary>
    public static bool HasRows(object? value) =>
        Values.Unwrap(value) is Array { Rank: > 1 } || Values.AsList(Values.AsList(value)?.FirstOrDefault()) is not null;

    /// <param name="width">Needed for a flat array, and checked against any other.</param>
    public static EllipseImage ToImage(object? value, int? width, CancellationToken cancellation = default)
    {
        IEnumerable<object?> items = Values.AsList(value) ?? [value];
        if (Values.Unwrap(value) is Array { Rank: > 1 } grid)
        {
            return grid.Rank == 2
                ? FromFlat(items, grid.Length, Agree(grid.GetLength(1), width), cancellation)
                : throw new FormatException($"An image has two dimensions, and the array has {grid.Rank}.");
        }

        if (!HasRows(value))
        {
            return width is int columns
                ? FromFlat(items, Count(value), columns, cancellation)
                : throw new FormatException("A flat list of numbers needs -Width. To pipe a 2-D array whole, put a comma before it.");
        }

        object?[] rows = [.. items];
        int[] lengths = Array.ConvertAll(rows, Count);
        int ragged = Array.FindIndex(lengths, length => length != lengths[0]);
        return ragged < 0
            ? FromFlat(rows.SelectMany(row => Values.AsList(row) ?? [row]), (long)lengths[0] * rows.Length, Agree(lengths[0], width), cancellation)
            : throw new FormatException($"Row {ragged} has {lengths[ragged]} values, and row 0 has {lengths[0]}.");
    }

    /// <summary>How many values a list has; 1 for a value on its own.</summary>
    public static int Count(object? value) => (Values.Unwrap(value) as Array)?.Length ?? Values.AsList(value)?.Count() ?? 1;

    private static int Agree(int found, int? width) =>
        found == (width ?? found) ? found : throw new FormatException($"The rows have {found} values, but -Width is {width}.");

    private static EllipseImage FromFlat(IEnumerable<object?> values, long count, int width, CancellationToken cancellation)
    {
        if (count == 0 || count % width != 0)
        {
            throw new FormatException(count == 0 ? "The array is empty." : $"{count} values do not fill rows of {width}.");
        }

        EllipseImage.CheckSize(width, count / width);
        double[] pixels = new double[count];
        int at = 0;
        try
        {
            foreach (object? value in values)
            {
                cancellation.ThrowIfCancellationRequested();

                // A fit leaves NaN pixels out, which is what an empty cell deserves.
                pixels[at] = Values.Unwrap(value) is bool flag ? (flag ? 1 : 0) : NumberText.Read(Values.Unwrap(value)) ?? double.NaN;
                at++;
            }
        }
        catch (FormatException error)
        {
            throw new FormatException($"Row {at / width}, column {at % width}: {error.Message}", error);
        }

        return new EllipseImage(PixelWriter.Narrow(pixels), width, (int)(count / width));
    }
}
