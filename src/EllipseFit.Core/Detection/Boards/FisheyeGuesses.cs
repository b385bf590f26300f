using System.Numerics;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>
/// A lattice follows perspective exactly, but other bending only where its steps are small. For a board of few dots behind a
/// fisheye, this gives the dots as a pinhole would see them, for a few guesses at the field of view.
/// </summary>
internal static class FisheyeGuesses
{
    // The cosine of 85°. A pinhole draws what lies further from its axis too large to be of use.
    private const double LeastCosine = 0.087;

    // The angle from the axis to the frame's corner, in radians. The last ones are of an image circle inside the frame.
    private static readonly double[] Fields = [1.0, 1.4, 1.7, 2.0, 2.3, 2.6, 3.0];

    public static IEnumerable<Outline[]> Straighten(Outline[] dots, PixelRegion frame) => Fields.Select(field =>
    {
        Complex middle = new(frame.X + (frame.Width - 1) / 2.0, frame.Y + (frame.Height - 1) / 2.0);
        double focalLength = double.Hypot(frame.Width, frame.Height) / 2 / field;
        Vector3 RayOf((double X, double Y) point)
        {
            Complex angle = (new Complex(point.X, point.Y) - middle) / focalLength, across = Complex.FromPolarCoordinates(Math.Sin(angle.Magnitude), angle.Phase);
            return new((float)across.Real, (float)across.Imaginary, (float)Math.Cos(angle.Magnitude));
        }

        // The pinhole looks at the dots, which may lie beside the camera.
        Vector3 ahead = Vector3.Normalize(dots.Where(dot => dot.IsValid).Aggregate(Vector3.Zero, (sum, dot) => sum + (float)dot.Radius * RayOf((dot.X, dot.Y))));
        Vector3 right = Vector3.Normalize(Vector3.Cross(Vector3.UnitY, ahead)), down = Vector3.Cross(ahead, right);
        Complex Seen(Outline dot, double cos, double sin) => RayOf(dot.PointAt(cos, sin)) is var ray && Vector3.Dot(ray, ahead) is var depth && depth > LeastCosine
            ? focalLength / depth * new Complex(Vector3.Dot(ray, right), Vector3.Dot(ray, down))
            : Complex.NaN;

        return Array.ConvertAll(dots, dot => Prediction.CellAt(Seen(dot, 0, 0), Seen(dot, 0.5, 0) - Seen(dot, -0.5, 0), Seen(dot, 0, 0.5) - Seen(dot, 0, -0.5)));
    });
}
