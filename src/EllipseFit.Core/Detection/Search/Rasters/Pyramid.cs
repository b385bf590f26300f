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
    private readonly Raster sharp;
    private readonly Loan? loan;
    private readonly float* noise;
    private readonly int noiseColumns;
    private readonly int noiseRows;

    /// <param name="loan">For the frame with no smoothing, where only the search for proposals needs it.</param>
    public Pyramid(Arena arena, Observation observation, PixelRegion area, Workers workers = default, Loan? loan = null)
    {
        FitSetup setup = observation.Setup;
        (Area, Scale, Shape, IsPhotograph) = (area, SearchScale.OfStored(setup), setup.Shape, setup.Flags.HasFlag(FitFlags.NonLinear) || !setup.Scale.IsLinear);
        (this.observation, this.loan, sharp) = (observation, loan, RasterLoader.Load(arena, observation.Stored, area, Scale.Working, workers, loan, out bool hasGaps));
        HasGaps = hasGaps;
        Levels = [sharp.Smooth(arena, workers)];
        while (Math.Min(Levels[^1].Width, Levels[^1].Height) >= 5)
        {
            Levels.Add(Levels[^1].Coarser(arena, workers));
        }

        (noiseColumns, noiseRows) = (Math.Max(1, area.Width / NoiseCell), Math.Max(1, area.Height / NoiseCell));
        noise = arena.Rent<float>(noiseColumns * noiseRows);
        float floor = (float)Math.Max(1e-5, Math.Min(setup.Step / (setup.Limits.Highest - setup.Limits.Lowest), 0.02) * 0.29);
        workers.For(noiseRows, row => MapNoise(row, floor));
    }

    public PixelRegion Area { get; }

    public SearchScale Scale { get; }

    /// <summary>Whether it has a tone curve, and so has probably been compressed or denoised, which leaves blotches and little white noise.</summary>
    public bool IsPhotograph { get; }

    /// <summary>What is being looked for.</summary>
    public Shape Shape { get; }

    /// <summary>Whether pixels were left out, whose place in the levels is only filled in.</summary>
    public bool HasGaps { get; }

    public List<Raster> Levels { get; }

    /// <summary>Set for the points that are not at the shore of a gap, where an edge may be only the filling's.</summary>
    [MethodImpl(Lanes.Inline)]
    public Vector<int> IsClearOfGaps(Floats xs, Floats ys, double spacing)
    {
        FindClear(xs, ys, 1.2 + spacing, out Vector<int> isClear);
        return isClear;
    }

    /// <summary>Whether a point lies on a pixel of the frame that was not left out.</summary>
    public bool Has(double x, double y) => Area.Contains(x, y) && observation.Has(x, y);

    /// <summary>The standard deviation of one pixel near a point.</summary>
    [MethodImpl(Lanes.Inline)]
    public float NoiseAt(double x, double y) => NoiseNear((int)(x - Area.X), (int)(y - Area.Y));

    /// <summary>The same by a column and a row of the area.</summary>
    [MethodImpl(Lanes.Inline)]
    public float NoiseNear(int column, int row) =>
        noise[Math.Min((uint)Math.Max(row, 0) / NoiseCell, (uint)noiseRows - 1) * (uint)noiseColumns + Math.Min((uint)Math.Max(column, 0) / NoiseCell, (uint)noiseColumns - 1)];

    /// <summary>The smoothest level that samples this far apart still resolve, down to the frame with no smoothing for as long as that is kept.</summary>
    public Raster For(double spacing) => spacing < 0.9 && loan is not { IsOver: true } ? sharp : Levels[Math.Clamp(Math.ILogB(spacing * 1.15), 0, Levels.Count - 1)];

    /// <summary>By reference, since a method that passes a vector by value cannot be compiled ahead.</summary>
    private void FindClear(in Floats xs, in Floats ys, double reach, out Vector<int> isClear)
    {
        isClear = default;
        for (int lane = 0; lane < Lanes.Width; lane++)
        {
            (double x, double y) = (xs[lane], ys[lane]);
            bool IsGap(double dx, double dy) => observation.Area.Contains(x + dx, y + dy) && !observation.Has(x + dx, y + dy) && !observation.Has(x + 2 * dx, y + 2 * dy);
            isClear = isClear.WithElement(lane, IsGap(reach, 0) || IsGap(-reach, 0) || IsGap(0, reach) || IsGap(0, -reach) ? 0 : -1);
        }
    }

    /// <summary>From the mixed second difference [1 −2 1]⊗[1 −2 1], which shading and straight or blurred edges hardly move.</summary>
    [MethodImpl(Lanes.Hot)]
    private void MapNoise(int row, float floor)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (int columns, int lines) = (noiseColumns, 0);
        Span<Floats> sums = Arena.Current.RentSpan<Floats>(columns);
        sums.Clear();

        [MethodImpl(Lanes.Inline)]
        (int Left, int Right) Ends(int column) => (Math.Max(column * NoiseCell, 1), column == columns - 1 ? sharp.Width - 1 : (column + 1) * NoiseCell);
        for (int y = row * NoiseCell + 1; y < (row == noiseRows - 1 ? sharp.Height - 1 : (row + 1) * NoiseCell); y += sharp.Height > 2 * NoiseCell ? 2 : 1, lines++)
        {
            float* above = sharp.Row(y - 1), here = sharp.Row(y), below = sharp.Row(y + 1);
            for (int column = 0; column < columns; column++)
            {
                ((int x, int right), Floats sum) = (Ends(column), sums[column]);
                for (; x < right; x += Lanes.Width)
                {
                    Floats size = Vector.Abs(Curve(above + x) - Curve(here + x) * 2 + Curve(below + x));
                    sum += x + Lanes.Width <= right ? size : Lanes.Where(Vector.LessThan(Lanes.Index, new Floats(right - x)), size);
                }

                sums[column] = sum;
            }
        }

        // The filter has a gain of 6, and a normal variable's mean size is √(2/π) of its spread.
        for (int column = 0; column < columns; column++)
        {
            noise[row * columns + column] = Math.Max(floor, 0.2089f * Vector.Sum(sums[column]) / Math.Max(1, lines * (Ends(column).Right - Ends(column).Left)));
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats Curve(float* at) => Vector.Load(at - 1) - Vector.Load(at) * 2 + Vector.Load(at + 1);
}
