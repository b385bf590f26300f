using System.Runtime.CompilerServices;
using EllipseFit.Metrology;

namespace EllipseFit.Estimation;

public sealed partial class FitResult
{
    // Boxed, so that threads that read the columns at once see all of it or nothing.
    private StrongBox<Measured?>? form;

    /// <summary>Few users ask for it, so it is measured when first read, on the pixels that the result keeps anyway.</summary>
    private Measured? Form => (form ??= new(Estimate.FormDeviation is Measured given
        ? new(given.Value * MeanPixelSize, LengthError(given)!.Value)
        : MeasureEdge()?.Range(Scale))).Value;

    /// <summary>The real edge's departure from the outline, about once for each pixel of it that shows. Empty where <see cref="FormDeviation"/> is.</summary>
    public EdgeDeparture[] GetEdgeProfile() => MeasureEdge()?.ToRows(this) ?? [];

    internal EdgeForm? MeasureEdge() => Origin.Points is EdgeForm points ? HasSize && !points.Offsets.IsEmpty ? points : null : EdgeGauge.Measure(Estimate, Origin);
}
