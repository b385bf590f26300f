using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Uncertainty;

/// <summary>Whether enough of the outline was seen. An open arc has checks of its own.</summary>
internal static class VisibilityChecks
{
    // A shorter arc fits too many other things. The border is at least impartial, where a fit may choose what else to leave out.
    private const double LeastInFrame = 0.3, LeastUsed = 0.55;

    // An ellipse drawn inside a triangle has about half of its outline on the triangle's inside. An arc that leaves only noise is allowed more.
    private const double LargestSpill = 0.22, LargestQuietSpill = 0.33;

    private const int Samples = 48;

    public static Check InFrame { get; } = new(
        "TooLittleEdge", FitFlags.PoorFit, Trust.None, "the share of the outline in view", "Widen -Region or the mask, or move the object into the frame.",
        facts => facts.Setup.Arc ? null : Check.NotAbove(facts.InFrame, LeastInFrame));

    public static Check Used { get; } = InFrame with
    {
        Measure = "the share of the outline in view that could be used",
        Advice = "Too much of it is covered or unexplained. Try another -Interior, or a cleaner image.",
        Test = facts => facts.Setup.Arc ? null : Check.NotAbove(facts.Used / facts.InFrame, facts.IsInClump ? LeastInFrame : LeastUsed),
    };

    /// <summary>A point on the border could be the tip of anything.</summary>
    public static Check CutPoint { get; } = InFrame with
    {
        Measure = "the error of the centre of a point on the border, in pixels",
        Test = facts => facts is { IsResolved: false, IsCut: true } && !(facts.CenterError < 1) ? (facts.CenterError, 1) : null,
    };

    /// <summary>A robust fit may be just an ellipse drawn inside something else.</summary>
    public static Check Spill { get; } = ShapeChecks.Fragment with
    {
        Measure = "the share of the outline past which the object goes on",
        Test = facts => facts.Setup is { Robust: true, Arc: false } && !facts.IsInClump ? Check.Above(SpiltShare(facts), facts.ResidualsAreNoise ? LargestQuietSpill : LargestSpill) : null,
    };

    /// <summary>Where the pixels just outside are as bright as the inside, and the fit has left them out or called them texture.</summary>
    private static double SpiltShare(FitFacts facts)
    {
        (ObjectParameters answer, bool isTextured) = (facts.Answer, facts.Answer.Interior.Texture is not null);
        Outline ring = answer.Outline.Grow(Math.Max((isTextured ? 2.5 : 1) * answer.EdgeWidth, 0.7) + 0.02 * answer.Outline.Radius + answer.Wall / 2);
        int spilt = 0;
        for (int i = 0; i < Samples; i++)
        {
            (double x, double y) = ring.PointAt(Math.Cos(Math.Tau * i / Samples), Math.Sin(Math.Tau * i / Samples));
            bool isUsed = facts.Patch.Uses(x, y);
            spilt += (isTextured || !isUsed) && Math.Abs(facts.Observation.Nearest(x, y) - answer.Foreground.Value) < (isUsed ? 0.15 : 0.4) * Math.Abs(answer.Contrast) ? 1 : 0;
        }

        return (double)spilt / Samples;
    }
}
