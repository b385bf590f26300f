using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Plots;

/// <summary>A page of vector graphics. It is built as XML, so no text can become markup.</summary>
internal sealed class SvgCanvas : ICanvas, IPicture
{
    public const double FontSize = 12;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly XNamespace Link = "http://www.w3.org/1999/xlink";

    private readonly XElement root;
    private XElement parent;
    private int clips;

    public SvgCanvas(double width, double height, string title)
    {
        (Width, Height) = (Math.Ceiling(width), Math.Ceiling(height));
        parent = root = new XElement(Svg + "svg", new XAttribute(XNamespace.Xmlns + "xlink", Link), new XElement(Svg + "title", Printable(title)));
        Set(root, ("width", Width), ("height", Height), ("viewBox", $"0 0 {Number(Width)} {Number(Height)}"));
        Set(root, ("font-family", "Helvetica, Arial, sans-serif"), ("font-size", FontSize), ("fill", Palette.Ink), ("stroke-linejoin", "round"));
        Fill([new Box(0, 0, Width, Height).Corners], Palette.White);
    }

    public double Width { get; }

    public double Height { get; }

    /// <summary>About right for Helvetica; the viewer picks the font.</summary>
    public static double WidthOf(string text, double size = FontSize) => size * text.Sum(letter => letter switch
    {
        'f' or 'i' or 'j' or 'l' or 'r' or 't' or ' ' or '.' or ',' or '(' or ')' => 0.29,
        'm' or 'w' or '%' or (>= 'A' and <= 'Z') => 0.78,
        _ => 0.56,
    });

    /// <summary>A text that is too wide loses its middle.</summary>
    public static string Shorten(string text, double width, double size = FontSize)
    {
        int half = (int)(text.Length * width / WidthOf(text, size) / 2) - 1;
        return WidthOf(text, size) <= width || half < 1 ? text : $"{text[..half]}…{text[^half..]}";
    }

    public void Draw(Bitmap bitmap, Box box)
    {
        // Some viewers smooth an image whatever it asks for, so a small one is enlarged first.
        int zoom = Math.Max(1, 256 / Math.Max(bitmap.Width, bitmap.Height));
        using MemoryStream png = new();
        bitmap.Resize(zoom * bitmap.Width, zoom * bitmap.Height).WritePng(png);
        XElement image = Add("image", ("x", box.Left), ("y", box.Top), ("width", box.Width), ("height", box.Height), ("preserveAspectRatio", "none"));
        if (bitmap.Width < box.Width)
        {
            Set(image, ("image-rendering", "optimizeSpeed"), ("style", "image-rendering:pixelated"));
        }

        image.SetAttributeValue(Link + "href", "data:image/png;base64," + Convert.ToBase64String(png.ToArray()));
    }

    public void Stroke(IReadOnlyList<(double X, double Y)> points, Pen pen, bool isClosed = false) =>
        SetPen(Add("path", ("d", PathOf(points, isClosed))), pen);

    public void Fill(IReadOnlyList<(double X, double Y)[]> rings, Rgb color, double opacity = 1) => Add(
        "path",
        ("d", string.Concat(rings.Select(ring => PathOf(ring, isClosed: true)))),
        ("fill", color),
        ("fill-rule", rings.Count > 1 ? "evenodd" : null),
        ("fill-opacity", opacity < 1 ? opacity : null));

    public void Stroke(Ellipse ellipse, Pen pen) => SetPen(
        Add(
            "ellipse",
            ("rx", ellipse.SemiMajorAxis),
            ("ry", ellipse.SemiMinorAxis),
            ("transform", $"translate({Number(ellipse.CenterX)} {Number(ellipse.CenterY)}) rotate({Number(ellipse.AngleDegrees)})")),
        pen);

    public void Dot(double x, double y, double radius, Rgb color) => Add("circle", ("cx", x), ("cy", y), ("r", radius), ("fill", color));

    public void Label(double x, double y, string number, double size, Rgb color)
    {
        // Twice, since not every viewer can paint a stroke under its fill.
        Set(Write(x, y, number, 0.5, size, Palette.Black), ("stroke", Palette.Black), ("stroke-width", size / 4), ("aria-hidden", "true"));
        Write(x, y, number, 0.5, size, color);
    }

    /// <summary>A line of text whose middle is at the height y.</summary>
    /// <param name="anchor">0 where it starts at x, 0.5 where it is centred there and 1 where it ends there.</param>
    public void Text(double x, double y, string text, double anchor = 0, double size = FontSize, Rgb? color = null) =>
        Write(x, y, text, anchor, size, color);

    /// <summary>Text that reads upwards, centred on a point.</summary>
    public void UprightText(double x, double y, string text) =>
        Set(Write(x, y, text, 0.5, FontSize, null), ("transform", $"rotate(-90 {Number(x)} {Number(y)})"));

    /// <summary>The page's first line.</summary>
    public void Heading(double left, string text) => Set(Write(left, 20, Shorten(text, Width - left - 8, 15.5), 0, 14, null), ("font-weight", "bold"));

    /// <summary>Keeps whatever the action draws inside a box.</summary>
    public void Clip(Box box, Action draw)
    {
        string id = $"clip{clips++}";
        Add("clipPath", ("id", id)).Add(new XElement(Svg + "path", new XAttribute("d", PathOf(box.Corners, isClosed: true))));
        XElement outer = parent;
        parent = Add("g", ("clip-path", $"url(#{id})"));
        draw();
        parent = outer;
    }

    public void Save(Stream stream)
    {
        using XmlWriter writer = XmlWriter.Create(
            stream, new() { Encoding = new UTF8Encoding(false), Indent = true, IndentChars = "", NewLineChars = "\n" });
        root.Save(writer);
    }

    private static string Number(double value) => (Math.Round(value, 2) + 0).ToString("0.##", CultureInfo.InvariantCulture);

    private static string PathOf(IReadOnlyList<(double X, double Y)> points, bool isClosed) =>
        points.Count == 0 ? "" : $"M{string.Join(' ', points.Select(point => $"{Number(point.X)} {Number(point.Y)}"))}{(isClosed ? "Z" : "")}";

    /// <summary>A file's name may hold characters that XML cannot.</summary>
    private static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => Rune.IsControl(rune) || rune.Value is 0xfffe or 0xffff ? Rune.ReplacementChar : rune));

    private static void Set(XElement element, params (string Name, object? Value)[] attributes)
    {
        foreach ((string name, object? value) in attributes)
        {
            element.SetAttributeValue(name, value is double number ? Number(number) : value?.ToString());
        }
    }

    private static void SetPen(XElement element, Pen pen) => Set(
        element,
        ("fill", "none"),
        ("stroke", pen.Color),
        ("stroke-width", pen.Width),
        ("stroke-opacity", pen.Opacity < 1 ? pen.Opacity : null),
        ("stroke-dasharray", pen.Dash > 0 ? pen.Dash * pen.Width : null));

    private XElement Write(double x, double y, string text, double anchor, double size, Rgb? color)
    {
        XElement element = Add(
            "text",
            ("x", x),
            ("y", y + 0.35 * size),
            ("text-anchor", anchor switch { 0 => null, 1 => "end", _ => "middle" }),
            ("font-size", size == FontSize ? null : size),
            ("fill", color));
        element.Value = Printable(text);
        return element;
    }

    private XElement Add(string name, params (string Name, object? Value)[] attributes)
    {
        XElement element = new(Svg + name);
        Set(element, attributes);
        parent.Add(element);
        return element;
    }
}
