using System.Net;
using EllipseFit.Imaging.Plots;

namespace EllipseFit.Imaging.Reports;

/// <summary>A piece of HTML. A string becomes one only by being escaped, so users' text stays text.</summary>
internal sealed class Markup
{
    private Markup(string html) => Html = html;

    public string Html { get; }

    public static implicit operator Markup(string? text) => new(WebUtility.HtmlEncode(text ?? ""));

    public static Markup Join(params IEnumerable<Markup> parts) => new(string.Concat(parts.Select(part => part.Html)));

    public static Markup Section(string heading, params IEnumerable<Markup> parts) => Element("section", "", [Element("h2", "", heading), .. parts]);

    public static Markup Paragraph(string text) => Element("p", "", text);

    /// <summary>What the reader must not miss.</summary>
    public static Markup Note(string text) => Element("p", "note", text);

    /// <summary>Headline figures.</summary>
    public static Markup Counts(params IEnumerable<(string Name, string Value)> figures) =>
        Element("dl", "counts", figures.Select(figure => Element("div", "", Element("dt", "", figure.Name), Element("dd", "", figure.Value))));

    /// <param name="heads">One that starts with '#' is that of a column of numbers.</param>
    public static Markup Table(string caption, string[] heads, IEnumerable<string?[]> rows)
    {
        Markup Line(string tag, IEnumerable<string?> cells) => Element("tr", "", cells.Select((cell, i) => Element(tag, heads[i].StartsWith('#') ? "number" : "", cell ?? "")));
        Markup table = Element(
            "table", "", Element("caption", "", caption), Element("thead", "", Line("th", heads.Select(head => head.TrimStart('#')))), Element("tbody", "", rows.Select(row => Line("td", row))));
        return Element("div", "wide", table);
    }

    /// <param name="page">It must draw an SVG.</param>
    public static Markup Picture(PlotPage page, string description) =>
        new($"<img alt=\"{WebUtility.HtmlEncode(description)}\" src=\"data:image/svg+xml;base64,{Convert.ToBase64String(page.Render())}\">");

    private static Markup Element(string tag, string style, params IEnumerable<Markup> parts) =>
        new($"<{tag}{(style.Length > 0 ? $" class=\"{style}\"" : "")}>{Join(parts).Html}</{tag}>\n");
}
