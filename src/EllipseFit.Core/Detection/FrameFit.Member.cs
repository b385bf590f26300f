using EllipseFit.Estimation;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection;

internal sealed partial class FrameFit
{
    // A dense field closes in by as little as a tenth in each sweep. So a member that moves twice the same way, by more than
    // this share of its error, is taken to be further on by a share of its last move (Nesterov's momentum).
    private const double UnderWay = 0.5, Momentum = 0.6;

    /// <summary>One ellipse as a sweep left it.</summary>
    /// <param name="Moved">How far its light moved in that sweep, in pixels.</param>
    private sealed record Member(ObjectParameters Start, Solution Solution, bool IsFitted, double Moved)
    {
        /// <summary>Those that it was last fitted with.</summary>
        public int[] Group { get; init; } = [];

        /// <summary>Whether it must be fitted again, whatever its neighbours do.</summary>
        public bool IsDue { get; init; }

        public bool IsUsable { get; } = Solution.Estimate.IsUsable;

        /// <summary>Whether its fit found nothing, or ran away.</summary>
        public bool HasStrayed { get; } = IsFitted && !(Drift(Solution, Start) < Start.Outline.SemiMajorAxis + Start.EdgeWidth);

        /// <summary>Whether nothing is taken to be there. A crowd's member is there all the same, and its neighbours would fail without its light.</summary>
        public bool IsGone => HasStrayed && !Start.IsOfCrowd;

        /// <summary>Where it is heading, if it has not arrived.</summary>
        public ObjectParameters? Lead { get; init; }

        /// <summary>What its neighbours take it to be.</summary>
        public ObjectParameters Known => HasStrayed ? Start : Lead ?? Solution.Answer;

        // How far its background moved in its last fit. That takes up most of what its neighbours have wrong.
        private double Creep { get; init; }

        public Member After(Solution solution)
        {
            // A core whose own fit has spread may now hide too much of the edge around it.
            if (IsUsable && (solution.Estimate.Flags.HasFlag(FitFlags.NotConverged) || (solution.Estimate.Failures is [var only] && only.Check == VisibilityChecks.Used)))
            {
                return this with { Moved = 0, Lead = null };
            }

            (Member next, ObjectParameters last, ObjectParameters answer) = (new(Start, solution.After(Solution), IsFitted: true, 0), Solution.Answer, solution.Answer);
            if (IsUsable && next.IsUsable && solution.Estimate.Flags.HasFlag(FitFlags.Overlapping) && last.Interior == answer.Interior)
            {
                double creep = answer.Background.Value - last.Background.Value;
                bool isUnderWay = creep * Creep > 0 && solution.ResidualsAreNoise && Change(last, answer) > UnderWay * Math.Sqrt(solution.Estimate.Covariance[0]);
                next = next with { Creep = creep, Lead = isUnderWay ? answer.Beyond(last, Momentum) : null };
            }

            return next with { Moved = (next.IsGone ? Known.Outline.Radius : Change(Known, next.Known)) + (IsFitted ? 0 : StartDoubt) };
        }

        private static double Change(ObjectParameters from, ObjectParameters to) =>
            from.Outline.DistanceTo(to.Outline) + Math.Abs(from.Blur - to.Blur) + from.EdgeWidth * Math.Abs(to.Contrast / from.Contrast - 1);
    }
}
