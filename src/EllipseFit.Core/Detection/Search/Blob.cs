using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Search;

/// <summary>Something in the frame that may be an ellipse.</summary>
/// <param name="Sign">+1 where it is brighter than its surroundings.</param>
internal sealed record Blob(EdgeReading Edge, int Sign, SearchScale Scale)
{
    // As a share of a wall's contrast: a fainter core is left for the fit to find.
    private const double LeastCore = 0.15;

    public Outline Outline => Edge.Outline;

    /// <summary>Whether it is a flooded region or a lobe of one, and so leaves no seed inside it unexplained.</summary>
    public bool IsWholeRegion { get; init; }

    /// <summary>For a ring, whose outline is its wall's middle: the wall's width at half its height. Otherwise 0.</summary>
    public double Wall { get; init; }

    /// <summary>For a ring: the level inside it, from 0 for the background's to 1 for the wall's.</summary>
    public double Core { get; init; }

    /// <summary>Null where no chain of edge points was seen along it.</summary>
    public Contour? Contour { get; init; }

    /// <summary>How well an ellipse describes it, up to 1.</summary>
    public double Merit => Edge.Support - (IsWholeRegion ? 0 : Edge.Open);

    /// <summary>How much of the frame's variation it accounts for.</summary>
    public double Prominence => Edge.Contrast * Outline.Radius;

    /// <summary>Whether an ellipse follows nearly all of a closed edge.</summary>
    public bool IsClean => Merit >= 0.85;

    /// <summary>Whether noise may have shaped its outline. A few photons on a black ground show no noise around them.</summary>
    public bool IsFaint(FitSetup setup) => Edge.Contrast < 30 * Edge.Noise || Edge.Contrast * Scale.Working.Unit < 25 * setup.Step;

    /// <summary>A start for the fit. The steepest edge of a thin thing lies a blur from its middle, whatever its size, and it looks fainter than it is.</summary>
    public ObjectParameters ToParameters(FitSetup setup)
    {
        if (Wall > 0)
        {
            return ToRing(setup);
        }

        Ellipse seen = Outline.ToEllipse();
        double thinness = Math.Clamp(2.7 - seen.SemiMinorAxis / Edge.Width, 0, 1);
        double width = Edge.Width * (1 + 0.3 * thinness);
        double blur = setup.Blur ?? Math.Sqrt(Math.Max(width * width - Edge.Smoothing - 1.0 / 12, Math.Max(0.07, 0.2 * Edge.Smoothing)));
        double background = setup.Background ?? Scale.ToLinear(Edge.Outside);
        double apparent = Scale.ToLinear(Edge.Inside) - background;
        double bend = (1 - thinness) * width * width / (2 * Outline.Radius);
        (double major, double minor) = (seen.SemiMajorAxis + bend, (seen.SemiMinorAxis + bend) * (1 - 0.15 * thinness));
        double Peak(double axis) => Math.Sqrt(1 - Math.Exp(-axis * axis / (2 * width * width)));
        if (setup.Foreground is double known && apparent / (known - background) is > 0 and double share && thinness > 0)
        {
            double wanted = Math.Min(share / Peak(major), 0.9);
            minor = Math.Min(minor * 1.15, width * Math.Sqrt(-2 * Math.Log(1 - wanted * wanted)));
        }

        // Coarse rounding makes any edge look sharp, and a start that is too sharp finds most pixels impossible.
        blur = setup.Sensor is not null && 4 * setup.Step > Math.Abs(apparent) ? setup.Blur ?? Math.Max(blur, 0.6 * minor) : blur;
        Outline outline = Outline.From(seen with { SemiMajorAxis = major, SemiMinorAxis = Math.Max(minor, 0.1) });
        return new(outline, blur, new(setup.Foreground ?? background + apparent / (Peak(major) * Peak(minor))), new(background))
        {
            IsPlain = IsClean && Edge.Visible > 0.75 && seen.SemiMinorAxis > Math.Max(4, 2 * Edge.Width) && Edge.Contrast > 4 * Edge.Scatter && Edge.Contrast > 10 * Edge.Noise,
        };
    }

    /// <summary>A thin wall looks wider and fainter than it is, with the same light.</summary>
    private ObjectParameters ToRing(FitSetup setup)
    {
        double blur = setup.Blur ?? Math.Sqrt(Math.Max(Edge.Width * Edge.Width - Edge.Smoothing - Quadrature.PixelVariance, 0.1));
        double background = setup.Background ?? Scale.ToLinear(Edge.Outside), light = (Scale.ToLinear(Edge.Inside) - background) * Wall;
        double wall = light / (setup.Foreground - background) is > 0 and double known
            ? Math.Min(known, Wall)
            : Math.Sqrt(Math.Max(Wall * Wall - 4 * Edge.Width * Edge.Width, Wall * Wall / 4));
        return new(Outline, blur, new(setup.Foreground ?? background + light / wall), new(background))
        {
            Interior = Interior.Ring,
            Wall = wall,
            Fraction = Math.Abs(Core) > LeastCore ? Core * wall / Wall : 0,
        };
    }
}
