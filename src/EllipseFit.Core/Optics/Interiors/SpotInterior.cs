using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics.Vectorized;
using MathNet.Numerics.Integration;

namespace EllipseFit.Optics;

/// <summary>An elliptical Gaussian, optics included, whose peak is the foreground and whose 1/e² contour is the outline.</summary>
internal sealed class SpotInterior : Interior
{
    /// <summary>Four points at ±Offset, each blurred by the rest of the variance, have a pixel's moments up to the fifth.</summary>
    public const float Offset = 0.254066f;

    private const double Rest = 1.0 / 12 - Offset * Offset;

    public override string Name => "Spot";

    internal override bool HasEdge => false;

    public static double At(Outline outline, double x, double y) => Math.Exp(-2 * Math.Pow(outline.RelativeRadius(x, y), 2));

    internal override (double Inside, double Outside) Reach(in Figure figure, double margin) => (double.PositiveInfinity, margin + 0.4 * figure.Outline.SemiMajorAxis);

    internal override double Light(Outline outline, double fraction, double wall) => outline.Area / 2;

    /// <summary>With the same light and the same second moments.</summary>
    internal override (Outline Outline, double Contrast) Resembling(Outline flat, double blur) =>
        flat.AddToSquare(4 * blur * blur, 0, 4 * blur * blur) is var spot ? (spot, 2 * flat.Area / spot.Area) : default;

    [MethodImpl(Lanes.Hot)]
    internal override void Respond(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output)
    {
        // The covariance is S²/4 + Rest, and P its inverse.
        (Outline s, int stride) = (figure.Outline, new ResponseLayout(figure.Shape, this).Stride);
        (double xx, double xy, double yy) = (s.HalfWidth * s.HalfWidth / 4 + Rest, s.Sxy * (s.Sxx + s.Syy) / 4, s.HalfHeight * s.HalfHeight / 4 + Rest);
        double determinant = xx * yy - xy * xy;
        (float pxx, float pxy, float pyy) = ((float)(yy / determinant), (float)(-xy / determinant), (float)(xx / determinant));
        float peak = (float)(s.Determinant / (16 * Math.Sqrt(determinant)));
        Span<(float Xx, float Xy, float Yy, float Value)> bySize = stackalloc (float, float, float, float)[figure.Shape.SizeCount];
        for (int k = 0; k < bySize.Length; k++)
        {
            (double a, double b, double c) = figure.Shape.OutlineSlope(figure.Size, k);
            (double dxx, double dxy, double dyy) = ((s.Sxx * a + s.Sxy * b) / 2, (b * (s.Sxx + s.Syy) + s.Sxy * (a + c)) / 4, (s.Syy * c + s.Sxy * b) / 2);
            double byNorm = (a * s.Syy + c * s.Sxx - 2 * b * s.Sxy) / s.Determinant - (pxx * dxx + 2 * pxy * dxy + pyy * dyy) / 2;
            bySize[k] = ((float)(dxx / 2), (float)dxy, (float)(dyy / 2), (float)byNorm);
        }

        output.Values[..(grid.Count * stride * Lanes.Width)].Clear();
        for (int tile = 0, at = 0; tile < grid.Count; tile++, at += stride)
        {
            Floats value = default, u = default, v = default, uu = default, uv = default, vv = default;
            for (int corner = 0; corner < 4; corner++)
            {
                Floats x = Lanes.Index + Lanes.All(grid.Window.X + grid.BlockOf(tile) * Lanes.Width - s.X + (corner % 2 == 0 ? Offset : -Offset));
                Floats y = Lanes.All(grid.Window.Y + grid.RowOf(tile) - s.Y + (corner < 2 ? Offset : -Offset));
                (Floats p, Floats q) = (x * pxx + y * pxy, x * pxy + y * pyy);
                Floats light = Lanes.Exp((x * p + y * q) * -0.5f) * peak;
                (value, u, v, uu, uv, vv) = (value + light, u + light * p, v + light * q, uu + light * p * p, uv + light * p * q, vv + light * q * q);
            }

            (output[at + ResponseLayout.Value], output[at + ResponseLayout.ByGeometry], output[at + ResponseLayout.ByGeometry + 1]) = (value, u, v);
            for (int k = 0; k < bySize.Length; k++)
            {
                output[at + ResponseLayout.ByGeometry + 2 + k] = uu * bySize[k].Xx + uv * bySize[k].Xy + vv * bySize[k].Yy + value * bySize[k].Value;
            }
        }
    }

    internal override double[] Render(in Figure figure, PixelRegion region, CancellationToken cancellation)
    {
        (Outline outline, double[] response) = (figure.Outline, new double[region.Count]);
        GaussLegendreRule rule = new(-0.5, 0.5, (int)Math.Min(4 + 6 / outline.SemiMinorAxis, 64));
        PixelRegion near = outline.Resize(4).Bounds(1).Intersect(region);
        for (int y = near.Y; y < near.Bottom; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int x = near.X; x < near.Right; x++)
            {
                for (int node = 0; node < rule.Order * rule.Order; node++)
                {
                    (int i, int j) = Math.DivRem(node, rule.Order);
                    response[(y - region.Y) * region.Width + x - region.X] += rule.GetWeight(i) * rule.GetWeight(j) * At(outline, x + rule.GetAbscissa(j), y + rule.GetAbscissa(i));
                }
            }
        }

        return response;
    }
}
