using EllipseFit.Geometry;
using EllipseFit.Numerics;
using MathNet.Numerics;

namespace EllipseFit.Optics;

/// <summary>
/// The exact model in plain double precision: the share f of each pixel's light that comes from a blurred shape, by
/// Green's theorem. The simulator draws with it, and the vectorised kernel is tested against it.
/// </summary>
internal static class ReferenceKernel
{
    private static readonly Quadrature Rule = new(1e-13);

    /// <summary>f = ∮ K(x − j) k(y − i) dy for each pixel of a region, row by row.</summary>
    public static double[] Render(Figure figure, PixelRegion region, CancellationToken cancellation = default) =>
        Integrate(figure, region, withDerivatives: false, cancellation)[0];

    /// <summary>f, then its derivatives by the blur, the interior's fraction, the centre's x and y, each size number, and any wall.</summary>
    public static double[][] RenderWithDerivatives(Figure figure, PixelRegion region) =>
        Integrate(figure, region, withDerivatives: true, default);

    private static double[][] Integrate(Figure figure, PixelRegion region, bool withDerivatives, CancellationToken cancellation)
    {
        (double[] size, double[] byGrowth) = (new double[figure.Size.Length], new double[figure.Size.Length]);
        double[] flux = new double[2 + size.Length + (figure.Interior.HasWall ? 1 : 0)];
        double[][] planes = [.. Enumerable.Range(0, withDerivatives ? 3 + flux.Length : 1).Select(_ => new double[region.Count])];
        Span<Layer> layers = stackalloc Layer[Interior.MaximumLayers];
        foreach (Layer layer in layers[..figure.GetLayers(layers)])
        {
            figure.GetSize(layer, size, byGrowth);
            int nodes = Rule.NodeCount(layer.Scale * (figure.Outline.SemiMajorAxis + layer.Growth), figure.Blur);
            double dt = 2 * Math.PI / nodes;
            for (int node = 0; node < nodes; node++)
            {
                cancellation.ThrowIfCancellationRequested();
                OutlinePoint point = figure.Shape.Trace(size, Math.Cos(node * dt), Math.Sin(node * dt), flux.AsSpan(2));
                (flux[0], flux[1]) = (point.Dy, -point.Dx);
                flux.AsSpan(2 + size.Length).Fill(layer.GrowthSlope * FlatMatrix.Dot(byGrowth, flux.AsSpan(2)));
                for (int i = 0; i < flux.Length; i++)
                {
                    flux[i] *= dt * layer.Scale * (i < 2 ? 1 : layer.Scale);
                }

                AddNode(planes, region, figure.X + layer.Scale * point.X, figure.Y + layer.Scale * point.Y, figure.Blur, layer, flux);
            }
        }

        SumLeftwards(planes[0], region.Width);
        if (withDerivatives)
        {
            SumLeftwards(planes[2], region.Width);
        }

        return planes;
    }

    /// <summary>The planes that hold K receive its differences along the row, which vanish away from the node.</summary>
    private static void AddNode(double[][] planes, PixelRegion region, double x, double y, double blur, Layer layer, double[] flux)
    {
        double reach = Rule.Reach(blur) + 1;
        double nearX = Math.Min(x, region.Right - 1);
        PixelRegion near = PixelRegion.Around(nearX - reach, y - reach, nearX + reach, y + reach).Intersect(region);
        var columns = new (double Value, double Slope, double Step)[near.Width];
        for (int j = near.X; j < near.Right; j++)
        {
            double step = Antiderivative(x - j, blur) - (j == region.Right - 1 ? 0 : Antiderivative(x - j - 1, blur));
            columns[j - near.X] = (Kernel(x - j, blur), KernelSlope(x - j, blur), step);
        }

        (double dy, double dx) = (flux[0], -flux[1]);
        for (int i = near.Y; i < near.Bottom; i++)
        {
            (double ky, double kySlope) = (Kernel(y - i, blur), KernelSlope(y - i, blur));
            int pixel = (i - region.Y) * region.Width + near.X - region.X;
            foreach ((double kx, double kxSlope, double step) in columns)
            {
                planes[0][pixel] += layer.Weight * step * ky * dy;
                if (planes.Length > 1)
                {
                    planes[1][pixel] += layer.Weight * blur * (kxSlope * ky * dy - kx * kySlope * dx);
                    planes[2][pixel] += layer.WeightSlope * step * ky * dy;
                    for (int p = 0; p < flux.Length; p++)
                    {
                        planes[3 + p][pixel] += layer.Weight * kx * ky * flux[p];
                    }
                }

                pixel++;
            }
        }
    }

    private static void SumLeftwards(double[] plane, int width)
    {
        for (int rowStart = 0; rowStart < plane.Length; rowStart += width)
        {
            for (int pixel = rowStart + width - 2; pixel >= rowStart; pixel--)
            {
                plane[pixel] += plane[pixel + 1];
            }
        }
    }

    /// <summary>k(u): the pixel and the blur along one axis.</summary>
    private static double Kernel(double u, double blur) => Cdf((u + 0.5) / blur) - Cdf((u - 0.5) / blur);

    private static double KernelSlope(double u, double blur) => (Density((u + 0.5) / blur) - Density((u - 0.5) / blur)) / blur;

    /// <summary>K(u), the integral of k.</summary>
    private static double Antiderivative(double u, double blur) =>
        u > 0 ? 1 - Antiderivative(-u, blur) : blur * (Ramp((u + 0.5) / blur) - Ramp((u - 0.5) / blur));

    private static double Ramp(double z) => z * Cdf(z) + Density(z);

    private static double Cdf(double z) => SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;

    private static double Density(double z) => Math.Exp(-z * z / 2) / Constants.Sqrt2Pi;
}
