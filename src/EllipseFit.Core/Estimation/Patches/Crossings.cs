using System.Numerics;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation;

/// <summary>
/// The pixels where fitted outlines cross. Light adds up there if the objects glow and does not if they are opaque, so
/// those pixels stay out until a fit without them has shown which it is.
/// </summary>
internal sealed class Crossings
{
    private readonly PatchProblem problem;
    private readonly Strip hidden;

    private Crossings(PatchProblem problem, Strip hidden) => (this.problem, this.hidden) = (problem, hidden);

    /// <summary>Null where no outlines cross.</summary>
    public static Crossings? Hide(Arena arena, PatchProblem problem, ReadOnlySpan<Band> members)
    {
        Crossings? crossings = null;
        Patch patch = problem.Patch;
        for (int i = 0; i < members.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (members[i].Outline.GapTo(members[j].Outline) < -0.5 && members[j].Outline.ShareOf(members[i].Outline, 1) < 1)
                {
                    if (crossings is null)
                    {
                        crossings = new(problem, arena.RentStrip(patch.Tiles));
                        patch.Use.Values.CopyTo(crossings.hidden.Values);
                    }

                    patch.LeaveOut(members[i].Outline.Grow(0.7), members[j].Outline.Grow(0.7));
                }
            }
        }

        for (int tile = 0; crossings is not null && tile < patch.Tiles; tile++)
        {
            crossings.hidden[tile] -= patch.Use[tile];
        }

        return crossings;
    }

    /// <summary>Takes the pixels back in if they are as bright as added light would be, or the outlines have come apart.</summary>
    public bool Reveal(double contrast)
    {
        (Patch patch, PatchModel model) = (problem.Patch, problem.Model);
        Floats missing = default, doubled = default;
        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            Floats twice = hidden[tile] * Lanes.Max(-model.Open[tile], Floats.Zero);
            missing += twice * (model.Mean[tile] - patch.Data[tile]);
            doubled += twice * twice;
        }

        if (Vector.Sum(doubled) > 0.5 && Vector.Sum(missing) / contrast > 0.5 * Vector.Sum(doubled))
        {
            return false;
        }

        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            patch.Use[tile] += hidden[tile];
        }

        problem.Invalidate();
        return true;
    }
}
