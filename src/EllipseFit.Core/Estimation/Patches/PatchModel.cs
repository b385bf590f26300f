using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation;

/// <summary>Where a member's foreground is stated; the first member's is the background's place too.</summary>
/// <param name="Sway">The share of the background's slope that the foreground takes on.</param>
internal readonly record struct Anchor(double X, double Y, double Sway);

/// <summary>
/// The expected value of each pixel of a patch, B + Σ (F − B)·f over the ellipses, and its derivatives. B and each F are
/// planes, to allow for shading.
/// </summary>
internal sealed class PatchModel
{
    private readonly Arena arena;
    private readonly Patch patch;
    private readonly FitSetup setup;
    private readonly Strip response;
    private readonly Strip backgroundLevel;
    private readonly Strip neighborCover;
    private readonly Strip neighborLight;
    private readonly Anchor[] anchors;

    public PatchModel(Arena arena, Patch patch, FitSetup setup, Anchor[] anchors)
    {
        (this.arena, this.patch, this.setup, this.anchors) = (arena, patch, setup, anchors);
        (Layout, Contrasts) = (new(anchors.Length, setup.Shape.SizeCount), new double[anchors.Length]);
        response = ContourKernel.RentOutput(arena, patch.Grid, setup.Shape);
        (Mean, backgroundLevel) = (arena.RentStrip(patch.Tiles), arena.RentStrip(patch.Tiles));
        (neighborCover, neighborLight) = (arena.RentStrip(patch.Tiles), arena.RentStrip(patch.Tiles));
        neighborCover.Values.Clear();
        neighborLight.Values.Clear();
        Columns = new Strip[Layout.Count];
        for (int i = 0; i < Columns.Length; i++)
        {
            Columns[i] = arena.RentStrip(patch.Tiles);
        }
    }

    public ParameterLayout Layout { get; }

    public Strip Mean { get; }

    /// <summary>Each member's, as last evaluated.</summary>
    public double[] Contrasts { get; }

    /// <summary>The derivative of the mean by each parameter. Those by slopes wait for <see cref="DifferentiateSlopes"/>.</summary>
    public Strip[] Columns { get; }

    /// <summary>The share of each pixel's light that comes from no ellipse.</summary>
    public Strip Open => Columns[ParameterLayout.Background];

    /// <summary>The share of each pixel's light that comes from a member.</summary>
    public Strip CoverOf(int member) => Columns[Layout.Foreground(member)];

