using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Lenses;

/// <summary>Reads a matrix or a vector as programs save one: a list, a list of rows, or OpenCV's and ROS's rows, cols and data.</summary>
internal static class NumberTable
{
    /// <summary>The finite numbers, row by row. Throws a <see cref="FormatException"/> if they are not as many as declared or wanted.</summary>
    public static double[] Read(Row parent, string name, int? count = null)
    {
        try
        {
            double[] numbers = Flatten(parent[name]);
            return numbers.Length == (count ?? numbers.Length) ? numbers : throw new FormatException($"It has {numbers.Length} numbers, where it needs {count}.");
        }
        catch (FormatException error)
        {
            throw new FormatException($"{name}: {error.Message}", error);
        }
    }

    private static double[] Flatten(object? value)
    {
        switch (value)
        {
            case Row matrix when matrix.Has("data"):
                double[] data = Flatten(matrix["data"]);
                (int? rows, int? columns) = (matrix.WholeNumber("rows"), matrix.WholeNumber("cols"));
                return rows is null || columns is null || (long)rows * columns == data.Length
                    ? data
                    : throw new FormatException($"It declares {rows} by {columns} numbers, and has {data.Length}.");
            case object?[] list:
                double[][] parts = Array.ConvertAll(list, Flatten);
                return Array.TrueForAll(parts, part => part.Length == parts[0].Length) ? [.. parts.SelectMany(part => part)] : throw new FormatException("Its rows differ in length.");
            case Row or null:
                throw new FormatException("A number is missing.");
            default:
                return NumberText.Read(value) is double number && double.IsFinite(number) ? [number] : throw new FormatException($"'{value}' is not a finite number.");
        }
    }
}
