using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Experiments;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Text;
using EllipseFit.Sensing;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Plots;

/// <summary>Sorts whatever can be drawn into pictures: one for each frame's fits, one for each experiment, and one of all the images.</summary>
internal sealed class PlotBook(FrameSource frames, CancellationToken cancellation)
{
    private readonly List<Mark> marks = [];
    private readonly List<EllipseImage> images = [];
    private readonly TrialCollector trials = new(frames, cancellation);

    // One line for each kind of input that has a picture of its own. To add one, implement IPlotSubject in a new file and add
    // "new MySubject(cancellation)," here. Each item is offered to them in this order, before it is taken as a fit.
    private readonly IPlotSubject[] subjects =
    [
        new RoundnessSubject(),
        new DistributionSubject(cancellation),
        new TrackSubject(frames, cancellation),
        new LensSubject(),
    ];

    public bool IsPng { get; init; }

    /// <summary>Draws even a lone fit, or the rows of tracks, as outlines on their frames.</summary>
    public bool IsOverlay { get; init; }

    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>The files that the fits came from, and those given in their place.</summary>
    public IEnumerable<string?> Sources => marks.Select(mark => mark.Reference.Address.Source).Concat(frames.Sources).Concat(subjects.SelectMany(subject => subject.Sources));

    public bool HasRoomFor(EllipseImage image) =>
        images.Count < MontagePlot.MaximumImages && images.Append(image).Sum(held => (long)held.Values.Length) <= MontagePlot.MaximumPixels;

    /// <summary>Throws a <see cref="FormatException"/> that says what is missing.</summary>
    /// <param name="row">The item's columns, read only if they are needed.</param>
    public void Add(object? item, Lazy<Row> row)
    {
        switch (item)
        {
            case EllipseImage image:
                images.Add(image);
                break;
            case ComparisonRow trial:
                trials.Add(trial);
                break;
            case ConfidenceRegion { Fit.Origin.Points: null } region:
                marks.Add(new(FitReference.Of(region.Fit), region));
                break;
            case not null when Array.Exists(subjects, subject => !(IsOverlay && subject is TrackSubject) && subject.TryAdd(item, row)):
                break;
            case FitResult fit:
                marks.Add(new(FitReference.Of(fit)));
                break;
            default:
                Add(row.Value);
                break;
        }
    }

    /// <summary>Takes a result that was saved and read again. Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public void Add(Row row)
    {
        if (row.IsBlank)
        {
            return;
        }

        if (row.Has(nameof(ExperimentSummary.RmsError)))
        {
            throw new FormatException("A summary has no trials to draw. Pipe in the experiment's rows, without -Summary.");
        }

        if (row.Has(nameof(ConfidenceRegion.CriticalValue)))
        {
            throw new FormatException("A region that was saved, or came from a job, has lost its covariance, so its band cannot be drawn. Draw it where it is made, or draw the fit.");
        }

        if (row.Has(nameof(ComparisonRow.Estimator)))
        {
            trials.Add(row);
        }
        else
        {
            marks.Add(new(FitReference.Read(row)));
        }
    }

    public List<PlotPage> GetPages() =>
    [
        .. subjects.SelectMany(subject => (IsPng ? subject.GetPngPages() : null) ?? subject.GetPages().Select(page => SvgPage(page.Name, page.Draw))),
        .. marks.GroupBy(mark => mark.Reference.Address).Select(frame => new PlotPage(NameOf(frame.Key), () => DrawFits(frame.Key, [.. frame]))),
        .. trials.GetSets().Select(set => SvgPage(set.Name, () => ExperimentPlot.Draw(set.Gather(), cancellation))),
        .. images.Count == 0 ? [] : new[] { SvgPage("images", () => MontagePlot.Draw(images, Labels, cancellation)) },
    ];

    private static string NameOf(FrameAddress address) =>
        FormattableString.Invariant($"{Path.GetFileNameWithoutExtension(address.Source) ?? "image"}-{address.Frame:D4}");

    private PlotPage SvgPage(string name, Func<IPicture> draw) =>
        new(name, IsPng ? () => throw new ArgumentException("A PNG can hold only fits or tracks on their image. Write this picture as an SVG.") : draw);

    private IPicture DrawFits(FrameAddress address, Mark[] fits)
    {
        if (fits is [{ Reference.Fit: { } fit } only])
        {
            // The band of an unusable fit means nothing, and would hide the pixels that show why.
            ConfidenceRegion? region = only.Region ?? (fit.IsUsable ? ConfidenceRegion.Create(fit) : null);
            if (!IsPng && !IsOverlay)
            {
                return FitPlot.Draw(fit, region, cancellation);
            }

            fits = [only with { Region = region }];
        }

        OverlayPlot plot = new(Backdrop.AsFitted(frames.Get(address)), fits);
        return IsPng ? plot.ToPng(cancellation) : plot.ToSvg(cancellation);
    }
}
