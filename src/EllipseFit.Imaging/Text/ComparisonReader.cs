using EllipseFit.Baselines;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Text;

/// <summary>Reads back a saved row of a comparison or an experiment.</summary>
internal static class ComparisonReader
{
    /// <summary>Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public static Comparison Read(Row row)
    {
        bool succeeded = row.Boolean("Succeeded") ?? throw new FormatException("There is no value for Succeeded.");
        Ellipse ellipse = succeeded ? EllipseRow.Read(row) : Outline.Undefined.ToEllipse();
        double[] size = row.Numbers("ImageWidth", "ImageHeight");
        if (!(size[0] >= 1 && size[1] >= 1 && size[0] * size[1] <= EllipseImage.MaximumPixels))
        {
            throw new FormatException("ImageWidth and ImageHeight are not the size of an image.");
        }

        return new(Name<Estimator>(row, "Estimator"), succeeded, ellipse, succeeded ? ReadTruth(row, ellipse) : null, new UnitBox((int)size[0], (int)size[1]))
        {
            Source = row.Text("Source"),
            Frame = row.WholeNumber("Frame") ?? 0,
            Channel = row.WholeNumber("Channel"),
        };
    }

    /// <summary>By its name, or as the number that JSON and remoting make of it.</summary>
    private static T Name<T>(Row row, string column)
        where T : struct, Enum => Enum.TryParse(row.Text(column), ignoreCase: true, out T value) && Enum.IsDefined(value)
            ? value
            : throw new FormatException($"{column}: '{row.Text(column)}' is not one of {string.Join(", ", Enum.GetNames<T>())}.");

    private static Ellipse? ReadTruth(Row row, Ellipse ellipse)
    {
        string[] columns = [.. Comparison.Parameters.Select(name => name + "Deviation")];
        if (columns.All(column => row[column] is null))
        {
            return null;
        }

        // A true circle has no deviation of its angle.
        double[] truth = [.. row.Numbers(columns[..4]).Select((deviation, i) => Comparison.Parameter(ellipse, i) - deviation)];
        return EllipseRow.Check(row.Number(columns[4]) is double turn and not double.NaN
            ? new Ellipse(truth[0], truth[1], truth[2], truth[3], ellipse.AngleDegrees - turn)
            : new Ellipse(truth[0], truth[1], truth[2], truth[2], 0));
    }
}
