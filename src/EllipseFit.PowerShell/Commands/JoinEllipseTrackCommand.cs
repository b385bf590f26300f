using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Text;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Tracking;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsCommon.Join, "EllipseTrack")]
[OutputType(typeof(FitResult), typeof(PSObject))]
public sealed class JoinEllipseTrackCommand : EllipseCmdlet
{
    // Where more of the links than this are cut, tracks are much shorter than the objects' stays.
    private const double NotableCuts = 0.05;

    private static readonly TrackOptions Defaults = new();

    private readonly TrackRows reader = new();
    private readonly List<object> items = [];
    private readonly List<TrackPoint> points = [];
    private readonly List<FramePlace> places = [];
    private readonly HashSet<FramePlace> frames = [];
    private SightingRow? first;
    private bool hasUnjudged;
    private string? lastFault;

    [Parameter(ValueFromPipeline = true, Position = 0), Alias("Fit")]
    public object? InputObject { get; set; }

    [Parameter, Number(Above = 0, Maximum = 1e9, Optional = true)]
    public double? MaximumDistance { get; set; }

    [Parameter, WholeNumber(Minimum = 0), ValidateNotNull]
    public int? MaximumGap { get; set; } = Defaults.MaximumGap;

    [Parameter, WholeNumber(Minimum = 1), ValidateNotNull]
    public int? MinimumLength { get; set; } = Defaults.MinimumLength;

    [Parameter, Number(Minimum = 0, Maximum = 1), ValidateNotNull]
    public double? MaximumErrorRate { get; set; } = Defaults.MaximumErrorRate;

    protected override void Process()
    {
        if (InputObject is not null)
        {
            Take(InputObject);
        }
        else if (!MyInvocation.ExpectingInput)
        {
            throw Fail(Errors.MissingInput, "There are no fits to link. Pipe them in, as in Find-Ellipse movie.tif | Join-EllipseTrack.");
        }
    }

    protected override void Finish()
    {
        if (first is not SightingRow { PixelSize: var pixel, Unit: var unit })
        {
            WriteWarning(frames.Count == 0 ? "There are no rows, so there are no tracks." : "No row has a centre, so there are no tracks.");
            return;
        }

        TrackOptions options = new()
        {
            MaximumDistance = MaximumDistance is null ? null : MaximumDistance * pixel ?? throw Fail(
                Errors.InvalidOption, $"-MaximumDistance is in pixels, but the rows are in {unit} and have no PixelWidth and PixelHeight. Keep those columns, or leave it out."),
            MaximumGap = MaximumGap!.Value,
            MinimumLength = MinimumLength!.Value,
            MaximumErrorRate = MaximumErrorRate!.Value,
        };
        Dictionary<FramePlace, Moment> timeline = Timeline.Of(frames);
        List<Moment> moments = places.ConvertAll(place => timeline[place]);
        long done = 0;
        Tracks tracks = RunWithProgress(() => Tracks.Join(points, moments, options, count => Volatile.Write(ref done, count), Cancellation), () => (Volatile.Read(ref done), points.Count), "rows");
        Warn(tracks, [.. moments.Select(moment => moment.Step).Distinct().Order()]);
        foreach (TrackedPoint point in tracks.Points)
        {
            WriteObject(TrackRows.Extend(items[point.Row], point));
        }
    }

    private void Take(object? item)
    {
        if (Values.AsList(item) is { } list)
        {
            foreach (object? element in list)
            {
                Cancellation.ThrowIfCancellationRequested();
                Take(element);
            }
        }
        else if (Read(item) is SightingRow row)
        {
            frames.Add(row.Place);
            if (row.Point is TrackPoint point)
            {
                if ((first ??= row).Unit != row.Unit)
                {
                    throw Fail(Errors.InvalidRow, $"The rows mix lengths in {first.Value.Unit} and, from '{row.Place.Source}', in {row.Unit}. Measure every frame with the same -Unit.", item);
                }

                hasUnjudged |= !row.IsJudged;
                items.Add(item!);
                points.Add(point);
                places.Add(row.Place);
            }
        }
    }

    private SightingRow? Read(object? item)
    {
        try
        {
            return reader.Read(item);
        }
        catch (FormatException error)
        {
            // A column that one row lacks, the next thousand lack too.
            if (error.Message != lastFault)
            {
                bool isRow = Values.Unwrap(item) is not (null or IConvertible);
                string name = isRow && PSObject.AsPSObject(item).Properties["Source"]?.Value is object source ? $"a row of '{source}'" : "an input";
                WriteError(isRow ? Errors.InvalidRow : Errors.InvalidInput, $"Cannot link {name}. {lastFault = error.Message}", item);
            }

            return null;
        }
    }

    private void Warn(Tracks tracks, long[] steps)
    {
        if (hasUnjudged)
        {
            WriteWarning("The rows have no HasCenter, IsUsable or Flags, so every one was taken for a real object.");
        }

        if (steps.Length == 1)
        {
            WriteWarning("All rows are of one step in time, so nothing can be linked. Frames must differ in Source, Frame or TimePoint.");
        }

        if (steps.Zip(steps.Skip(1)).FirstOrDefault(pair => pair.Second - pair.First - 1 > MaximumGap) is (long before, > 0 and long after))
        {
            WriteWarning($"No row has a centre between steps {before} and {after}, so every track ends there. -MaximumGap {after - before - 1} would bridge that.");
        }

        if (tracks.CutCount > NotableCuts * tracks.LinkCount)
        {
            WriteWarning($"{tracks.CutCount} of {tracks.LinkCount} links were too doubtful to keep, so tracks are broken: the objects move far for their spacing. "
                + "Film faster, or allow more wrong links with -MaximumErrorRate.");
        }

        if (tracks.Points.Length == 0)
        {
            WriteWarning($"No track has {MinimumLength} rows. The rows span {steps[^1] - steps[0] + 1} steps.");
        }
    }
}
