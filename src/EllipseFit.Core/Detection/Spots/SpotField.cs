using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

internal enum PixelState : byte
{
    Measured,
    Missing,
    ClippedHigh,
    ClippedLow,
}

/// <summary>A frame less the light of the spots that are known so far, in working units: shares of its range, above its lowest value.</summary>
internal sealed class SpotField
{
    // In radii: beyond this a spot has under 4e-6 of its peak.
    private const double Reach = 2.5;

    private readonly double scale;

    [MethodImpl(Lanes.Hot)]
    public SpotField(Observation observation, PixelRegion area)
    {
        (Observation, Area) = (observation, area);
        GreyLimits limits = Setup.Limits;
        Zero = Setup.Scale.ToLinear(limits.Lowest);
        Unit = Setup.Scale.ToLinear(limits.Highest) - Zero;
        double top = (Setup.Saturation ?? (limits is { PilesHigh: true, IsNoisy: true } ? limits.Highest : null)) is double stored ? Setup.Scale.ToLinear(stored) : double.PositiveInfinity;
        (Residual, States, Top) = (new float[area.Count + Lanes.Width], new PixelState[area.Count], (top - Zero) / Unit);
        scale = 1 / Unit;
        using Arena.Scope scope = Arena.Current.Open();
        Span<double> scratch = Arena.Current.RentSpan<double>(area.Width);
        for (int y = area.Y, i = 0; y < area.Bottom; y++)
        {
            foreach (double value in observation.Run(area.X, y, scratch))
            {
                (Residual[i], States[i]) = double.IsFinite(value) ? ((float)((value - Zero) * scale), value < top ? PixelState.Measured : PixelState.ClippedHigh) : (0, PixelState.Missing);
                i++;
            }
        }

        // A few pixels that pile up at the bottom are the cores of dark spots. Many may be a black sky.
        if (limits is { PilesLow: true, IsNoisy: true } && Residual.AsSpan(0, area.Count).Count(0f) < area.Count / 5)
        {
            MarkLowest(area, PixelState.ClippedLow);
        }
    }

    public Observation Observation { get; }

    public FitSetup Setup => Observation.Setup;

    public PixelRegion Area { get; }

    /// <summary>The linear grey value of a working value of 0.</summary>
    public double Zero { get; }

    public double Unit { get; }

    /// <summary>The working value at which pixels clip; infinite if none do.</summary>
    public double Top { get; }

    /// <summary>Row by row. It still holds the sky.</summary>
    public float[] Residual { get; }

    public PixelState[] States { get; }

    public int IndexOf(int x, int y) => (y - Area.Y) * Area.Width + x - Area.X;

    /// <summary>The light of all known spots on a pixel.</summary>
    [MethodImpl(Lanes.Inline)]
    public float LightAt(int x, int y) => (float)((Observation[x, y] - Zero) * scale) - Residual[IndexOf(x, y)];

    /// <summary>Says whether the pixels of a region that have the frame's lowest value are clipped.</summary>
    public void MarkLowest(PixelRegion region, PixelState state)
    {
        for (int y = region.Y; y < region.Bottom; y++)
        {
            for (int x = region.X; x < region.Right; x++)
            {
                States[IndexOf(x, y)] = Observation[x, y] <= Zero && States[IndexOf(x, y)] != PixelState.Missing ? state : States[IndexOf(x, y)];
            }
        }
    }

    /// <summary>Takes a spot's light out of the residual.</summary>
    public void Explain(Spot spot) => Add(Residual, Area, spot.Outline, -spot.Flux);

    public void Restore(Spot spot) => Add(Residual, Area, spot.Outline, spot.Flux);

    /// <summary>Adds a spot's light to the pixels of an area, which must have room for one more vector.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Add(float[] values, PixelRegion area, Outline outline, double flux)
    {
        Outline reach = outline.Resize(Reach).Grow(1.5);
        PixelRegion box = reach.Bounds(0).Intersect(area);
        SpotProfile profile = new(outline, SpotProfile.IsSharp(outline));
        for (int y = box.Y; y < box.Bottom; y++)
        {
            (double left, double right) = reach.Chord(y);
            for (int x = (int)Math.Max(box.X, Math.Ceiling(left)), end = (int)Math.Min(box.Right, right + 1); x < end; x += Lanes.Width)
            {
                Span<float> pixels = values.AsSpan((y - area.Y) * area.Width + x - area.X);
                Floats light = profile.At(Lanes.Index + Lanes.All(x - outline.X), Lanes.All(y - outline.Y)) * (float)flux;
                (new Floats(pixels) + Lanes.Where(Vector.LessThan(Lanes.Index, new Floats(end - x)), light)).CopyTo(pixels);
            }
        }
    }
}
