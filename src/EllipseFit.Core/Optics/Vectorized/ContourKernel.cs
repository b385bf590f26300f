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
    // Profiles are worked out for several nodes before any is used, so that their loads do not wait on their stores.
    private const int Batch = 4;

    /// <summary>The response and its derivatives, in a <see cref="ResponseLayout"/>.</summary>
    public static void Integrate(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output) =>
        Integrate(figure, grid, rule, arena, output, withDerivatives: true);

    /// <summary>The response alone, one vector for each tile and a spare one.</summary>
    public static void IntegrateValue(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output) =>
        Integrate(figure, grid, rule, arena, output, withDerivatives: false);

    [MethodImpl(Lanes.Hot)]
    private static void Integrate(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output, bool withDerivatives)
    {
        using Arena.Scope scope = arena.Open();
        (PixelRegion window, ResponseLayout layout, int sizeCount) = (grid.Window, new(figure.Shape, figure.Interior), figure.Size.Length);
        (int stride, bool hasFraction) = withDerivatives ? (layout.Stride, layout.HasFraction) : (1, false);
        double reach = rule.Reach(figure.Blur);
        int cells = (grid.Blocks + 1) * window.Height;
        float* steps = arena.Rent<float>(2 * cells);
        new Span<float>(steps, hasFraction ? 2 * cells : cells).Clear();
        new Span<Floats>(output.Start, (grid.Count + 1) * stride).Clear();

        Node* nodes = stackalloc Node[Batch];
        for (int i = 0; i < Batch; i++)
        {
            nodes[i] = new Node(arena, reach, grid.Blocks * Lanes.Width, window.Height, layout.Fluxes);
        }

        Span<double> flux = stackalloc double[layout.Fluxes], size = stackalloc double[sizeCount], byGrowth = stackalloc double[sizeCount];
        Span<Layer> layers = stackalloc Layer[figure.MostLayers];
        (double major, bool hasWall) = (figure.Outline.SemiMajorAxis, figure.Interior.HasWall);
        foreach (Layer layer in layers[..figure.GetLayers(layers)])
        {
            figure.GetSize(layer, size, byGrowth);
            int count = rule.NodeCount(layer.Scale * (major + layer.Growth), figure.Blur);
            double dt = 2 * Math.PI / count;
            (double turnSin, double turnCos) = Math.SinCos(dt);
            (double cos, double sin, int pending) = (1, 0, 0);
            for (int n = 0; n < count; n++, (cos, sin) = (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin))
            {
                OutlinePoint point = figure.Shape.Trace(size, cos, sin, flux[2..]);
                double x = figure.X - window.X + layer.Scale * point.X;
                double y = figure.Y - window.Y + layer.Scale * point.Y;
                if (x > -reach && y > -reach && y < window.Height - 1 + reach)
                {
                    if (hasWall)
                    {
                        flux[2 + sizeCount] = layer.GrowthSlope * FlatMatrix.Dot(byGrowth, flux[2..]);
                    }

                    Node* node = nodes + pending++;
                    double weight = dt * layer.Scale * layer.Weight;
                    (node->Flux[0], node->Flux[1]) = ((float)(weight * point.Dy), (float)(-weight * point.Dx));
                    for (int p = 2; p < flux.Length; p++)
                    {
                        node->Flux[p] = (float)(weight * layer.Scale * flux[p]);
                    }

                    node->FractionFlux = hasFraction ? (float)(dt * layer.Scale * layer.WeightSlope * point.Dy) : 0;
                    node->Across.Compute(x, figure.Blur, reach);
                    node->Down.Compute(y, figure.Blur, reach);
                }

                if (pending == Batch || n == count - 1)
                {
                    for (int i = 0; i < pending; i++)
                    {
                        if (withDerivatives)
                        {
                            Spread(nodes + i, grid, (float)figure.Blur, layout, output.Start, steps);
                        }
                        else
                        {
                            SpreadValue(nodes + i, grid, (float)figure.Blur, output.Start, steps);
                        }
                    }

                    pending = 0;
                }
            }
        }

        AddSteps(grid, steps, stride, output.Start + Value);
        if (hasFraction)
        {
            AddSteps(grid, steps + cells, stride, output.Start + layout.ByFraction);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Spread(Node* node, in TileGrid grid, float blur, in ResponseLayout layout, Floats* output, float* steps)
    {
        (int top, int rows, int height, int stride, int fractionPlane) = (node->Down.First, node->Down.Count, grid.Window.Height, layout.Stride, layout.ByFraction);
        (int firstBlock, int lastBlock) = node->Blocks;
        float* ky = node->Down.Cdf;
        float* kySlope = node->Down.Pdf;
        float* flux = node->Flux;
        bool hasFraction = node->FractionFlux != 0;

        // Left of the node's reach K is 1, so all tiles there get the same amount.
        float* step = steps + firstBlock * height + top;
        for (int i = 0; i < rows; i++)
        {
            (ky[i], kySlope[i]) = (ky[i] - ky[i + 1], kySlope[i] - kySlope[i + 1]);
            step[i] += ky[i] * flux[0];
            if (hasFraction)
            {
                step[(grid.Blocks + 1) * height + i] += ky[i] * node->FractionFlux;
            }
        }

        for (int block = firstBlock; block <= lastBlock; block++)
        {
            node->Across.Read(block * Lanes.Width, blur, out Floats kx, out Floats kxSlope, out Floats integral);
            int* tiles = grid.Column(block) + top;
            (Floats value, Floats xx, Floats byFraction) = (integral * flux[0], kxSlope * flux[0], integral * node->FractionFlux);
            (Floats g0, Floats g1, Floats g2, Floats g3, Floats g4) = (kx * flux[0], kx * flux[1], kx * flux[2], kx * flux[3], kx * flux[4]);
            if (Lanes.HasPairs)
            {
                // Stores limit the loop, so neighbouring planes share one.
                (Vector512<float> first, Vector512<float> second, Vector512<float> third, Vector512<float> fourth) = (Pair(value, xx), Pair(g1, g0), Pair(g0, g1), Pair(g2, g3));
                for (int i = 0; i < rows; i++)
                {
                    Floats* tile = output + (nint)tiles[i] * stride;
                    Vector512<float> k = Vector512.Create(ky[i]);
                    AddPair(tile + Value, first, k);
                    AddPair(tile + Yy, second, Vector512.Create(kySlope[i]));
                    AddPair(tile + ByGeometry, third, k);
                    AddPair(tile + ByGeometry + 2, fourth, k);
                    tile[ByGeometry + 4] = Lanes.MulAdd(g4, k.GetLower().AsVector(), tile[ByGeometry + 4]);
                }
            }

            for (int i = 0; !Lanes.HasPairs && i < rows; i++)
            {
                Floats* tile = output + (nint)tiles[i] * stride;
                (Floats k, Floats slope) = (new(ky[i]), new(kySlope[i]));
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

            for (int i = 0; hasFraction && i < rows; i++)
            {
                output[(nint)tiles[i] * stride + fractionPlane] += byFraction * ky[i];
            }

            for (int p = Group; p < layout.Fluxes; p++)
            {
                for (int i = 0; i < rows; i++)
                {
                    output[(nint)tiles[i] * stride + ByGeometry + p] += kx * (flux[p] * ky[i]);
                }
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector512<float> Pair(Floats first, Floats second) => Vector512.Create(first.AsVector256(), second.AsVector256());

    [MethodImpl(Lanes.Inline)]
    private static void AddPair(Floats* sums, Vector512<float> values, Vector512<float> weight) =>
        Avx512F.FusedMultiplyAdd(values, weight, Vector512.Load((float*)sums)).Store((float*)sums);

    [MethodImpl(Lanes.Hot)]
    private static void SpreadValue(Node* node, in TileGrid grid, float blur, Floats* output, float* steps)
    {
        (int top, int rows, float flux) = (node->Down.First, node->Down.Count, node->Flux[0]);
        (int firstBlock, int lastBlock) = node->Blocks;
        float* ky = node->Down.Cdf;
        float* step = steps + firstBlock * grid.Window.Height + top;
        for (int i = 0; i < rows; i++)
        {
            step[i] += ky[i] = (ky[i] - ky[i + 1]) * flux;
        }

        for (int block = firstBlock; block <= lastBlock; block++)
        {
            node->Across.Read(block * Lanes.Width, blur, out _, out _, out Floats integral);
            int* tiles = grid.Column(block) + top;
            for (int i = 0; i < rows; i++)
            {
                output[tiles[i]] = Lanes.MulAdd(integral, new Floats(ky[i]), output[tiles[i]]);
            }
        }
    }

    /// <summary>Gives each tile the running sum of the steps to its right.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void AddSteps(in TileGrid grid, float* steps, int stride, Floats* output)
    {
        int height = grid.Window.Height;
        for (int cell = grid.Blocks * height - 1; cell >= height; cell--)
        {
            steps[cell] += steps[cell + height];
        }

        TileGrid tiles = grid;
        for (int tile = 0; tile < tiles.Count; tile++, output += stride)
        {
            *output += new Floats(steps[(tiles.BlockOf(tile) + 1) * height + tiles.RowOf(tile)]);
        }
    }

    private struct Node(Arena arena, double reach, int width, int height, int fluxCount)
    {
        public NodeProfile Across = new(arena, reach, width);
        public NodeProfile Down = new(arena, reach, height);
        public float* Flux = arena.Rent<float>(fluxCount);
        public float FractionFlux;

        /// <summary>The first and the last block of columns that it reaches.</summary>
        public readonly (int First, int Last) Blocks
        {
            [MethodImpl(Lanes.Inline)]
            get => (Across.First / Lanes.Width, Across.Count == 0 ? -1 : (Across.First + Across.Count - 1) / Lanes.Width);
        }
    }
}
