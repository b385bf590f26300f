using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>The things of a frame that are known by their many look-alikes.</summary>
internal sealed class Crowd
{
    // Two outlines that share more than this of the smaller are readings of one thing.
    private const double MostShared = 0.4;

    // By radius: a thing this much smaller than another may lie on it or in it.
    private const double Nested = 0.7;

    // By radius: a thing this much smaller is a speck on another, and no rival for its place.
    private const double Speck = 0.3;

    // Where little of an edge shows, the shape of the member beside it counts this much.
    private const double Stiffness = 0.3;

    // An edge twice as steep makes up for a tenth less support.
    private const double SlopeWeight = 0.15;

    // In radii: how far off a member still says what size to look for.
    private const double Reach = 4;

    // Each round reaches further into a part of the crowd that was missed whole. Later ones only look beside the newest members, which keeps the cost linear.
    private const int MostRounds = 4;

    // By radius: how far a member's twin may differ from it.
    private const double TwinRatio = 1.25;

    // In the pixels of a vote's level: its contrast over its slope, at most.
    private const double WidestEdge = 6;

    // Of a rim's slope: with less at first sight, there is no steeper rim around it, and no twin of it at another place.
    private const double FaintestOuter = 0.1, FaintestTwin = 0.04;

    private const int Directions = 12;

    private readonly RimTracer tracer;
    private readonly PixelRegion area;
    private readonly Workers workers;
    private OutlineIndex index;

    /// <param name="hints">What other searches found.</param>
    public Crowd(SearchInput input, ClearObjects clear, Mottles mottles, FitIndex usable, Solution[] hints)
    {
        (Pyramid pyramid, int sign) = (input.Pyramid, input.Setup.Sign);
        CalmSlopes calm = new(pyramid);
        (tracer, area, index, workers) = (new(pyramid, calm), pyramid.Area, new(pyramid.Area), input.Workers);
        List<Vote> votes = CenterVotes.Find(pyramid, calm, input.Sizes, clear, vote => WidestEdge * vote.Slope < input.Blotches || VoteSurvey.IsExplained(vote, usable), workers);
        Rim? Plausible(Outline rough, int side)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            return tracer.Trace(rough, side, mayGiveUp: true) is { IsPlausible: true } traced && (OuterRim(traced) ?? traced) is var rim && rim.Sign * sign >= 0 && rim.Contrast >= input.Blotches
                && !mottles.MayHold(rim.Outline, rim.Width, rim.Contrast) ? rim : null;
        }

        List<Rim> rims = [.. VoteSurvey.Trace(votes, vote => Plausible(vote.Outline, vote.Sign), workers), .. workers.Map(hints, hint => Plausible(hint.Answer.Outline, hint.Sign)).OfType<Rim>()];
        Admit(rims);
        Census = new(Members);
        Keep(Census.IsOfCrowd);
        if (Members.Count == 0)
        {
            return;
        }

        // Sizes and contrasts have tails, where a kind is too rare to be a crowd of its own.
        Admit(workers.Where(rims, rim => !HasRival(rim) && (Census.IsOfCrowd(rim) || (rim.IsFlawless && Near(rim.Outline, Reach * rim.Outline.Radius).Any(member => AreAlike(member, rim, 3))))));
        Keep(IsOwnThing);
        for ((int round, int known) = (0, 0); known < Members.Count; round++)
        {
            (bool IsDone, Rim? Found)[] retried = round < MostRounds ? workers.Map(votes, Retry) : [];
            List<Rim>?[] beside = workers.Map(Members[known..], LookBeside);
            (known, votes) = (Members.Count, [.. votes.Take(retried.Length).Where((_, i) => !retried[i].IsDone)]);
            Admit([.. retried.Select(retry => retry.Found).OfType<Rim>(), .. beside.SelectMany(found => found ?? [])]);
        }

