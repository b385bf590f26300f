using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Plots;

/// <summary>What it takes to draw fits on an image, as an SVG and a PNG both can. Lengths are page units.</summary>
internal interface ICanvas
{
    /// <summary>Stretches a picture over a box, with sharp pixels.</summary>
    void Draw(Bitmap bitmap, Box box);

    void Stroke(IReadOnlyList<(double X, double Y)> points, Pen pen, bool isClosed = false);

    void Stroke(Ellipse ellipse, Pen pen);

    /// <summary>Fills what lies inside an odd number of the rings.</summary>
    void Fill(IReadOnlyList<(double X, double Y)[]> rings, Rgb color, double opacity = 1);

    /// <summary>Digits and commas, centred on a point and edged in black so that they show on any image.</summary>
    void Label(double x, double y, string number, double size, Rgb color);
}
