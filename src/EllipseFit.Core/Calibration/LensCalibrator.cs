using EllipseFit.Estimation;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Calibration;

/// <summary>Measures a lens from views of a board of dots.</summary>
internal sealed class LensCalibrator(LensSetup setup, CancellationToken cancellation)
{
    private const int MostRounds = 40;

    // In errors of a dot's centre.
    private const double Settled = 0.02;

    // A fit that is worse than this, in pixels, is compared with the other model's.
    private const double Poor = 0.3;

    private int[] BoardTerms => setup.FitsRowSpacing ? [AdjustedView.RowSpacing] : [];

    private int[] AllTerms => [.. setup.Known is null ? LensTerms.Of(setup.Model) : [], .. BoardTerms];

    /// <exception cref="CalibrationException">The views give no lens.</exception>
    public LensCalibration Measure(IEnumerable<BoardView> given)
    {
        List<string> advice = [];
        BoardView[] views = ViewChecks.Choose(given, setup, advice);
        Bundle bundle = Start(views);
        string? otherModel = setup.Known is null && !(bundle.RmsError < Poor) ? CompareModels(views, bundle.RmsError) : null;
        ViewChecks.RequireMatch(bundle, setup, otherModel);

        int[] free = AllTerms;
        Refine(bundle, free, screens: true);
        LensCovariance covariance = new(bundle, free, setup.Known?.TermCovariance);
        ViewChecks.RequireDetermined(bundle, setup, covariance);
        if (setup.Known is null && covariance.Insignificant(bundle.Values, setup.Model) is { Length: > 0 } held)
        {
            double[] full = [.. bundle.Values];
            Array.ForEach(held, term => bundle.Values[term] = 0);
            Refine(bundle, [.. free.Except(held)], screens: false);
            covariance.AllowFor(full, bundle.Values);
        }

        LensCalibration lens = Describe(bundle, covariance);
        return lens with { Advice = [.. advice, .. otherModel is null ? [] : new[] { otherModel }, .. LensAdvice.On(lens, setup)] };
    }

    /// <summary>The plain least-squares fit to the centres, from the best start.</summary>
    private Bundle Start(BoardView[] views)
    {
        double rowSpacing = setup.RowSpacing
            ?? (setup.Staggered && views.Select(view => BoardGeometry.ApparentRowSpacing(view, setup)).Where(double.IsFinite).Median() is > 0 and double apparent ? apparent : setup.Spacing);
        AdjustedView[] Place() => Array.ConvertAll(views, view => BoardGeometry.Place(view, setup));
        int[] firstTerms = [.. AllTerms.Where(term => term <= LensTerms.K1)];

        (Bundle bundle, double misfit) = (setup.Known is null ? LensStart.Candidates(Place(), setup, rowSpacing) : [setup.Known.Projection]).Select(lens =>
        {
            Bundle trial = new(Place(), new(setup.Model, [.. lens.Terms]), rowSpacing, cancellation);
            Array.ForEach(trial.Views, view => view.Pose = PoseStart.Find(view.Dots, lens, rowSpacing) ?? default);
            ViewChecks.ScreenStart(trial.Views, lens, rowSpacing);
            return (Bundle: trial, Misfit: trial.Adjust(firstTerms, isNear: false));
        }).MinBy(trial => (double.IsNaN(trial.Misfit), trial.Bundle.Views.Count(view => !view.IsUsed), trial.Misfit));
        if (double.IsFinite(misfit))
        {
            // The highest terms come last, or they would bend to take up what the offsets explain.
            foreach (int[] terms in new[] { firstTerms, [.. AllTerms.Except([LensTerms.K3, LensTerms.K4])], AllTerms })
            {
                Reseat(bundle);
                DotOutlines.Update(bundle, setup.Spacing, cancellation);
                bundle.Adjust(terms, isNear: false);
            }
        }

        return bundle;
    }

    /// <summary>A small or distant board looks nearly the same tilted the other way, and a rough lens may have picked the wrong one.</summary>
    private static void Reseat(Bundle bundle)
    {
        LensProjection lens = bundle.Lens;
        foreach (AdjustedView view in bundle.Views)
        {
            (Pose pose, double misfit) = (view.Pose, view.Evaluate(lens, bundle.RowSpacing));
            view.Pose = PoseStart.Find(view.Dots, lens, bundle.RowSpacing) ?? pose;
            view.Pose = view.Evaluate(lens, bundle.RowSpacing) < misfit ? view.Pose : pose;
        }
    }

    private string? CompareModels(BoardView[] views, double rmsError)
    {
        LensModel other = setup.Model == LensModel.Brown ? LensModel.Fisheye : LensModel.Brown;
        double otherError = new LensCalibrator(setup with { Model = other }, cancellation).Start(views).RmsError;
        return otherError < 0.7 * double.MinNumber(rmsError, double.MaxValue)
            ? FormattableString.Invariant($"-Model {other} suits these views better, with an RMS error of {otherError:G2} px.")
            : null;
    }

    /// <summary>The outlines' offsets and the weights depend only weakly on the lens, so each is held while the other is fitted.</summary>
    private void Refine(Bundle bundle, int[] free, bool screens)
    {
        bundle.Adjust(free);
        for (int round = 0; round < MostRounds; round++)
        {
            int redundancy = ViewChecks.RequireEnough(bundle, setup, free);
            if (screens)
            {
                DotWeights.Weigh(bundle, redundancy);
            }

            double change = DotOutlines.Update(bundle, setup.Spacing, cancellation);
            bundle.Adjust(free);
            bool hasScreened = screens && change < 1 && round < MostRounds - 1 && DotWeights.Screen(bundle, redundancy, setup.Staggered);
            if (!hasScreened && change < Settled && round > 0)
            {
                return;
            }
        }
    }

    private LensCalibration Describe(Bundle bundle, LensCovariance covariance)
    {
        Measured OnBoard(Measured length) => length with { Error = double.Hypot(length.Error, setup.ScaleError * length.Value) };
        AdjustedView? plane = Array.Find(bundle.Views, view => view.Seen.IsPlane);
        return new(bundle.Lens, setup.Width, setup.Height)
        {
            Covariance = plane is null ? covariance.OfShared.SubMatrix(0, LensTerms.Count, 0, LensTerms.Count).ToRowMajorArray() : covariance.WithPose(plane, setup.ScaleError),
            HasErrors = setup.Known?.HasErrors ?? true,
            Plane = plane?.Pose,
            Unit = setup.Unit,
            Dot = DotOutlines.Diameter(bundle) is Measured dot ? OnBoard(dot) : null,
            Rows = OnBoard(new(bundle.RowSpacing, Math.Sqrt(covariance.OfShared[AdjustedView.RowSpacing, AdjustedView.RowSpacing]))),
            RmsError = bundle.RmsError,
            ViewCount = bundle.Views.Count(view => view.IsUsed),
            DotCount = bundle.UsedDots.Count(),
            Views = [.. bundle.Views.Select((view, index) => new LensView(view, index))],
            Covered = setup.Known is not null ? setup.Known.Covered : new(bundle.Views.SelectMany(view =>
                new ConvexArea(view.Dots.Where(dot => dot.IsUsed).Select(dot => (dot.Seen.Outline.X, dot.Seen.Outline.Y))).Corners)),
        };
    }
}
