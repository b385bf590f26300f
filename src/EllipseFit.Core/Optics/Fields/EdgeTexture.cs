using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Optics;

/// <summary>
/// Levels that vary along an outline, outside it and inside it in turn. First come the slopes away from the edge, in the
/// waves of 0 to 2 periods that could move an ellipse, and then the levels' own waves.
/// </summary>
internal sealed class EdgeTexture : Field
{
    private const int Slopes = 10;

    // As shares of the contrast: a slope per pixel, and the longest wave.
    private const double SlopeSpread = 0.02, LevelSpread = 0.4;

    // In pixels: a slope says nothing of what lies further from the edge.
    private const float Farthest = 12;

    // Of the squared relative radius, so that the waves fade towards the centre and do not meet in a point.
    private const float Softening = 0.05f;

    public override string Name => "Texture";

    public override int RoundCount => 2;

    public override int Repeats => 2;

    /// <summary>The index of a wave's cosine in the level outside. The inside's follows it, and then the sines.</summary>
    public static int IndexOf(int periods) => Slopes + 4 * (periods - 1);

    public override int SizeIn(in FieldFrame frame) => IndexOf(frame.Harmonics + 1);

    public override FieldRole RoleOf(int index) => index % 2 == 0 ? FieldRole.Outside : FieldRole.Inside;

    public override double SpreadOf(int index, in FieldFrame frame) => index < Slopes ? SlopeSpread : LevelSpread / (1 + (index - Slopes) / 4);

    public override double OnEdge(ReadOnlySpan<double> weights, double angle)
    {
        (Complex turn, Complex wave, double sum) = (Complex.FromPolarCoordinates(1 / Math.Sqrt(1 + Softening), angle), 1, 0);
        for (int index = Slopes; index < weights.Length; index += 4)
        {
            wave *= turn;
            sum += (weights[index + 1] - weights[index]) * wave.Real + (weights[index + 3] - weights[index + 2]) * wave.Imaginary;
        }

        return sum;
    }

    [MethodImpl(Lanes.Hot)]
    public override void Fill(in FieldFrame frame, PixelRegion window, Strip xs, Strip ys, ReadOnlySpan<Strip> functions)
    {
        RadiusField field = new(frame.Outline, window);
        for (int tile = 0; tile < xs.Count; tile++)
        {
            field.Map(xs[tile], ys[tile], out Floats cos, out Floats sin);
            Floats scale = Floats.One / Vector.SquareRoot(Lanes.MulAdd(cos, cos, Lanes.MulAdd(sin, sin, new Floats(Softening))));
            (cos, sin) = (cos * scale, sin * scale);
            Floats distance = Lanes.Clamp(field.Distance(xs[tile], ys[tile]), -Farthest, Farthest);
            functions[0][tile] = functions[1][tile] = distance;
            (Floats real, Floats imaginary) = (cos, sin);
            for (int periods = 1; periods <= frame.Harmonics; periods++)
            {
                Store(functions[IndexOf(periods)..], tile, real, imaginary);
                if (periods <= 2)
                {
                    Store(functions[(4 * periods - 2)..], tile, real * distance, imaginary * distance);
                }

                (real, imaginary) = (real * cos - imaginary * sin, Lanes.MulAdd(real, sin, imaginary * cos));
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void Store(ReadOnlySpan<Strip> functions, int tile, Floats cos, Floats sin) =>
        (functions[0][tile], functions[1][tile], functions[2][tile], functions[3][tile]) = (cos, cos, sin, sin);
}
