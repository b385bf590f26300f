using System.Runtime.CompilerServices;
using EllipseFit.Sensing;

namespace EllipseFit;

/// <summary>Tests may hold a whole frame in doubles, as the module should not. A narrow frame is widened once.</summary>
internal static class PixelsAsDoubles
{
    private static readonly ConditionalWeakTable<EllipseImage, double[]> Widened = [];

    extension(EllipseImage image)
    {
        public double[] Pixels => image.Values.Type == PixelType.Double ? image.Values.AsDoubles() : Widened.GetValue(image, narrow => narrow.GetPixels());
    }
}
