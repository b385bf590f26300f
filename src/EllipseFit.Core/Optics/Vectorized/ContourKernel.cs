using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Optics.Vectorized;

/// <summary>
/// <see cref="ReferenceKernel"/> in single precision on vector instructions. Each node of the outline adds an outer
/// product of two short profiles to the tiles that it reaches.
/// </summary>
internal static unsafe class ContourKernel
{
    /// <summary>Where a tile's vectors lie: f, then its derivatives. Those by the centre and the size come last.</summary>
    public const int Value = 0, ByBlur = 1, ByFraction = 2, ByGeometry = 3;

    // Derivatives by the geometry go in groups of five, an ellipse's number, whose weights stay in registers.
    private const int Group = 5;

    // Profiles are worked out for several nodes before any is used, so that their loads do not wait on their stores.
    private const int Batch = 4;

    /// <summary>Vectors for each tile.</summary>
    public static int StrideOf(Shape shape) => ByGeometry + (shape.SizeCount + 2 + Group - 1) / Group * Group;

    /// <summary>The output needs one tile more than the grid has, which takes what falls on tiles that are left out.</summary>
    public static Strip RentOutput(Arena arena, in TileGrid grid, Shape shape) => arena.RentStrip((grid.Count + 1) * StrideOf(shape));

    [MethodImpl(Lanes.Hot)]
    public static void Integrate(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output)
    {
        using Arena.Scope scope = arena.Open();
        PixelRegion window = grid.Window;
        int stride = StrideOf(figure.Shape);
        int fluxCount = stride - ByGeometry;
        double reach = rule.Reach(figure.Blur);
        int cells = (grid.Blocks + 1) * window.Height;
        float* steps = arena.Rent<float>(2 * cells);
        new Span<float>(steps, 2 * cells).Clear();
        output.Values.Clear();

        Node* nodes = stackalloc Node[Batch];
        for (int i = 0; i < Batch; i++)
        {
            nodes[i] = new Node(arena, reach, grid.Blocks * Lanes.Width, window.Height, fluxCount);
        }

        Span<double> flux = stackalloc double[fluxCount];
        flux.Clear();
        Span<Layer> layers = stackalloc Layer[figure.Interior.HasFraction ? Interior.MaximumLayers : 1];
        double major = figure.Outline.SemiMajorAxis;
        foreach (Layer layer in layers[..figure.GetLayers(layers)])
        {
            int count = rule.NodeCount(layer.Scale * major, figure.Blur);
            double dt = 2 * Math.PI / count;
            (double turnSin, double turnCos) = Math.SinCos(dt);
            (double cos, double sin, int pending) = (1, 0, 0);
            for (int n = 0; n < count; n++, (cos, sin) = (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin))
            {
                OutlinePoint point = figure.Shape.Trace(figure.Size, cos, sin, flux[2..]);
                double x = figure.X - window.X + layer.Scale * point.X;
                double y = figure.Y - window.Y + layer.Scale * point.Y;
                if (x > -reach && y > -reach && y < window.Height - 1 + reach)
                {
                    Node* node = nodes + pending++;
                    double weight = dt * layer.Scale * layer.Weight;
                    (node->Flux[0], node->Flux[1]) = ((float)(weight * point.Dy), (float)(-weight * point.Dx));
                    for (int p = 2; p < fluxCount; p++)
                    {
                        node->Flux[p] = (float)(weight * layer.Scale * flux[p]);
                    }

                    node->FractionFlux = (float)(dt * layer.Scale * layer.WeightSlope * point.Dy);
                    node->Across.Compute(x, figure.Blur, reach);
                    node->Down.Compute(y, figure.Blur, reach);
                }

                if (pending == Batch || n == count - 1)
                {
                    for (int i = 0; i < pending; i++)
                    {
                        Spread(nodes + i, grid, (float)figure.Blur, stride, output.Start, steps);
                    }

                    pending = 0;
                }
            }
        }

        AddSteps(grid, steps, stride, output.Start + Value);
        if (figure.Interior.HasFraction)
        {
            AddSteps(grid, steps + cells, stride, output.Start + ByFraction);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Spread(Node* node, in TileGrid grid, float blur, int stride, Floats* output, float* steps)
    {
        (int top, int rows, int height) = (node->Down.First, node->Down.Count, grid.Window.Height);
        int firstBlock = node->Across.First / Lanes.Width;
        int lastBlock = node->Across.Count == 0 ? -1 : (node->Across.First + node->Across.Count - 1) / Lanes.Width;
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
            (Floats value, Floats byBlur, Floats byFraction) = (integral * flux[0], kxSlope * flux[0], integral * node->FractionFlux);
            (Floats g0, Floats g1, Floats g2, Floats g3, Floats g4) = (kx * flux[0], kx * flux[1], kx * flux[2], kx * flux[3], kx * flux[4]);
            for (int i = 0; i < rows; i++)
            {
                Floats* tile = output + (nint)tiles[i] * stride;
                Floats k = new(ky[i]);
                tile[Value] = Lanes.MulAdd(value, k, tile[Value]);
                tile[ByBlur] = Lanes.MulAdd(g1, new Floats(kySlope[i]), Lanes.MulAdd(byBlur, k, tile[ByBlur]));
                tile[ByGeometry] = Lanes.MulAdd(g0, k, tile[ByGeometry]);
                tile[ByGeometry + 1] = Lanes.MulAdd(g1, k, tile[ByGeometry + 1]);
                tile[ByGeometry + 2] = Lanes.MulAdd(g2, k, tile[ByGeometry + 2]);
                tile[ByGeometry + 3] = Lanes.MulAdd(g3, k, tile[ByGeometry + 3]);
                tile[ByGeometry + 4] = Lanes.MulAdd(g4, k, tile[ByGeometry + 4]);
                if (hasFraction)
                {
                    tile[ByFraction] = Lanes.MulAdd(byFraction, k, tile[ByFraction]);
                }
            }

            for (int p = Group; p < stride - ByGeometry; p++)
            {
                for (int i = 0; i < rows; i++)
                {
                    output[(nint)tiles[i] * stride + ByGeometry + p] += kx * (flux[p] * ky[i]);
                }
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

        for (int tile = 0; tile < grid.Count; tile++)
        {
            output[(nint)tile * stride] += new Floats(steps[(grid.BlockOf(tile) + 1) * height + grid.RowOf(tile)]);
        }
    }

    private struct Node(Arena arena, double reach, int width, int height, int fluxCount)
    {
        public NodeProfile Across = new(arena, reach, width);
        public NodeProfile Down = new(arena, reach, height);
        public float* Flux = arena.Rent<float>(fluxCount);
        public float FractionFlux;
    }
}
