using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Arcs;

/// <summary>Measures an open arc, such as a fillet or a drop's cap, on a band of pixels along the part of the outline that exists.</summary>
internal sealed class ArcFit(Observation observation, Pyramid pyramid, CancellationToken cancellation)
{
    private const int MostAttempts = 3;

    // A usable arc is preferred to a more prominent one that is not, unless it is a speck beside that one.
    private const double LeastProminence = 0.3;

    // As a share of a start's radius: how far from it the arc that it means may lie.
    private const double StartSlack = 0.3;

    /// <summary>The most prominent arc, or the one that the options point to; none if the frame has no arc.</summary>
    public static Solution[] Run(Observation observation, FitOptions options, CancellationToken cancellation)
    {
        if (!observation.Setup.Interior.HasEdge)
        {
            throw new ArgumentException($"A {observation.Setup.Interior.Name} has no edge, so it cannot be an arc.");
        }

        Outline? start = options.InitialEllipse is Ellipse initial ? observation.Area.Admit(Outline.From(initial)) : null;
        return observation.Setup.IsBlank ? [] : FrameTone.Fit(observation, seen =>
        {
            using Arena.Scope scope = Arena.Current.Open();
            return new ArcFit(seen, new(Arena.Current, seen, seen.Area), cancellation).Best(start, SizeRange.Of(options));
        });
    }

    /// <summary>The mean distance of an arc from a start, as a share of what is allowed.</summary>
    private static double Distance(OpenArc arc, Outline start) => arc.Places.Average(place => Distance(place.X, place.Y, start));

    private static double Distance(double x, double y, Outline start) => Math.Abs(start.SignedDistance(x, y)) / (StartSlack * start.Radius + 3);

    /// <summary>Discs over the band wherever the arc is not: the rest of the outline, and its breaks.</summary>
    private static IEnumerable<Outline> Uncovered(OpenArc arc, ArcSpan? span, double band)
    {
        OutlineNormal[] around = OutlineNormal.Around(arc.Outline, 1, int.MaxValue, span?.From ?? 0);
        OutlineNormal[] missing = [.. around.Skip(1).Where(place => span?.Contains(place.Cos, place.Sin) == false)];
        int stride = (int)Math.Max(1, 0.6 * band), inset = Math.Min((int)(0.6 * band), missing.Length / 2);
        bool IsBroken(int i) => Array.TrueForAll(arc.Offsets[Math.Max(i - 1, 0)..Math.Min(i + 2, arc.Offsets.Length)], double.IsNaN);

        // A disc reaches past its centre, which also keeps the fit clear of the blur of whatever ends the arc.
        return missing[inset..^inset].Where((_, i) => i % stride == 0 || i == missing.Length - 2 * inset - 1).Concat(arc.Places.Where((_, i) => IsBroken(i)))
            .Select(place => Outline.Circle(place.X, place.Y, 1.15 * band));
    }

    private Solution[] Best(Outline? start, SizeRange sizes)
    {
        List<OpenArc> arcs = new ArcSearch(pyramid, observation.Setup, (x, y) => start is not Outline near || Distance(x, y, near) < 1, cancellation).Run();
        double Weight(OpenArc arc) => start is Outline near ? Distance(arc, near) is < 1 and var distance ? arc.Turn * arc.Length * Math.Exp(-5 * distance) : 0 : arc.Prominence;
        OpenArc[] ranked = [.. arcs.Where(arc => sizes.Holds(arc.Outline) && Weight(arc) > 0).OrderByDescending(Weight).Take(start is null ? MostAttempts : 1)];
        Solution? flagged = null;
        foreach (OpenArc arc in ranked.Where(arc => Weight(arc) >= LeastProminence * Weight(ranked[0])))
        {
            Solution solution = Fit(arc);
            if (solution.Estimate.IsUsable)
            {
                return [solution];
            }

            flagged ??= solution;
        }

        return flagged is null ? [] : [flagged];
    }

    private Solution Fit(OpenArc arc)
    {
        ObjectParameters start = StartOf(arc);
        double band = 3 * start.EdgeWidth + 2 + start.Wall / 2;
        ArcSpan? SpanOn(Outline outline, int margin) => arc.IsClosed ? null : ArcSpan.Between(outline, arc.Places[margin].Along(0), arc.Places[^(margin + 1)].Along(0));
        Outline hole = arc.Outline.Grow(-band);
        PixelRegion inSight = observation.Area.Inflate((int)(2 * band));
        List<Outline> obstacles = [.. Uncovered(arc, SpanOn(arc.Outline, 0), band).Where(disc => inSight.Contains(disc.X, disc.Y)), .. hole.IsValid ? [hole] : Array.Empty<Outline>()];
        Solution solution = GroupFit.Run(observation, [start], new([], obstacles, IsCluttered: true) { Enclosure = arc.Outline.Grow(band) }, cancellation)[0];
        if (solution.Estimate.Model is null)
        {
            return solution;
        }

        // The form is read clear of the ends, which the blur of a corner bends.
        ArcSpan? span = SpanOn(solution.Estimate.Outline, Math.Min((int)(2 * solution.Answer.EdgeWidth / arc.Bin), arc.Places.Length / 4));
        double seen = arc.Offsets.Count(double.IsFinite) * arc.Bin / (double)OutlineNormal.Around(solution.Estimate.Outline, 1, 1 << 20).Length;
        Estimate estimate = solution.Estimate with { Span = span, VisibleFraction = arc.IsClosed ? solution.Estimate.VisibleFraction : Math.Min(seen, 1) };

        // What the outline would enclose is not there, so it has no flux.
        return solution with { Estimate = ArcChecks.Judge(arc.IsClosed ? estimate : estimate with { Flux = null }, arc, solution.Answer.EdgeWidth) };
    }

    /// <summary>The edge's width follows from its slope and its height, which is read further out the wider it proves.</summary>
    private ObjectParameters StartOf(OpenArc arc)
    {
        Raster raster = pyramid.Levels.First(level => level.Bin == arc.Bin);
        double LevelAt(double offset) => arc.Places.Select(place => place.Along(offset)).Where(point => pyramid.Has(point.X, point.Y))
            .Select(point => (double)raster.Sample(point.X, point.Y)).DefaultIfEmpty().Median();
        (double width, double inside, double outside, bool isWall) = (2 * arc.Bin, 0, 0, observation.Setup.Interior.HasWall);
        for (int round = 0; round < (isWall ? 1 : 4); round++)
        {
            (inside, outside) = (LevelAt(isWall ? 0 : -Math.Min(2.5 * width, 0.8 * arc.Outline.SemiMinorAxis)), LevelAt(2.5 * width));
            width = Math.Clamp(Math.Abs(inside - outside) * arc.Bin / (Math.Sqrt(Math.Tau) * arc.Strength), arc.Bin, 12 * arc.Bin);
        }

        // The level's own smoothing, and its central difference, are no part of the blur.
        double blur = isWall ? arc.Bin : Math.Sqrt(Math.Max(width * width - raster.Variance - arc.Bin * arc.Bin / 3.0, 0.25 * arc.Bin * arc.Bin));
        return new(observation.Setup.Shape.Nearest(arc.Outline), blur, new(pyramid.Scale.ToLinear(inside)), new(pyramid.Scale.ToLinear(outside)))
        {
            Interior = isWall ? Interior.Ring : Interior.Flat,
            Wall = isWall ? 2 * arc.Bin : 0,
        };
    }
}
