using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Plots;

/// <summary>A page of pixels with smooth edges, saved as a PNG. One page unit is one pixel.</summary>
internal sealed class RasterCanvas(int width, int height) : ICanvas, IPicture
{
    private const int ScanLinesPerRow = 4;

    private readonly Rgb[] pixels = new Rgb[width * height];

    // A shape gathers its cover here first, so that where its own parts overlap they are not painted twice.
    private readonly Dictionary<int, double> cover = [];

    public void Draw(Bitmap bitmap, Box box)
    {
        Bitmap fitted = bitmap.Resize((int)Math.Round(box.Width), (int)Math.Round(box.Height));
        for (int row = 0; row < fitted.Height; row++)
        {
            Array.Copy(fitted.Pixels, row * fitted.Width, pixels, ((int)box.Top + row) * width + (int)box.Left, fitted.Width);
        }
    }

    public void Stroke(IReadOnlyList<(double X, double Y)> points, Pen pen, bool isClosed = false)
    {
        double travelled = 0;
        for (int i = 0; i < points.Count - (isClosed ? 0 : 1); i++)
        {
            ((double X, double Y) from, (double X, double Y) to) = (points[i], points[(i + 1) % points.Count]);
            Cover(from, to, pen, travelled);
            travelled += double.Hypot(to.X - from.X, to.Y - from.Y);
        }

        Paint(pen.Color, pen.Opacity);
    }

    public void Stroke(Ellipse ellipse, Pen pen)
    {
        Outline outline = Outline.From(ellipse);
        int count = (int)Math.Clamp(12 * Math.Sqrt(ellipse.SemiMajorAxis), 24, 2000);
        IEnumerable<double> angles = Enumerable.Range(0, count).Select(i => Math.Tau * i / count);
        Stroke([.. angles.Select(angle => outline.PointAt(Math.Cos(angle), Math.Sin(angle)))], pen, isClosed: true);
    }

    public void Fill(IReadOnlyList<(double X, double Y)[]> rings, Rgb color, double opacity = 1)
    {
        ILookup<int, double> crossings = rings.SelectMany(ring => ring.SelectMany((from, i) => Crossings(from, ring[(i + 1) % ring.Length])))
            .ToLookup(crossing => crossing.Line, crossing => Math.Clamp(crossing.X, 0, width));
        foreach (IGrouping<int, double> line in crossings)
        {
            foreach (double[] span in line.Order().Chunk(2))
            {
                for (int x = (int)span[0]; x < span[^1]; x++)
                {
                    int index = line.Key / ScanLinesPerRow * width + x;
                    cover[index] = cover.GetValueOrDefault(index) + (Math.Min(x + 1, span[^1]) - Math.Max(x, span[0])) / ScanLinesPerRow;
                }
            }
        }

        Paint(color, opacity);
    }

    public void Label(double x, double y, string number, double size, Rgb color)
    {
        (double X, double Y)[][] strokes = [.. DigitFont.Strokes(number, x, y, size)];
        foreach (Pen pen in new Pen[] { new(Palette.Black, size / 3), new(color, size / 9) })
        {
            Array.ForEach(strokes, stroke => Stroke(stroke, pen));
        }
    }

    public void Save(Stream stream) => new Bitmap(width, height, pixels).WritePng(stream);

    private IEnumerable<(int Line, double X)> Crossings((double X, double Y) from, (double X, double Y) to)
    {
        int LineAt(double y) => (int)Math.Ceiling(Math.Clamp(y, 0, height) * ScanLinesPerRow - 0.5);
        for (int line = LineAt(Math.Min(from.Y, to.Y)); line < LineAt(Math.Max(from.Y, to.Y)); line++)
        {
            yield return (line, from.X + ((line + 0.5) / ScanLinesPerRow - from.Y) * (to.X - from.X) / (to.Y - from.Y));
        }
    }

    private void Cover((double X, double Y) from, (double X, double Y) to, Pen pen, double travelled)
    {
        double reach = pen.Width / 2 + 0.5;
        (double dx, double dy) = (to.X - from.X, to.Y - from.Y);
        double length = Math.Max(1e-9, double.Hypot(dx, dy));
        PixelRegion near = PixelRegion.Around(
            Math.Min(from.X, to.X) - reach - 0.5, Math.Min(from.Y, to.Y) - reach - 0.5, Math.Max(from.X, to.X) + reach, Math.Max(from.Y, to.Y) + reach)
            .Intersect(new PixelRegion(0, 0, width, height));
        for (int y = near.Y; y < near.Bottom; y++)
        {
            for (int x = near.X; x < near.Right; x++)
            {
                (double px, double py) = (x + 0.5 - from.X, y + 0.5 - from.Y);
                double along = Math.Clamp((px * dx + py * dy) / length, 0, length);
                double share = Math.Min(1, reach - double.Hypot(px - along * dx / length, py - along * dy / length));
                bool isGap = pen.Dash > 0 && (travelled + along) / (pen.Dash * pen.Width) % 2 >= 1;
                if (!isGap && share > 0 && share > cover.GetValueOrDefault(y * width + x))
                {
                    cover[y * width + x] = share;
                }
            }
        }
    }

    private void Paint(Rgb color, double opacity)
    {
        foreach ((int index, double share) in cover)
        {
            pixels[index] = pixels[index].Mix(color, Math.Min(1, share) * opacity);
        }

        // Clearing costs as much as the largest shape so far, unless the room is given back.
        cover.Clear();
        cover.TrimExcess(256);
    }
}
