using EllipseFit.Estimation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Plots;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Text;
using EllipseFit.Populations;

namespace EllipseFit.Imaging.Reports;

/// <summary>Gathers whatever can be reported, and makes one page of it that is small enough to mail.</summary>
internal sealed class ReportBook(FrameSource frames, CancellationToken cancellation)
{
    public const int MostRows = 200_000, MostPictures = 200;

    // The frames get what the rows leave of the file's size, but never less than a floor. Base64 makes four bytes of three.
    private const long FileBytes = 19_000_000, LeastPictureBytes = 4_000_000;

    // Of all the fits' own pictures together.
    private const double TilePixels = 6e6;

    private readonly ReportRows rows = new();
    private readonly DistributionSubject distributions = new(cancellation);
    private readonly ReportLenses lenses = new();
    private readonly Dictionary<string, Exception> unreadable = [];
    private readonly List<string> notes = [];
    private int done, total;

    public int RowCount => rows.FitTable.Count + rows.VerdictTable.Count;

    public bool IsEmpty => RowCount + distributions.Groups.Count + lenses.Sections.Count == 0;

    /// <summary>Of the pictures, while the page is made. Any thread may read it.</summary>
    public (long Done, long? Total) Progress => (done, total);

    /// <summary>What the page says that it lacks, once it is made.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>The files that could not be read, once the page is made.</summary>
    public IReadOnlyDictionary<string, Exception> Unreadable => unreadable;

    /// <summary>Throws a <see cref="FormatException"/> that says what is wrong with the item.</summary>
    public void Add(object item, Lazy<Row> row)
    {
        if (distributions.TryAdd(item, row) || lenses.TryAdd(item, row) || (row.Value.IsBlank && row.Value.Names.Count > 0))
        {
            return;
        }

        if (ReportVerdict.IsOne(row.Value))
        {
            rows.AddVerdict(row.Value);
        }
        else
        {
            rows.AddFit(row.Value, item as FitResult);
        }
    }

    public void AddNote(string note) => notes.Add(note);

    /// <summary>Makes the page. Call it once.</summary>
    public byte[] Render(string title)
    {
        rows.JoinVerdicts();
        notes.AddRange(rows.Gaps.Select(gap => $"{gap.Value} of the rows {gap.Key}"));
        total = rows.Tiled.Length + Math.Min(rows.Frames.Count, MostPictures);
        DrawTiles();
        Markup sections = Markup.Join([.. lenses.Sections, .. Sections()]);
        (FramePicture? Picture, string? Note)[] pictures = new (FramePicture?, string?)[rows.Frames.Count];
        byte[] Page(IEnumerable<string> remarks)
        {
            using MemoryStream stream = new();
            ReportPage.Write(stream, title, Markup.Join([.. remarks.Select(Markup.Note), sections]), data => ReportData.Write(data, [rows.FitTable, rows.VerdictTable, lenses.ViewTable], rows, pictures, cancellation));
            return stream.ToArray();
        }

        DrawFrames(pictures, Math.Max(LeastPictureBytes, (FileBytes - Page([]).Length) * 3 / 4));
        string[] moved = unreadable.Count == 0 ? [] :
            [$"{unreadable.Count} of the image files could not be read, so their outlines lie on plain grey. The first: {unreadable.Values.First().Message}"];
        return Page([.. notes, .. moved]);
    }

    private IEnumerable<Markup> Sections()
    {
        if (rows.Verdicts.Count > 0)
        {
            yield return ReportSummary.Verdicts(rows.Verdicts);
        }

        if (rows.FitTable.Count > 0)
        {
            yield return ReportSummary.Counts(rows);
        }

        IReadOnlyList<string> units = rows.Sizes.Groups;
        if (units.Count > 1 && distributions.Groups.Count == 0)
        {
            notes.Add($"The rows are in {string.Join(" and ", units.Select(unit => unit.Length > 0 ? unit : "no unit"))}, so each unit has a distribution of its own.");
        }

        IReadOnlyList<SizeDistribution> groups = distributions.Groups.Count > 0 ? distributions.Groups : [.. units.Select(unit => rows.Sizes.Summarize(unit, units.Count > 1, cancellation))];
        if (groups.Count > 0)
        {
            yield return ReportSummary.Distributions(groups, cancellation);
        }

        foreach (TrackPlot film in TrackPlot.Of(rows.Marks.Select(mark => mark.Step).OfType<TrackStep>()))
        {
            yield return ReportSummary.Tracks(film, Read(film.FirstFrame, out _), cancellation);
        }
    }

    private void DrawTiles()
    {
        (ReportMark Mark, FitResult Fit)[] fits = rows.Tiled;
        int side = (int)Math.Clamp(Math.Sqrt(TilePixels / Math.Max(1, fits.Length)), 24, 256);
        Parallel.ForEach(fits, new() { CancellationToken = cancellation }, one =>
        {
            one.Mark.Tile = FitTile.Of(one.Fit, side, cancellation);
            Interlocked.Increment(ref done);
        });
        if (rows.TileableCount > fits.Length)
        {
            notes.Add($"A report holds the model and residual of at most {ReportRows.MostTiles} rows, so it has those of an even sample of the {rows.TileableCount}.");
        }
    }

    private void DrawFrames((FramePicture? Picture, string? Note)[] pictures, long bytes)
    {
        foreach (IGrouping<int, ReportMark> map in rows.Marks.GroupBy(mark => mark.Frame).Where(frame => rows.Frames[frame.Key].MapUnit is not null))
        {
            pictures[map.Key] = (null, rows.Frames[map.Key].LayOutMap(map));
        }

        int[] images = [.. Enumerable.Range(0, pictures.Length).Where(frame => rows.Frames[frame].MapUnit is null)];
        int count = Math.Min(images.Length, MostPictures);
        if (count < images.Length)
        {
            notes.Add($"A report holds at most {MostPictures} pictures, so it shows an even sample of the {images.Length} images. Every row is in the counts and in the table.");
            Array.ForEach(images, frame => pictures[frame] = (null, "Its picture is not in the sample that this report holds."));
        }

        for (int i = 0; i < count; i++, done++)
        {
            int frame = images[(long)i * (images.Length - 1) / Math.Max(1, count - 1)];
            FramePicture? picture = Read(rows.Frames[frame].Address, out string? fault) is { } backdrop ? FramePicture.Of(backdrop, bytes / (count - i), cancellation) : null;
            (pictures[frame], bytes) = ((picture, fault), bytes - (picture?.Bytes.Length ?? 0));
        }
    }

    private Backdrop? Read(FrameAddress address, out string? fault)
    {
        try
        {
            fault = frames.MayHave(address) ? null : "Its rows name no image.";
            return fault is null ? Backdrop.AsFitted(frames.Get(address)) : null;
        }
        catch (Exception error) when (error is ArgumentException or ImageFileException)
        {
            unreadable.TryAdd(address.Source ?? "", error);
            fault = error.Message;
            return null;
        }
    }
}
