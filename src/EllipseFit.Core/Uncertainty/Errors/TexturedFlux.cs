using System.Numerics;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Uncertainty;

/// <summary>The light of an object whose edge alone is modelled: its middle has to be added up.</summary>
internal static class TexturedFlux
{
    // The background under an object is unseen. Its mean is taken to be known to this share of how much it varies around it.
    private const double UnseenGround = 0.5;

    /// <summary>What the middle holds above the level at the edge, with the error of that and of the ground beneath.</summary>
    /// <param name="variance">Of one pixel, in linear grey values.</param>
    public static Measured Beyond(Observation observation, ObjectParameters answer, double variance)
    {
        Outline middle = answer.Outline.Grow(-2.5 * answer.EdgeWidth);
        PixelRegion bounds = middle.IsValid ? middle.Bounds(0).Intersect(observation.Area) : default;
        (double sum, int count, PixelReader reader) = (0, 0, observation.ReaderFor(new(answer.Foreground.Value, Math.Abs(answer.Contrast))));
        for (int y = bounds.Y; y < bounds.Bottom; y++)
        {
            (double left, double right) = middle.Chord(y);
            (int first, int end, Floats light, Floats pixels) = ((int)Math.Max(Math.Floor(left) + 1, bounds.X), (int)Math.Min(Math.Ceiling(right), bounds.Right), default, default);
            for (int x = first; x < end; x += Lanes.Width)
            {
                Floats value = reader.At(x, y);
                Vector<int> counts = Vector.LessThan(Lanes.Index, new Floats(end - x)) & Vector.LessThan(Vector.Abs(value), new Floats(float.MaxValue));
                (light, pixels) = (light + Lanes.Where(counts, value), pixels + Lanes.Where(counts, Floats.One));
            }

            (sum, count) = (sum + Vector.Sum(light) * Math.Abs(answer.Contrast), count + (int)Vector.Sum(pixels));
        }

        double ground = answer.Lighting.Fields.Where(field => field.Field is EdgeTexture).Sum(field =>
            field.Weights.Select((weight, i) => i >= EdgeTexture.IndexOf(1) && field.Field.RoleOf(i) == FieldRole.Outside ? weight * weight / 2 : 0).Sum());
        return new(sum, Math.Sqrt(count * variance + ground * Math.Pow(UnseenGround * answer.Outline.Area, 2)));
    }
}
