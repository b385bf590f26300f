using System.Globalization;

namespace EllipseFit.Tests.Support;

/// <summary>The reference values and real images in the folder <c>shared</c> beside the checkout.</summary>
internal static class SharedData
{
    private static readonly string Root = Path.GetFullPath(Path.Combine(FindCheckout(), "..", "shared"));

    public static string? SkipReason { get; } =
        Directory.Exists(Path.Combine(Root, "reference")) ? null : "The folder ../shared is absent.";

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    public static string[] Files(string folder, string pattern) => [.. Directory.GetFiles(PathOf(folder), pattern).Order()];

    public static List<CsvRow> ReadCsv(string relative)
    {
        string[][] lines = [.. File.ReadLines(PathOf(relative)).Where(line => line.Length > 0).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => new CsvRow(lines[0].Zip(cells).ToDictionary()))];
    }

    private static string FindCheckout()
    {
        DirectoryInfo? folder = new(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "EllipseFit.PS.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? AppContext.BaseDirectory;
    }
}

internal sealed class CsvRow(Dictionary<string, string> cells)
{
    public double this[string column] => cells[column] switch
    {
        "inf" => double.PositiveInfinity,
        "-inf" => double.NegativeInfinity,
        string text => double.Parse(text, CultureInfo.InvariantCulture),
    };

    public string Text(string column) => cells[column];
}
