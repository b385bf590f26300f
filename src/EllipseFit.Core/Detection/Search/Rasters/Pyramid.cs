using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Search;

/// <summary>A frame at every power of two of smoothing, with a map of its white noise. Values run from 0 to 1. It lives in an arena.</summary>
internal sealed unsafe class Pyramid
{
    /// <summary>The side of the squares that each have one level of noise. A power of two.</summary>
    public const int NoiseCell = 32;

    private readonly Observation observation;
    private readonly float* noise;
    private readonly int noiseColumns;
    private readonly int noiseRows;

    public Pyramid(Arena arena, Observation observation, PixelRegion area)
    {
        FitSetup setup = observation.Setup;
        (Area, Scale, Shape, IsPhotograph) = (area, SearchScale.OfStored(setup), setup.Shape, setup.Flags.HasFlag(FitFlags.NonLinear) || !setup.Scale.IsLinear);
        (this.observation, Sharp) = (observation, RasterLoader.Load(arena, observation.Stored, area, Scale.Working, 1, out bool hasGaps));
        HasGaps = hasGaps;
        Levels = [Sharp.Smooth(arena)];
        while (Math.Min(Levels[^1].Width, Levels[^1].Height) >= 5)
        {
            Levels.Add(Levels[^1].Coarser(arena));
        }

        (noiseColumns, noiseRows) = (Math.Max(1, area.Width / NoiseCell), Math.Max(1, area.Height / NoiseCell));
        noise = arena.Rent<float>(noiseColumns * noiseRows);
        MapNoise((float)Math.Max(1e-5, Math.Min(setup.Step / (setup.Limits.Highest - setup.Limits.Lowest), 0.02) * 0.29));
    }

    public PixelRegion Area { get; }

    public SearchScale Scale { get; }

    /// <summary>Whether it has a tone curve, and so has probably been compressed or denoised, which leaves blotches and little white noise.</summary>
    public bool IsPhotograph { get; }

    /// <summary>What is being looked for.</summary>
    public Shape Shape { get; }

    /// <summary>Whether pixels were left out, whose place in the levels is only filled in.</summary>
    public bool HasGaps { get; }

    /// <summary>The frame with no smoothing.</summary>
    public Raster Sharp { get; }

    public List<Raster> Levels { get; }

    /// <summary>Set for the points that are not at the shore of a gap, where an edge may be only the filling's.</summary>
    public Vector<int> IsClearOfGaps(Floats xs, Floats ys, double spacing)
    {
        Vector<int> isClear = default;
        double reach = 1.2 + spacing;
        for (int lane = 0; lane < Lanes.Width; lane++)
        {
            (double x, double y) = (xs[lane], ys[lane]);
            bool IsGap(double dx, double dy) => observation.Area.Contains(x + dx, y + dy) && !observation.Has(x + dx, y + dy) && !observation.Has(x + 2 * dx, y + 2 * dy);
            isClear = isClear.WithElement(lane, IsGap(reach, 0) || IsGap(-reach, 0) || IsGap(0, reach) || IsGap(0, -reach) ? 0 : -1);
        }

        return isClear;
    }

    /// <summary>Whether a point lies on a pixel of the frame that was not left out.</summary>
    public bool Has(double x, double y) => Area.Contains(x, y) && observation.Has(x, y);

    /// <summary>The standard deviation of one pixel near a point.</summary>
    [MethodImpl(Lanes.Inline)]
    public float NoiseAt(double x, double y) =>
        noise[Math.Clamp((int)(y - Area.Y) / NoiseCell, 0, noiseRows - 1) * noiseColumns + Math.Clamp((int)(x - Area.X) / NoiseCell, 0, noiseColumns - 1)];

    /// <summary>The smoothest level that samples this far apart still resolve.</summary>
    public Raster For(double spacing) => spacing < 0.9 ? Sharp : Levels[Math.Clamp(Math.ILogB(spacing * 1.15), 0, Levels.Count - 1)];

    /// <summary>From the mixed second difference [1 −2 1]⊗[1 −2 1], which shading and straight or blurred edges hardly move.</summary>
    [MethodImpl(Lanes.Hot)]
    private void MapNoise(float floor)
    {
        for (int cell = 0; cell < noiseColumns * noiseRows; cell++)
        {
            (int column, int row) = (cell % noiseColumns, cell / noiseColumns);
            int right = column == noiseColumns - 1 ? Sharp.Width - 1 : (column + 1) * NoiseCell;
            int bottom = row == noiseRows - 1 ? Sharp.Height - 1 : (row + 1) * NoiseCell;
            Floats sum = default, count = default;
            for (int y = row * NoiseCell + 1; y < bottom; y += Sharp.Height > 2 * NoiseCell ? 2 : 1)
            {
                for (int x = column * NoiseCell + (column == 0 ? 1 : 0); x < right; x += Lanes.Width)
                {
                    float* at = Sharp.Row(y) + x;
                    Vector<int> inside = Vector.LessThan(Lanes.Index, new Floats(right - x));
                    sum += Lanes.Where(inside, Vector.Abs(Curve(at - Sharp.Stride) - Curve(at) * 2 + Curve(at + Sharp.Stride)));
                    count += Lanes.Where(inside, Floats.One);
                }
            }

            // The filter has a gain of 6, and a normal variable's mean size is √(2/π) of its spread.
            noise[cell] = Math.Max(floor, 0.2089f * Vector.Sum(sum) / Math.Max(1, Vector.Sum(count)));
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats Curve(float* at) => Vector.Load(at - 1) - Vector.Load(at) * 2 + Vector.Load(at + 1);
}