    /// <summary>Takes the light of an ellipse that is not being fitted as known, and leaves out the pixels that are mostly its.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddNeighbor(ObjectParameters neighbor, Quadrature rule)
    {
        ContourKernel.Integrate(neighbor.ToFigure(setup.Shape, setup.Interior), patch.Grid, rule, arena, response);
        int stride = ContourKernel.StrideOf(setup.Shape);
        Floats level = Lanes.All(patch.Scale.From(neighbor.Foreground.Value));
        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            Floats cover = response[tile * stride];
            neighborCover[tile] += cover;
            neighborLight[tile] += cover * level;
            patch.Use[tile] = Lanes.Where(Vector.LessThan(cover, new Floats(0.5f)), patch.Use[tile]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(ReadOnlySpan<double> parameters, Quadrature rule)
    {
        (Strip open, Strip byBlur, Strip x, Strip y, Strip mean) = (Open, Columns[ParameterLayout.Blur], patch.X, patch.Y, Mean);
        Strip byFraction = Columns[ParameterLayout.Fraction];
        (Floats level, Floats slopeX, Floats slopeY) = PlaneOf(parameters[ParameterLayout.Background..], 0);
        for (int tile = 0; tile < mean.Count; tile++)
        {
            Floats background = backgroundLevel[tile] = Lanes.MulAdd(x[tile], slopeX, Lanes.MulAdd(y[tile], slopeY, level));
            open[tile] = Floats.One - neighborCover[tile];
            mean[tile] = Lanes.MulAdd(background, open[tile], neighborLight[tile]);
            byBlur[tile] = byFraction[tile] = Floats.Zero;
        }

        for (int member = 0; member < Layout.Members; member++)
        {
            ContourKernel.Integrate(FigureOf(parameters, member), patch.Grid, rule, arena, response);
            AddMember(parameters, member);
        }
    }

    /// <summary>Fills in the derivatives by the two slopes of the level at an index.</summary>
    [MethodImpl(Lanes.Hot)]
    public void DifferentiateSlopes(int level, int member)
    {
        (Strip byLevel, Strip byX, Strip byY) = (Columns[level], Columns[level + 1], Columns[level + 2]);
        (Floats x, Floats y) = (Lanes.All(anchors[member].X - patch.Grid.Window.X), Lanes.All(anchors[member].Y - patch.Grid.Window.Y));
        for (int tile = 0; tile < byLevel.Count; tile++)
        {
            byX[tile] = byLevel[tile] * (patch.X[tile] - x);
            byY[tile] = byLevel[tile] * (patch.Y[tile] - y);
        }

        for (int swayed = 0; level == ParameterLayout.Background && swayed < anchors.Length; swayed++)
        {
            (Strip cover, Anchor anchor) = (CoverOf(swayed), anchors[swayed]);
            (x, y, Floats sway) = (Lanes.All(anchor.X - patch.Grid.Window.X), Lanes.All(anchor.Y - patch.Grid.Window.Y), Lanes.All(anchor.Sway));
            for (int tile = 0; tile < cover.Count; tile++)
            {
                byX[tile] = Lanes.MulAdd(cover[tile] * sway, patch.X[tile] - x, byX[tile]);
                byY[tile] = Lanes.MulAdd(cover[tile] * sway, patch.Y[tile] - y, byY[tile]);
            }
        }
    }

    private Figure FigureOf(ReadOnlySpan<double> parameters, int member) => new(
        setup.Shape,
        parameters[Layout.Center(member)],
        parameters[Layout.Center(member) + 1],
        parameters.Slice(Layout.Size(member), Layout.SizeCount),
        parameters[ParameterLayout.Blur],
        setup.Interior,
        parameters[ParameterLayout.Fraction]);

    [MethodImpl(Lanes.Hot)]
    private unsafe void AddMember(ReadOnlySpan<double> parameters, int member)
    {
        ReadOnlySpan<double> own = parameters[Layout.Foreground(member)..], ground = parameters[ParameterLayout.Background..];
        (Floats level, Floats slopeX, Floats slopeY) = PlaneOf(
            [own[0], own[1] + anchors[member].Sway * ground[1], own[2] + anchors[member].Sway * ground[2]], member);
        Contrasts[member] = own[0] - new Level(ground[0], ground[1], ground[2]).Moved(anchors[member].X - anchors[0].X, anchors[member].Y - anchors[0].Y).Value;
        (Strip open, Strip byBlur, Strip byFraction, Strip cover) = (Open, Columns[ParameterLayout.Blur], Columns[ParameterLayout.Fraction], CoverOf(member));
        (Strip x, Strip y, Strip mean, Strip background) = (patch.X, patch.Y, Mean, backgroundLevel);
        ReadOnlySpan<Strip> byGeometry = Columns.AsSpan(Layout.Center(member), Layout.GeometryCount);
        int stride = ContourKernel.StrideOf(setup.Shape);
        Floats* source = response.Start;
        for (int tile = 0; tile < mean.Count; tile++, source += stride)
        {
            Floats contrast = Lanes.MulAdd(x[tile], slopeX, Lanes.MulAdd(y[tile], slopeY, level)) - background[tile];
            Floats share = cover[tile] = source[ContourKernel.Value];
            mean[tile] = Lanes.MulAdd(contrast, share, mean[tile]);
            open[tile] -= share;
            byBlur[tile] = Lanes.MulAdd(contrast, source[ContourKernel.ByBlur], byBlur[tile]);
            byFraction[tile] = Lanes.MulAdd(contrast, source[ContourKernel.ByFraction], byFraction[tile]);
            for (int p = 0; p < byGeometry.Length; p++)
            {
                byGeometry[p][tile] = contrast * source[ContourKernel.ByGeometry + p];
            }
        }
    }

    /// <summary>A level and its slopes, restated at the window's corner.</summary>
    [MethodImpl(Lanes.Inline)]
    private (Floats Level, Floats SlopeX, Floats SlopeY) PlaneOf(ReadOnlySpan<double> level, int member)
    {
        double corner = level[0] + level[1] * (patch.Grid.Window.X - anchors[member].X) + level[2] * (patch.Grid.Window.Y - anchors[member].Y);
        return (Lanes.All(corner), Lanes.All(level[1]), Lanes.All(level[2]));
    }
}
