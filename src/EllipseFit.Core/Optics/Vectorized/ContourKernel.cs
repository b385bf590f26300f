using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using static EllipseFit.Optics.Vectorized.ResponseLayout;

namespace EllipseFit.Optics.Vectorized;

/// <summary>
/// <see cref="ReferenceKernel"/> in single precision on vector instructions. Each node of the outline adds an outer
/// product of two short profiles to the tiles that it reaches.
/// </summary>
internal static unsafe class ContourKernel
{
    /// <summary>The response and its derivatives, in a <see cref="ResponseLayout"/>.</summary>
    public static void Integrate(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output) =>
        Integrate(figure, grid, rule, arena, output, withDerivatives: true);

    /// <summary>The response alone, one vector for each tile and a spare one.</summary>
    public static void IntegrateValue(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output) =>
        Integrate(figure, grid, rule, arena, output, withDerivatives: false);

    [MethodImpl(Lanes.Warm)]
    private static void Integrate(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output, bool withDerivatives)
    {
        using Arena.Scope scope = arena.Open();
        (PixelRegion window, ResponseLayout layout, int sizeCount) = (grid.Window, new(figure.Shape, figure.Interior), figure.Size.Length);
        (int stride, bool hasFraction) = withDerivatives ? (layout.Stride, layout.HasFraction) : (1, false);
        int cells = (grid.Blocks + 1) * window.Height;
        float* steps = arena.Rent<float>(2 * cells);
        new Span<float>(steps, hasFraction ? 2 * cells : cells).Clear();
        new Span<Floats>(output.Start, (grid.Count + 1) * stride).Clear();

        NodeBatch nodes = new(arena, grid, figure.Blur, rule, layout.Fluxes);
        Span<double> flux = stackalloc double[layout.Fluxes - 2], size = stackalloc double[sizeCount], byGrowth = stackalloc double[sizeCount];
        Span<Layer> layers = stackalloc Layer[figure.MostLayers];
        (double major, bool hasWall, Shape shape, int fluxes) = (figure.Outline.SemiMajorAxis, figure.Interior.HasWall, figure.Shape, withDerivatives ? flux.Length : 0);
        foreach (Layer layer in layers[..figure.GetLayers(layers)])
        {
            figure.GetSize(layer, size, byGrowth);
            int count = rule.NodeCount(layer.Scale * (major + layer.Growth), figure.Blur);
            (double turnSin, double turnCos) = Math.SinCos(Math.Tau / count);
            (double cos, double sin, double length) = (1, 0, layer.Scale * Math.Tau / count);
            for (int n = 0; n < count; n++, (cos, sin) = (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin))
            {
                OutlinePoint point = shape.Trace(size, cos, sin, flux);
                float* own = nodes.Fluxes + nodes.Count;
                if (!nodes.Add(figure.X - window.X + layer.Scale * point.X, figure.Y - window.Y + layer.Scale * point.Y))
                {
                    continue;
                }

                if (hasWall)
                {
                    flux[sizeCount] = layer.GrowthSlope * FlatMatrix.Dot(byGrowth, flux);
                }

                double weight = length * layer.Weight;
                (own[0], own[Lanes.Width], own[layout.Fluxes * Lanes.Width]) = ((float)(weight * point.Dy), (float)(-weight * point.Dx), (float)(length * layer.WeightSlope * point.Dy));
                for (int p = 0; p < fluxes; p++)
                {
                    own[(2 + p) * Lanes.Width] = (float)(weight * layer.Scale * flux[p]);
                }

                if (nodes.Count == Lanes.Width)
                {
                    Draw(ref nodes, grid, layout, withDerivatives, output.Start, steps);
                }
            }
        }

        Draw(ref nodes, grid, layout, withDerivatives, output.Start, steps);
        AddSteps(grid, steps, stride, output.Start + Value);
        if (hasFraction)
        {
            AddSteps(grid, steps + cells, stride, output.Start + layout.ByFraction);
        }
    }

    private static void Draw(ref NodeBatch nodes, in TileGrid grid, in ResponseLayout layout, bool withDerivatives, Floats* output, float* steps)
    {
        nodes.Complete();
        Step(nodes, nodes.Fluxes, steps);
        if (!withDerivatives)
        {
            SpreadOne(nodes, grid.Column(0), nodes.Fluxes, isIntegral: true, output, 1);
            nodes.Clear();
            return;
        }

        Spread(nodes, grid.Column(0), output, layout.Stride);
        for (int p = Group; p < layout.Fluxes; p++)
        {
            SpreadOne(nodes, grid.Column(0), nodes.Fluxes + p * Lanes.Width, isIntegral: false, output + ByGeometry + p, layout.Stride);
        }

        if (layout.HasFraction)
        {
            Step(nodes, nodes.Fluxes + layout.Fluxes * Lanes.Width, steps + (grid.Blocks + 1) * grid.Window.Height);
            SpreadOne(nodes, grid.Column(0), nodes.Fluxes + layout.Fluxes * Lanes.Width, isIntegral: true, output + layout.ByFraction, layout.Stride);
        }

        nodes.Clear();
    }

