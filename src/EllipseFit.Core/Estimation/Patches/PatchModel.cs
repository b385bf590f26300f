using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation;

/// <summary>
/// The forward model on vectors: the expected value of each pixel of a patch, and its derivative by any parameter.
/// <see cref="FieldValues.Render"/> is its plain form. Derivatives that a step seldom needs are worked out when asked for.
/// </summary>
internal sealed class PatchModel
{
    private readonly Arena arena;
    private readonly Patch patch;
    private readonly FitParameters parameters;
    private readonly PatchFields fields;
    private readonly PatchOptics optics;
    private readonly Strip ground, neighborCover, neighborLight;
    private readonly Strip[] covers, contrasts;
    private ArenaArray<Strip> strips;
    private ArenaArray<double> point;

    // Whether the strips of the tone and of a probed interior are those of the point last evaluated.
    private bool hasTone;
    private Interior? probed;

    public PatchModel(Arena arena, Patch patch, FitParameters parameters)
    {
        (this.arena, this.patch, this.parameters) = (arena, patch, parameters);
        (fields, optics) = (new(arena, patch, parameters), new(arena, patch.Grid, parameters.Setup.Shape, Layout.Members));
        (Mean, Open, ground, neighborCover, neighborLight) = (Rent(), Rent(), Rent(), Rent(), Rent());
        neighborCover.Values.Clear();
        neighborLight.Values.Clear();
        (covers, contrasts, strips, point) = (new Strip[Layout.Members], new Strip[Layout.Members], new(arena), new(arena));
        for (int member = 0; member < Layout.Members; member++)
        {
            (covers[member], contrasts[member]) = (Rent(), Rent());
            for (int i = 0; i < Layout.GeometryCount; i++)
            {
                Columns[Layout.Center(member) + i] = Rent();
            }
        }

        (Columns[ParameterLayout.Blur], Columns[ParameterLayout.Fraction], Columns[ParameterLayout.Wall]) = (Rent(), Rent(), Rent());
    }

    public ParameterLayout Layout => parameters.Layout;

    /// <summary>The values that were last evaluated.</summary>
    public ReadOnlySpan<double> Point => point.Take(Layout.Count);

    public Strip Mean { get; }

    /// <summary>The share of each pixel's light that comes from no object.</summary>
    public Strip Open { get; }

    private Span<Strip> Columns => strips.Take(parameters.Count);

    /// <summary>The share of each pixel's light that comes from a member.</summary>
    public Strip CoverOf(int member) => covers[member];

    /// <summary>The derivatives by a member's centre.</summary>
    public (Strip ByX, Strip ByY) SlopesOf(int member) => (Columns[Layout.Center(member)], Columns[Layout.Center(member) + 1]);

