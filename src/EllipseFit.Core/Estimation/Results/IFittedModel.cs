using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

/// <summary>The image formation that a fit arrived at. It holds no pixels, and may be used from several threads.</summary>
internal interface IFittedModel
{
    /// <summary>The curve that was undone.</summary>
    GreyScale Tone => GreyScale.Linear;

    /// <summary>The expected grey values of a region, row by row.</summary>
    double[] Render(PixelRegion region);

    /// <summary>Simulates a fresh image from the model, and fits it as the original was fitted.</summary>
    Estimate Resample(Random random, CancellationToken cancellation);
}
