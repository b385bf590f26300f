using EllipseFit.Estimation;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Detection;

/// <summary>How a frame's objects teach each other: their optics, their interior, and how far a start lies from its answer.</summary>
internal sealed partial class FrameFit
{
    // How many groups and scoring steps go into one change of the optics.
    private const int SampleSize = 12, MostSteps = 5;

    // With fewer objects, a sample saves nothing.
    private const int LeastCrowd = 4 * SampleSize;

    // Of two radii that count as one size.
    private const double AlikeRatio = 1.3;

    private static int[][] Sample(int[][] groups) => [.. groups.Where((_, i) => i % (1 + groups.Length / SampleSize) == 0)];

    /// <summary>Moves the starts of a kind as its fitted members have moved. Tone and optics mislead the search alike in all.</summary>
    private void Correct(Member[] members, Member[] fitted)
    {
        double Median(Converter<Member, double> value) => Quantiles.Median(fitted, value);
        (double growth, double blur) = (Median(one => one.Known.Outline.Radius - one.Start.Outline.Radius), Median(one => one.Known.Blur / one.Start.Blur));
        (double radius, double sign) = (Median(one => one.Start.Outline.Radius), fitted[0].Start.Contrast);
        (double contrast, double ground) = (Median(one => one.Known.Contrast / one.Start.Contrast), Median(one => (one.Known.Background.Value - one.Start.Background.Value) / one.Start.Contrast));

        // Where many lie in uneven light, so do the rest, although each alone may not show it.
        double[] blacks = [.. fitted.Select(one => one.Known.Lighting).Where(light => light.Fields.Any(field => field.Field == Lighting.Shading)).Select(light => light.Black).Order()];
        (Field, double[])[] shading = 3 * blacks.Length >= fitted.Length ? [(Lighting.Shading, new double[2])] : [];
        workers.For(members.Length, own =>
        {
            // A start that the search could not vouch for is of the kind only if it is about as large.
            ObjectParameters start = members[own].Start;
            if (!members[own].IsFitted && start.Contrast * sign > 0 && Math.Abs(Math.Log(start.Outline.Radius / radius)) < Math.Log(start.IsPlain ? 2.5 : AlikeRatio) && start.Outline.SemiMinorAxis > -4 * growth)
            {
                double background = start.Background.Value + ground * start.Contrast;
                start = start with
                {
                    Outline = start.Outline.Grow(growth),
                    Blur = start.Blur * blur,
                    Background = start.Background with { Value = background },
                    Foreground = start.Foreground with { Value = background + contrast * start.Contrast },
                    Lighting = shading.Length == 0 ? start.Lighting : new(FieldFrame.Around(start.Outline, start.EdgeWidth), blacks[blacks.Length / 2], shading),
                };
                members[own] = new(start, Nothing(start), IsFitted: false, Moved: 0);
            }
        });
    }

    /// <summary>The objects that stand for a frame: its plain ones, or else many that are of one size, as dots too small to be called plain are.</summary>
    private static int[][] Typical(Neighborhood neighborhood, Member[] members)
    {
        int[][] lone = Array.FindAll(neighborhood.Groups, group => group is [int own] && !members[own].IsFitted), plain = Array.FindAll(lone, group => members[group[0]].Start.IsPlain);
        if (plain.Length >= LeastCrowd || lone.Length < LeastCrowd)
        {
            return plain;
        }

        double radius = Quantiles.Median(lone, group => members[group[0]].Start.Outline.Radius);
        int[][] alike = Array.FindAll(lone, group => members[group[0]].Start.Outline.Radius / radius is > 1 / AlikeRatio and < AlikeRatio);
        return 3 * alike.Length > 2 * lone.Length ? alike : [];
    }

    /// <summary>Fits a few of a large frame's typical objects first, so that the others start close and under the right optics.</summary>
    private FrameOptics Foresee(Neighborhood neighborhood, Member[] members)
    {
        (FrameOptics optics, ToneChoice tone, int[][] typical) = (FrameOptics.Unknown, observation.Setup.Tone, Typical(neighborhood, members));
        if (typical.Length < LeastCrowd)
        {
            return optics;
        }

        int[][] sample = Sample(typical);
        Member[] trial = Sweep(sample, neighborhood, members, optics);
        Solution[] solutions = Array.ConvertAll(sample, group => trial[group[0]].Solution);
        if (solutions.Count(solution => solution.Estimate.Flags.HasFlag(FitFlags.Overlapping)) > solutions.Length / 2 || FrameInteriors.Refine(solutions).Count > 0)
        {
            return optics;
        }

        // An undeclared curve is judged by the fits that were made before any optics.
        optics = optics with { ToneDoubt = FrameTone.Doubt(tone, solutions) };
        if (tone is not { Rival: not null, IsDeclared: false } && optics.Judge(solutions).Better is double[] shape)
        {
            (optics, trial) = Pursue(optics with { Shape = shape }, sample, neighborhood, trial);
        }

        IEnumerable<Member> usable = sample.Select(group => trial[group[0]]).Where(member => member.IsUsable && member.Known.Interior == member.Start.Interior);
        foreach (Member[] kind in usable.GroupBy(member => member.Solution.IsBright, (_, kind) => kind.ToArray()).Where(kind => kind.Length > SampleSize / 3))
        {
            Correct(members, kind);
        }

        // A fit that no neighbour can disturb would come out the same again.
        foreach (int own in sample.Select(group => group[0]).Where(own => neighborhood.Of(own).Length == 0 && trial[own] is { IsUsable: true, IsDue: false }))
        {
            members[own] = trial[own];
        }

        return optics.Shape == PointSpread.PlainShape ? FrameOptics.Unknown : optics;
    }

    /// <summary>A few objects pin the shape well enough to start from, so the steps towards it are taken on those alone.</summary>
    private (FrameOptics Optics, Member[] Members) Pursue(FrameOptics optics, int[][] sample, Neighborhood neighborhood, Member[] members)
    {
        for (int step = 1; ; step++)
        {
            members = Sweep(sample, neighborhood, members, optics);
            if (step == MostSteps || optics.Judge(Array.ConvertAll(sample, group => members[group[0]].Solution)).Better is not double[] better)
            {
                return (optics, members);
            }

            optics = optics with { Shape = better };
        }
    }

    /// <summary>Settles what the objects share, and marks those that must be fitted again for it. Null if nothing changes.</summary>
    private FrameOptics? Learn(Neighborhood neighborhood, Member[] members, FrameOptics optics)
    {
        Solution[] solutions = workers.Map(members, member => member.Solution);
        if (observation.Setup.Interior == Interior.Default && FrameInteriors.Refine(solutions, workers) is { Count: > 0 } refined)
        {
            // The optics may have stood in for the interior, so they start afresh.
            refined.ForEach(pair => members[pair.Index] = members[pair.Index] with { Solution = solutions[pair.Index] with { Answer = pair.Start }, Lead = null });
            MarkAllDue(members);
            return optics with { Shape = PointSpread.PlainShape };
        }

        if (optics.Judge(solutions, workers).Better is not double[] shape)
        {
            return null;
        }

        int[][] usable = Array.FindAll(neighborhood.Groups, group => members[group[0]].IsUsable && solutions[group[0]].Evidence is { WantsInterior: false });
        (optics, _) = Pursue(optics with { Shape = shape }, Sample(usable), neighborhood, members);
        MarkAllDue(members);
        return optics;

        static void MarkAllDue(Member[] members)
        {
            foreach (ref Member member in members.AsSpan())
            {
                member = member with { IsDue = !member.IsGone && !member.Solution.Estimate.IsShapeless };
            }
        }
    }
}
