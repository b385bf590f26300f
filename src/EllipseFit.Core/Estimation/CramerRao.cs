using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using MathNet.Numerics.LinearAlgebra;

namespace EllipseFit.Estimation;

/// <summary>The least error that any unbiased estimator can have on images of a scene.</summary>
internal static class CramerRao
{
    /// <summary>The bounds on the centre, the semi-axes and the angle in degrees. The blur is always taken as unknown.</summary>
    public static double[] Bounds(Scene scene, bool levelsKnown = true)
    {
        ArgumentNullException.ThrowIfNull(scene);
        Sensor sensor = Sensor.From(scene.Validate().CompleteCamera());
        double background = sensor.ToCount(scene.Background);
        double contrast = sensor.ToCount(scene.Foreground) - background;
        Figure figure = ExactImageModel.FigureOf(scene, Math.Max(scene.Blur, Quadrature.LeastBlur));
        double[][] planes = ReferenceKernel.RenderWithDerivatives(figure, new(0, 0, scene.Width, scene.Height));

        List<double[]> columns = [.. planes[3..], planes[1]];
        if (scene.Interior.Fraction is { IsOptional: false })
        {
            columns.Add(planes[2]);
        }

        if (!levelsKnown)
        {
            columns.AddRange([planes[0], Array.ConvertAll(planes[0], cover => 1 - cover)]);
        }

        double[] weights = Array.ConvertAll(
            planes[0], cover => contrast * contrast * FisherTable.Information(sensor, Math.Max(background + contrast * cover, 1e-6)));
        Matrix<double> information = Matrix<double>.Build.Dense(
            columns.Count, columns.Count, (i, j) => weights.Select((weight, pixel) => weight * columns[i][pixel] * columns[j][pixel]).Sum());
        double[] outline = information.Inverse().SubMatrix(0, Outline.Size, 0, Outline.Size).ToRowMajorArray();
        double[] covariance = FlatMatrix.Propagate(OutlineJacobians.ToEllipse(figure.Outline), outline, Outline.Size);
        return [.. Enumerable.Range(0, Outline.Size).Select(i => Math.Sqrt(covariance[i * (Outline.Size + 1)]))];
    }
}