        Keep(IsOwnThing);
        Keep(member => member.IsGood || !Near(member.Outline, 0).Any(other => other.IsGood && other.Outline.Radius > Speck * member.Outline.Radius && Holds(member, other)));
        Keep(member => !Near(member.Outline, 0).Any(other => Holds(other, member)));
    }

    public List<Rim> Members { get; private set; } = [];

    public Census Census { get; }

    public Rim? Trace(Outline rough, int sign) => tracer.Trace(rough, sign);

    public Rim[] Near(Outline outline, double margin) => index.Pick(outline.Bounds(margin), Members);

    /// <param name="sign">0 for either.</param>
    public Rim? MemberAt(Outline outline, int sign)
    {
        foreach (int item in index.Near(outline.Bounds(0)))
        {
            if (Members[item].Sign * sign >= 0 && AreRivals(Members[item].Outline, outline))
            {
                return Members[item];
            }
        }

        return null;
    }

    /// <summary>The members near one that are of its kind, itself among them.</summary>
    public Rim[] KinOf(Rim member) => Array.FindAll(Near(member.Outline, Reach * member.Outline.Radius), other => AreAlike(member, other, 2));

    /// <summary>Whether a thing is only the ground that shows between larger members.</summary>
    public bool IsGap(Outline outline, int sign) => AreSeveral(outline, sign, outline.Radius + 2, static (member, outline, sign) => member.Sign != sign && member.Outline.Radius > outline.Radius
        && member.Outline.RelativeRadius(outline.X, outline.Y) > 0.9 && member.Outline.GapTo(outline) < 0.5 * outline.Radius + 2 * member.Width);

    /// <summary>Whether an outline goes round good members that make up much of it.</summary>
    public bool SpansSeveral(Outline outline, int sign) => AreSeveral(outline, sign, 0, static (member, outline, sign) => member.Sign == sign && member.Outline != outline
        && member.Outline.Radius > 0.4 * outline.Radius && outline.ShareOf(member.Outline, 0.5) > 0.5);

    public static bool AreRivals(Outline first, Outline second)
    {
        (Outline small, Outline large) = first.Area < second.Area ? (first, second) : (second, first);
        return small.Radius > Nested * large.Radius && large.ShareOf(small, 0.7) > MostShared;
    }

    /// <summary>Of the two edges of a bright rim or a halo, the stronger is the thing's own.</summary>
    private static double Rank(Rim rim) => rim.Support + SlopeWeight * Math.Log(rim.Slope);

    /// <summary>The steepest places of two edges that touch lie about a width inside each.</summary>
    public static bool Touch(Rim first, Rim second) => first.Outline.GapTo(second.Outline) < 1.5 * (first.Width + second.Width);

    private static bool Holds(Rim outer, Rim inner) => outer.Outline.Area > inner.Outline.Area && outer.Outline.ShareOf(inner.Outline, 0.7) > 0.5;

    /// <param name="ratio">How far their sizes may differ.</param>
    private static bool AreAlike(Rim first, Rim second, double ratio) =>
        first.Sign == second.Sign && Math.Abs(Math.Log(first.Outline.Radius / second.Outline.Radius)) < Math.Log(ratio)
        && (first.Contrast / second.Contrast is > 0.5 and < 2 || (first.Contrast / second.Contrast is > 0.25 and < 4 && Math.Abs(first.Inside - second.Inside) < 0.15 * Math.Max(first.Contrast, second.Contrast)));

    /// <summary>A ball under an electron microscope brightens towards its rim, and ends only where that rim falls off, more steeply.</summary>
    private Rim? OuterRim(Rim inner) =>
        tracer.Trace(inner.Outline.Grow(2 * inner.Width), -inner.Sign, leastSlope: FaintestOuter * inner.Slope, mayGiveUp: true) is { IsPlausible: true } outer && outer.Slope > inner.Slope
        && outer.Outline.Radius > inner.Outline.Radius && outer.Outline.RelativeRadius(inner.Outline.X, inner.Outline.Y) < 0.25 ? outer : null;

    /// <summary>In a packed field the next member lies against this one, even where it is too faint to win a vote.</summary>
    private List<Rim>? LookBeside(Rim member)
    {
        (Outline outline, List<Rim>? found) = (member.Outline, null);
        if (!AreSeveral(outline, member, 2.5 * outline.Radius, static (other, _, member) => !ReferenceEquals(other, member) && Touch(other, member)))
        {
            return null;
        }

        Rim[] around = Near(outline, 2.5 * outline.Radius);
        for (int i = 0; i < Directions; i++)
        {
            (double x, double y) = outline.Grow(outline.Radius + member.Width).PointAt(Math.Cos(Math.Tau * i / Directions), Math.Sin(Math.Tau * i / Directions));
            if (area.Contains(x, y) && Array.TrueForAll(around, other => other.Outline.SignedDistance(x, y) > 0.6 * outline.Radius) && Like(member, x, y) is Rim rim)
            {
                (found ??= []).Add(rim);
            }
        }

        return found;
    }

    private Rim? Like(Rim model, double x, double y)
    {
        bool IsTwin(Rim rim) => AreAlike(model, rim, TwinRatio);
        bool IsHemmedIn(Rim rim) => Near(rim.Outline, rim.Outline.Radius) is var around
            && rim.ShowsEnoughAmong(Array.FindAll(around, other => Touch(other, rim))) && Array.TrueForAll(around, other => other.Outline.GapTo(rim.Outline) > -MostShared * rim.Outline.Radius);
        bool Belongs(Rim rim) => rim.IsPossible && (Census.IsOfCrowd(model) || model.IsGood) is var isVouched
            && ((rim.IsPlausible && Census.IsOfCrowd(rim)) || (IsTwin(rim) && ((isVouched && rim.IsPlausible) || ((isVouched || rim.IsDistinct) && IsHemmedIn(rim)))));
        return tracer.Trace(Outline.Circle(x, y, model.Outline.Radius), model.Sign, Stiffness, FaintestTwin * model.Slope, Belongs);
    }

    private bool IsOwnThing(Rim member) => !IsGap(member.Outline, member.Sign) && (member.IsFlawless || !SpansSeveral(member.Outline, member.Sign));

    /// <summary>Whether two or more members near an outline pass a test.</summary>
    private bool AreSeveral<T>(Outline outline, T state, double margin, Func<Rim, Outline, T, bool> test)
    {
        int count = 0;
        foreach (int item in index.Near(outline.Bounds(margin)))
        {
            count += test(Members[item], outline, state) ? 1 : 0;
        }

        return count >= 2;
    }

    private bool HasRival(Rim rim) => MemberAt(rim.Outline, 0) is not null;

    private void Admit(List<Rim> rims)
    {
        foreach (Rim rim in rims.OrderByDescending(Rank).Where(rim => !HasRival(rim)))
        {
            Members.Add(rim);
            index.Add(rim.Outline.Bounds(0));
        }
    }

    private void Keep(Func<Rim, bool> isKept)
    {
        if (workers.Where(Members, isKept) is var kept && kept.Count < Members.Count)
        {
            (Members, index) = (kept, new(area));
            Members.ForEach(member => index.Add(member.Outline.Bounds(0)));
        }
    }

    /// <summary>A vote of either polarity may have the centre right and the size wrong, so it is traced at its neighbour's. It is not done while it has none.</summary>
    private (bool IsDone, Rim? Found) Retry(Vote vote)
    {
        (Rim? model, double nearest) = (null, double.PositiveInfinity);
        foreach (int item in index.Near(vote.Outline.Bounds(Reach * vote.Radius)))
        {
            Rim member = Members[item];
            if (vote.Radius / member.Outline.Radius is > 0.5 and < 1.5 && member.Outline.RelativeRadius(vote.X, vote.Y) is var distance && distance < nearest)
            {
                (model, nearest) = (member, distance);
            }
        }

        return (model is not null, model is not null && nearest > 1.2 ? Like(model, vote.X, vote.Y) : null);
    }
}