    /// <summary>Takes the light of an object that is not being fitted as known, and leaves out the pixels that are mostly its.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddNeighbor(ObjectParameters neighbor, Quadrature rule)
    {
        using Arena.Scope scope = arena.Open();
        Strip cover = optics.Cover(neighbor.ToFigure(parameters.Setup.Shape), neighbor.OpticsShape, rule);
        Level corner = neighbor.Foreground.Moved(patch.Grid.Window.X - neighbor.Outline.X, patch.Grid.Window.Y - neighbor.Outline.Y);
        (Floats level, Floats slopeX, Floats slopeY) = (Lanes.All(patch.Scale.From(corner.Value)), Lanes.All(corner.SlopeX / patch.Scale.Unit), Lanes.All(corner.SlopeY / patch.Scale.Unit));
        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            neighborCover[tile] += cover[tile];
            neighborLight[tile] += cover[tile] * Lanes.MulAdd(patch.X[tile], slopeX, Lanes.MulAdd(patch.Y[tile], slopeY, level));
            patch.Use[tile] = Lanes.Where(Vector.LessThan(cover[tile], new Floats(0.5f)), patch.Use[tile]);
        }
    }

    [MethodImpl(Lanes.Warm)]
    public void Evaluate(ReadOnlySpan<double> values, Quadrature rule)
    {
        double curvature = 0;
        for (int member = 0; member < Layout.Members; member++)
        {
            curvature = Math.Max(curvature, EdgeKernel.CurvatureOf(parameters.FigureAt(values, member)));
        }

        optics.Begin(values[ParameterLayout.Blur..], rule, parameters.Interior.HasEdge, curvature);
        values.CopyTo(point.Take(values.Length));
        (hasTone, probed) = (false, null);
        fields.Evaluate(values);
        fields.Light(values[ParameterLayout.Background], ground);
        for (int member = 0; member < Layout.Members; member++)
        {
            Figure figure = parameters.FigureAt(values, member);
            ResponseLayout layout = new(figure.Shape, figure.Interior);
            fields.Contrast(values[Layout.Foreground(member)] - values[ParameterLayout.Background], contrasts[member]);
            for (int part = 0; part < optics.Parts; part++)
            {
                for (int first = 0; first < patch.Tiles;)
                {
                    TermResponse response = optics.Respond(figure, member, part, first, contrasts[member]);
                    AddLight(member, response, layout.Stride, isFirst: part == 0);
                    AddSlopes(member, response, layout, isFirst: part == 0);
                    first += response.Count;
                }
            }
        }
    }

    /// <summary>The derivative of the mean by a parameter, at the point last evaluated.</summary>
    [MethodImpl(Lanes.Warm)]
    public Strip ColumnOf(int index)
    {
        if (index >= Layout.Count)
        {
            (Strip function, Strip lever) = FactorsOf(index);
            return Room(index).SetToProduct(function, lever);
        }

        if (Layout.IsOpticsShape(index))
        {
            for (int member = 0; member < Layout.Members && !optics.IsComplete(index - ParameterLayout.OpticsShape); member++)
            {
                optics.Complete(index - ParameterLayout.OpticsShape, parameters.FigureAt(Point, member), member, contrasts[member]);
            }

            return optics.ColumnOf(index - ParameterLayout.OpticsShape);
        }

        (int owner, int place) = Math.DivRem(index - Layout.Center(0), Layout.GeometryCount + 1);
        return index == ParameterLayout.Background ? Lit(Open, index)
            : place == Layout.GeometryCount ? Lit(covers[owner], index)
            : index == ParameterLayout.Tone && !hasTone ? ByTone(Room(index))
            : Columns[index];
    }

    /// <summary>The same as two factors, of which the second is empty unless the parameter is a field's.</summary>
    public (Strip Column, Strip Lever) FactorsOf(int index) =>
        index >= Layout.Count ? fields.FactorsOf(index, Mean, Open, neighborCover, neighborLight) : (ColumnOf(index), default);

    /// <summary>Fills in the derivative by the fraction that flat members would have with another interior.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Probe(Interior interior)
    {
        if (probed == interior)
        {
            return;
        }

        (Strip column, probed) = (Columns[ParameterLayout.Fraction], interior);
        column.Values.Clear();
        for (int member = 0; member < Layout.Members; member++)
        {
            // A test needs only the column's likeness: the profile at the mean depth that a pixel's light comes from.
            RadiusField field = new(parameters.OutlineAt(Point, member), patch.Grid.Window);
            float width = (float)(1.5 * Quadrature.EdgeWidth(Point[ParameterLayout.Blur]));
            for (int tile = 0; tile < column.Count; tile++)
            {
                Floats depth = Floats.One - field.Radius(patch.X[tile], patch.Y[tile], out Floats slope), soft = slope * width;
                depth = Lanes.Min((depth + Vector.SquareRoot(Lanes.MulAdd(depth, depth, soft * soft))) * 0.5f, Floats.One);
                interior.ByFraction(depth, out Floats byFraction);
                column[tile] = Lanes.MulAdd(contrasts[member][tile] * covers[member][tile], byFraction, column[tile]);
            }
        }
    }

    /// <param name="isFirst">Whether the member's own strips still hold an earlier point's values.</param>
    [MethodImpl(Lanes.Hot)]
    private unsafe void AddLight(int member, TermResponse response, nint stride, bool isFirst)
    {
        Floats* source = response.Planes.Start, mean = Mean.Start, open = Open.Start, cover = covers[member].Start, contrast = contrasts[member].Start, byBlur = Columns[ParameterLayout.Blur].Start;
        (Floats weight, Floats blurSlope, nint end) = (Lanes.All(response.Weight), Lanes.All(response.Weight * response.BlurSlope), response.First + response.Count);
        if (isFirst && member == 0)
        {
            Floats* level = ground.Start, hidden = neighborCover.Start, light = neighborLight.Start;
            for (nint tile = response.First; tile < end; tile++, source += stride)
            {
                Floats value = cover[tile] = source[ResponseLayout.Value] * weight, free = Floats.One - hidden[tile];
                mean[tile] = Lanes.MulAdd(value, contrast[tile], Lanes.MulAdd(level[tile], free, light[tile]));
                open[tile] = free - value;
                byBlur[tile] = contrast[tile] * blurSlope * (source[ResponseLayout.Xx] + source[ResponseLayout.Yy]);
            }

            return;
        }

        Vector<int> own = new(isFirst ? 0 : -1);
        for (nint tile = response.First; tile < end; tile++, source += stride)
        {
            Floats value = source[ResponseLayout.Value] * weight;
            cover[tile] = value + Lanes.Where(own, cover[tile]);
            mean[tile] = Lanes.MulAdd(value, contrast[tile], mean[tile]);
            open[tile] -= value;
            byBlur[tile] = Lanes.MulAdd(contrast[tile] * blurSlope, source[ResponseLayout.Xx] + source[ResponseLayout.Yy], byBlur[tile]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private unsafe void AddSlopes(int member, TermResponse response, ResponseLayout layout, bool isFirst)
    {
        (int center, int done, Floats weight) = (Layout.Center(member), 0, Lanes.All(response.Weight));
        if (isFirst && Layout.GeometryCount >= ResponseLayout.Group)
        {
            Floats* x = Columns[center].Start, y = Columns[center + 1].Start, xx = Columns[center + 2].Start, xy = Columns[center + 3].Start, yy = Columns[center + 4].Start;
            Floats* source = response.Planes.Start + ResponseLayout.ByGeometry, contrast = contrasts[member].Start;
            for (nint tile = response.First, end = tile + response.Count, stride = layout.Stride; tile < end; tile++, source += stride)
            {
                Floats scale = contrast[tile] * weight;
                (x[tile], y[tile], xx[tile], xy[tile], yy[tile]) = (source[0] * scale, source[1] * scale, source[2] * scale, source[3] * scale, source[4] * scale);
            }

            done = ResponseLayout.Group;
        }

        for (int p = done; p < Layout.GeometryCount; p++)
        {
            AddPlane(member, response, layout.Stride, ResponseLayout.ByGeometry + p, center + p, isFirst);
        }

        if (layout.HasFraction)
        {
            AddPlane(member, response, layout.Stride, layout.ByFraction, ParameterLayout.Fraction, isFirst && member == 0);
        }

        if (parameters.Interior.HasWall)
        {
            AddPlane(member, response, layout.Stride, layout.ByWall, ParameterLayout.Wall, isFirst && member == 0);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private unsafe void AddPlane(int member, TermResponse response, nint stride, int plane, int index, bool isFirst)
    {
        Floats* source = response.Planes.Start + plane, contrast = contrasts[member].Start, sum = Columns[index].Start;
        (Floats weight, Vector<int> kept) = (Lanes.All(response.Weight), new(isFirst ? 0 : -1));
        for (nint tile = response.First, end = tile + response.Count; tile < end; tile++, source += stride)
        {
            sum[tile] = Lanes.MulAdd(contrast[tile] * weight, *source, Lanes.Where(kept, sum[tile]));
        }
    }

    /// <summary>How the pixels between the two levels would differ if the rival curve were the true one.</summary>
    [MethodImpl(Lanes.Hot)]
    private unsafe Strip ByTone(Strip column)
    {
        const int Steps = 48;
        float* table = stackalloc float[Steps + 2];
        int* indices = stackalloc int[Lanes.Width];
        hasTone = true;
        column.Values.Clear();
        for (int member = 0; member < Layout.Members; member++)
        {
            parameters.Setup.Tone.Tabulate(patch.Scale.ToLinear(Point[ParameterLayout.Background]), patch.Scale.ToLinear(Point[Layout.Foreground(member)]), new(table, Steps + 1));
            table[Steps + 1] = 0;
            (Strip cover, Strip contrast) = (covers[member], contrasts[member]);
            for (int tile = 0; tile < column.Count; tile++)
            {
                Floats place = Lanes.Clamp(cover[tile], 0, 1) * Steps;
                Vector.Store(Lanes.ToWhole(place), indices);
                (Floats at, Floats next) = Lanes.GatherPairs(table, indices);
                column[tile] = Lanes.MulAdd(contrast[tile], Lanes.MulAdd(next - at, place - Vector.Floor(place), at), column[tile]);
            }
        }

        return column;
    }

    private Strip Lit(Strip share, int index) => fields.HasGain ? fields.Multiply(share, Room(index)) : share;

    private Strip Room(int index) => Columns[index].Count == 0 ? Columns[index] = Rent() : Columns[index];

    private Strip Rent() => arena.RentStrip(patch.Tiles);
}
