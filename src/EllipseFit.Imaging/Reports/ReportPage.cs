using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace EllipseFit.Imaging.Reports;

/// <summary>Puts a report's parts into the page, whose sources are in the folder Page.</summary>
internal static partial class ReportPage
{
    public static void Write(Stream stream, string title, Markup summary, Action<Stream> writeData)
    {
        string script = Bundle("main.js", []);
        Dictionary<string, string> parts = new()
        {
            // Whatever the rows hold, the page can run nothing but its own script, and fetch nothing.
            ["policy"] = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; "
                + $"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'",
            ["generator"] = $"EllipseFit {typeof(ReportPage).Assembly.GetName().Version!.ToString(3)}",
            ["title"] = WebUtility.HtmlEncode(title),
            ["style"] = Read("report.css"),
            ["summary"] = summary.Html,
            ["script"] = script,
        };

        // The template is split before anything goes in, so that no text is taken for a placeholder.
        string[] pieces = Placeholder().Split(Read("report.html"));
        for (int i = 0; i < pieces.Length; i++)
        {
            if (i % 2 == 1 && pieces[i] == "data")
            {
                writeData(stream);
            }
            else
            {
                stream.Write(Encoding.UTF8.GetBytes(i % 2 == 0 ? pieces[i] : parts[pieces[i]]));
            }
        }
    }

    /// <summary>A module after those that it imports, as one module. So no two may declare the same name.</summary>
    private static string Bundle(string name, HashSet<string> done)
    {
        if (!done.Add(name))
        {
            return "";
        }

        string source = Read(name);
        return string.Concat(Import().Matches(source).Select(import => Bundle(import.Groups[1].Value, done))) + Import().Replace(source, "") + "\n";
    }

    /// <summary>With the line ends that a browser hashes.</summary>
    private static string Read(string name)
    {
        using StreamReader reader = new(typeof(ReportPage).Assembly.GetManifestResourceStream($"Report/{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    [GeneratedRegex(@"\{\{(\w+)\}\}")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"^import .* from '\./(.+)';\n", RegexOptions.Multiline)]
    private static partial Regex Import();
}