    /// <summary>Left of a node's reach K is 1, so all tiles there get the same amount.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Step(in NodeBatch nodes, float* fluxes, float* steps)
    {
        for (int node = 0; node < nodes.Count; node++)
        {
            (NodeBatch.Side side, float flux) = (nodes.Sides[node], fluxes[node]);
            float* down = nodes.Down + node;
            for (float* step = steps + side.Cell, end = step + side.Rows; step < end; step++, down += 2 * Lanes.Width)
            {
                *step += *down * flux;
            }
        }
    }

    /// <param name="map">The tile in each cell of the grid.</param>
    [MethodImpl(Lanes.Hot)]
    private static void Spread(in NodeBatch nodes, int* map, Floats* output, nint stride)
    {
        for (Stroke* stroke = nodes.Strokes, last = stroke + nodes.StrokeCount; stroke < last; stroke++)
        {
            float* flux = nodes.Fluxes + stroke->Node, down = nodes.Down + stroke->Node;
            Floats kx = stroke->Kernel, value = stroke->Integral * flux[0], xx = stroke->Slope * flux[0];
            Floats g0 = kx * flux[0], g1 = kx * flux[Lanes.Width], g2 = kx * flux[2 * Lanes.Width], g3 = kx * flux[3 * Lanes.Width], g4 = kx * flux[4 * Lanes.Width];
            int* cell = map + stroke->Cell, end = cell + stroke->Rows;
            if (Lanes.HasPairs)
            {
                // Stores limit the loop, so neighbouring planes share one.
                (Vector512<float> first, Vector512<float> second, Vector512<float> third, Vector512<float> fourth) = (Pair(value, xx), Pair(g1, g0), Pair(g0, g1), Pair(g2, g3));
                for (; cell < end; cell++, down += 2 * Lanes.Width)
                {
                    Floats* tile = output + *cell * stride;
                    Vector512<float> k = Vector512.Create(down[0]);
                    AddPair(tile + Value, first, k);
                    AddPair(tile + Yy, second, Vector512.Create(down[Lanes.Width]));
                    AddPair(tile + ByGeometry, third, k);
                    AddPair(tile + ByGeometry + 2, fourth, k);
                    tile[ByGeometry + 4] = Lanes.MulAdd(g4, k.GetLower().AsVector(), tile[ByGeometry + 4]);
                }
            }

            for (; !Lanes.HasPairs && cell < end; cell++, down += 2 * Lanes.Width)
            {
                Floats* tile = output + *cell * stride;
                Floats k = new(down[0]), slope = new(down[Lanes.Width]);
                tile[Value] = Lanes.MulAdd(value, k, tile[Value]);
                tile[Xx] = Lanes.MulAdd(xx, k, tile[Xx]);
                tile[Yy] = Lanes.MulAdd(g1, slope, tile[Yy]);
                tile[Xy] = Lanes.MulAdd(g0, slope, tile[Xy]);
                tile[ByGeometry] = Lanes.MulAdd(g0, k, tile[ByGeometry]);
                tile[ByGeometry + 1] = Lanes.MulAdd(g1, k, tile[ByGeometry + 1]);
                tile[ByGeometry + 2] = Lanes.MulAdd(g2, k, tile[ByGeometry + 2]);
                tile[ByGeometry + 3] = Lanes.MulAdd(g3, k, tile[ByGeometry + 3]);
                tile[ByGeometry + 4] = Lanes.MulAdd(g4, k, tile[ByGeometry + 4]);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector512<float> Pair(Floats first, Floats second) => Vector512.Create(first.AsVector256(), second.AsVector256());

    [MethodImpl(Lanes.Inline)]
    private static void AddPair(Floats* sums, Vector512<float> values, Vector512<float> weight) =>
        Avx512F.FusedMultiplyAdd(values, weight, Vector512.Load((float*)sums)).Store((float*)sums);

    /// <summary>One plane, from K or from k.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void SpreadOne(in NodeBatch nodes, int* map, float* fluxes, bool isIntegral, Floats* output, nint stride)
    {
        for (Stroke* stroke = nodes.Strokes, last = stroke + nodes.StrokeCount; stroke < last; stroke++)
        {
            Floats across = (isIntegral ? stroke->Integral : stroke->Kernel) * fluxes[stroke->Node];
            float* down = nodes.Down + stroke->Node;
            for (int* cell = map + stroke->Cell, end = cell + stroke->Rows; cell < end; cell++, down += 2 * Lanes.Width)
            {
                Floats* tile = output + *cell * stride;
                *tile = Lanes.MulAdd(across, new Floats(*down), *tile);
            }
        }
    }

    /// <summary>Gives each tile the running sum of the steps to its right.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void AddSteps(in TileGrid grid, float* steps, nint stride, Floats* output)
    {
        TileGrid tiles = grid;
        int height = tiles.Window.Height;
        for (float* column = steps + (tiles.Blocks - 1) * height; column > steps; column -= height)
        {
            int row = 0;
            for (; row <= height - Lanes.Width; row += Lanes.Width)
            {
                Vector.Store(Vector.Load(column + row) + Vector.Load(column + height + row), column + row);
            }

            for (; row < height; row++)
            {
                column[row] += column[height + row];
            }
        }

        for (int tile = 0; tile < tiles.Count; tile++, output += stride)
        {
            *output += new Floats(steps[(tiles.BlockOf(tile) + 1) * height + tiles.RowOf(tile)]);
        }
    }
}
