using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using EllipseFit.Calibration;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Text;
using EllipseFit.Imaging.Writing;
using EllipseFit.Numerics;

namespace EllipseFit.Imaging.Lenses;

/// <summary>Our own lens file: a version, the columns under their names, and then what no column holds.</summary>
internal static partial class LensJson
{
    private const int Version = 1;
    private const string Plane = "Plane", Rotation = "Rotation", Translation = "Translation", Covariance = "Covariance", Covered = "CoveredArea";

    public static bool Holds(Row row) => row.Has(nameof(LensCalibration.FocalLengthX)) || row.Has(nameof(LensCalibration.PrincipalPointX));

    public static string ToText(LensCalibration lens)
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter json = new(bytes, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteNumber(nameof(Version), Version);
            json.WriteString(nameof(lens.Model), lens.Model.ToString());
            json.WriteIfKnown(nameof(lens.Width), lens.Width);
            json.WriteIfKnown(nameof(lens.Height), lens.Height);
            foreach (int term in LensTerms.Of(lens.Model))
            {
                WriteMeasured(json, LensTerms.Names[term], lens.ValueOf(term), lens.ErrorOf(term));
            }

            WriteMeasured(json, nameof(lens.DotDiameter), lens.DotDiameter, lens.DotDiameterError);
            json.WriteIfKnown(nameof(lens.RmsError), lens.RmsError);
            json.WriteIfKnown(nameof(lens.ViewCount), lens.ViewCount);
            json.WriteIfKnown(nameof(lens.DotCount), lens.DotCount);
            WriteMeasured(json, nameof(lens.RowSpacing), lens.RowSpacing, lens.RowSpacingError);
            if (lens.Unit is not null)
            {
                json.WriteString(nameof(lens.Unit), lens.Unit);
            }

            if (lens.Plane is Pose plane)
            {
                json.WriteStartObject(Plane);
                WriteList(json, Rotation, plane.RotationVector.ToArray());
                WriteList(json, Translation, plane.Origin.ToArray());
                json.WriteEndObject();
            }

            WriteTable(json, Covariance, lens.HasErrors || lens.HasPlane ? FlatMatrix.ToRows(lens.Covariance, lens.CovarianceSize) : []);
            WriteTable(json, Covered, [.. lens.Covered?.Corners.Select(corner => new[] { corner.X, corner.Y }) ?? []]);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray()).ReplaceLineEndings("\n") + "\n";
    }

    /// <summary>Also reads a lens's columns alone, as a CSV row or a hashtable has them.</summary>
    public static LensCalibration Read(Row row)
    {
        if (row.Number(nameof(Version)) > Version)
        {
            throw new FormatException($"A newer EllipseFit wrote it (format {row.Text(nameof(Version))}, where this one reads up to {Version}). Update the module.");
        }

        if (row.Names.FirstOrDefault(name => TermName().IsMatch(name) && !LensTerms.Names.Any(term => Row.IsSameName(term, name)) && row[name] is not (null or 0.0 or 0 or "0")) is string lacked)
        {
            throw new FormatException($"'{lacked}' is not 0, and EllipseFit's lenses lack it. Their terms are {string.Join(", ", LensTerms.Names)}.");
        }

        LensModel model = row.Text(nameof(LensCalibration.Model)) switch
        {
            null => LensModel.Brown,
            string name when Enum.TryParse(name, ignoreCase: true, out LensModel named) && Enum.IsDefined(named) => named,
            string name => throw new FormatException($"Model: '{name}' is neither Brown nor Fisheye."),
        };

        // Only a lens that someone typed may leave out the terms that are 0.
        _ = row.Numbers([.. LensTerms.Of(model).Where(term => term < LensTerms.K1 || row.Has(nameof(Version))).Select(term => LensTerms.Names[term])]);
        double[] terms = [.. LensTerms.Names.Select(name => row.Number(name) ?? 0)];
        for (int term = 0; term < terms.Length; term++)
        {
            if (!double.IsFinite(terms[term]) || (terms[term] != 0 && !LensTerms.Of(model).Contains(term)))
            {
                throw new FormatException(double.IsFinite(terms[term]) ? $"{LensTerms.Names[term]} is not 0, and a {model} lens has no such term." : $"{LensTerms.Names[term]} is not finite.");
            }
        }

        double?[] errors = [.. LensTerms.Names.Select(name => row.Number(name + "Error"))];
        LensCalibration lens = new(new(model, terms), row.WholeNumber(nameof(LensCalibration.Width)), row.WholeNumber(nameof(LensCalibration.Height)))
        {
            HasErrors = Array.Exists(errors, error => error is not null),
            Plane = ReadPlane(row),
            Unit = row.Text(nameof(LensCalibration.Unit)) is string unit ? LengthUnits.Recognize(unit) is string known and not LengthUnits.Pixel
                ? known : throw new FormatException($"Unit: '{unit}' is not nm, um, mm or m.") : null,
            Dot = ReadMeasured(row, nameof(LensCalibration.DotDiameter)),
            Rows = ReadMeasured(row, nameof(LensCalibration.RowSpacing)),
            RmsError = row.Number(nameof(LensCalibration.RmsError)),
            ViewCount = row.WholeNumber(nameof(LensCalibration.ViewCount)),
            DotCount = row.WholeNumber(nameof(LensCalibration.DotCount)),
            Covered = row[Covered] is null ? null : NumberTable.Read(row, Covered) is { Length: >= 6 } corners && corners.Length % 2 == 0
                ? new(corners.Chunk(2).Select(corner => (corner[0], corner[1])))
                : throw new FormatException($"{Covered} must list three or more corners, each as x and y."),
        };
        return lens.HasPlane && lens.Unit is null ? throw new FormatException("It has a Plane, but no Unit.") : lens with { Covariance = ReadCovariance(row, lens, errors) };
    }

    private static Pose? ReadPlane(Row row) => row[Plane] switch
    {
        null => null,
        Row plane => Pose.From(Point3.From(NumberTable.Read(plane, Rotation, 3)), Point3.From(NumberTable.Read(plane, Translation, 3))),
        _ => throw new FormatException($"{Plane} must hold a {Rotation} and a {Translation}."),
    };

    private static double[] ReadCovariance(Row row, LensCalibration lens, double?[] errors)
    {
        int size = lens.CovarianceSize;
        double[] matrix = row[Covariance] is null && !lens.HasPlane
            ? [.. Enumerable.Range(0, size * size).Select(i => i % (size + 1) == 0 ? Math.Pow(errors[i / size] ?? 0, 2) : 0)]
            : NumberTable.Read(row, Covariance, size * size);

        // Rounding may leave a nearly singular matrix a little short of positive, which the ridge allows for.
        double[] factor = [.. matrix.Select((value, i) => i % (size + 1) == 0 ? value * (1 + 1e-4) + 1e-200 : value)];
        return Cholesky.Factor(factor, size) && matrix.Select((value, i) => (value, Mirror: matrix[i % size * size + i / size])).All(pair => Math.Abs(pair.value - pair.Mirror) <= 1e-6 * Math.Abs(pair.value))
            ? matrix
            : throw new FormatException("Its errors are not finite, or its Covariance is not symmetric and positive.");
    }

    private static Measured? ReadMeasured(Row row, string name) => row.Number(name) is double value ? new(value, row.Number(name + "Error") ?? 0) : null;

    private static void WriteMeasured(Utf8JsonWriter json, string name, double? value, double? error)
    {
        json.WriteIfKnown(name, value);
        json.WriteIfKnown(name + "Error", error);
    }

    private static void WriteList(Utf8JsonWriter json, string name, double[] numbers)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(OpenCvLens.List(numbers));
    }

    /// <summary>A row to a line. An empty table is left out.</summary>
    private static void WriteTable(Utf8JsonWriter json, string name, double[][] rows)
    {
        if (rows.Length > 0)
        {
            json.WritePropertyName(name);
            json.WriteRawValue($"[\n{string.Join(",\n", rows.Select(row => $"    {OpenCvLens.List(row)}"))}\n  ]");
        }
    }

    /// <summary>The names of other models' terms. Any other name is taken as a user's note.</summary>
    [GeneratedRegex(@"^([kpsb][ _-]?\d+|tau.?[xy]|skew|xi|alpha|dist.*coef.*)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TermName();
}
