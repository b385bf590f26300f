namespace EllipseFit.Sensing;

/// <summary>A way to work out how much of each pixel's light comes from the ellipse.</summary>
internal interface IImageModel
{
    /// <summary>The response of each pixel, from 0 to 1, row by row. A blur of 0 gives the plain pixel average.</summary>
    double[] Respond(Scene scene, double blur, CancellationToken cancellation);
}
