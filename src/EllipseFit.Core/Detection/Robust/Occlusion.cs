using System.Numerics;
using System.Runtime.InteropServices;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Robust;

/// <summary>
/// An ellipse that something covers from one side, as an eyelid does. The lid's edge is as clear as the ellipse's own, so
/// a fit of both settles between them. Leaving out each arc in turn finds the one without which the rest is an ellipse.
/// </summary>
/// <param name="Cover">A large disc over the hidden side, with a margin.</param>
internal readonly record struct Occlusion(Outline Outline, Outline Cover)
{
    private const int Rays = 64;

    // In rays. More would leave too short an arc to trust.
    private const int LeastHidden = 8, MostHidden = 28;

    // Leaving an arc out must cut the edge's distance from the outline to this share, which noise and a bumpy edge do not.
    private const double LargestRest = 0.5;

    /// <summary>Null where no arc stands out from the rest.</summary>
    public static Occlusion? Near(Pyramid pyramid, ObjectParameters rough)
    {
        (float[] xs, float[] ys, float[] seen) = Trace(pyramid, rough);
        float[] weights = new float[Rays];
        double Misfit(int first, int count, out Outline outline)
        {
            for (int i = 0; i < Rays; i++)
            {
                weights[i] = (i - first + Rays) % Rays < count ? 0 : seen[i];
            }

            outline = PointFit.Through(AsVectors(xs), AsVectors(ys), AsVectors(weights), rough.Outline, 1e-6) ?? Outline.Undefined;
            double sum = 0;
            for (int i = 0; i < Rays; i++)
            {
                sum += weights[i] * Math.Pow(outline.SignedDistance(xs[i], ys[i]), 2);
            }

            return weights.Sum() > Rays / 2 ? Math.Sqrt(sum / (weights.Sum() - Outline.Size)) : double.NaN;
        }

        (double least, int start, int hidden, Outline best) = (LargestRest * Misfit(0, 0, out _), 0, 0, Outline.Undefined);
        for (int count = LeastHidden; count <= MostHidden; count += 4)
        {
            // A longer arc always leaves a little less, so it must leave clearly less.
            double bar = hidden == 0 ? least : 0.85 * least;
            for (int first = 0; first < Rays; first++)
            {
                if (Misfit(first, count, out Outline outline) is var misfit && misfit < bar)
                {
                    (bar, least, start, hidden, best) = (misfit, misfit, first, count, outline);
                }
            }
        }

        // What covers an ellipse takes from it, but not so much that the rest is guesswork.
        int[] arc = [.. Enumerable.Range(start, hidden).Select(i => i % Rays)];
        return arc.Sum(i => best.SignedDistance(xs[i], ys[i])) < 0 && best.Area < 1.45 * rough.Outline.Area
            ? new(best, CoverOf(best, [.. arc.Select(i => new Complex(xs[i], ys[i]))], 2 * rough.EdgeWidth))
            : null;
    }

    /// <summary>The edge's points at even steps round an outline, and 1 for each that was seen.</summary>
    public static (float[] Xs, float[] Ys, float[] Seen) Trace(Pyramid pyramid, ObjectParameters rough)
    {
        float[] xs = new float[Rays], ys = new float[Rays], seen = new float[Rays];
        double spacing = Math.Max(0.7, 0.03 * rough.Outline.Radius);
        float[] cos = [.. Enumerable.Range(0, Rays).Select(i => MathF.Cos(MathF.Tau * i / Rays))], sin = [.. Enumerable.Range(0, Rays).Select(i => MathF.Sin(MathF.Tau * i / Rays))];
        RayBundle rays = default;
        for (int i = 0; i < Rays / Lanes.Width; i++)
        {
            rays.Cast(pyramid.For(Math.Max(spacing, 1)), rough.Outline, AsVectors(cos)[i], AsVectors(sin)[i], Math.Sign(rough.Contrast), (float)spacing);
            Vector<int> isSeen = pyramid.HasGaps ? rays.Seen & pyramid.IsClearOfGaps(rays.X, rays.Y, spacing) : rays.Seen;
            (AsVectors(xs)[i], AsVectors(ys)[i], AsVectors(seen)[i]) = (rays.X, rays.Y, Lanes.Where(isSeen, Floats.One));
        }

        return (xs, ys, seen);
    }

    private static Span<Floats> AsVectors(float[] values) => MemoryMarshal.Cast<float, Floats>(values.AsSpan());

    /// <summary>A disc so large that its rim is nearly straight, along the chord of the hidden arc and short of all its points.</summary>
    private static Outline CoverOf(Outline outline, Complex[] arc, double margin)
    {
        (Complex center, Complex chord) = (new(outline.X, outline.Y), arc[^1] - arc[0]);
        Complex outwards = -Complex.ImaginaryOne * chord / chord.Magnitude;
        double radius = 30 * outline.SemiMajorAxis;
        Complex middle = center + outwards * (arc.Min(point => ((point - center) / outwards).Real) - margin + radius);
        return Outline.Circle(middle.Real, middle.Imaginary, radius);
    }
}
