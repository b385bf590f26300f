using System.IO.Compression;
using System.Text;
using System.Text.Json;
using CsCheck;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Plots;
using EllipseFit.Imaging.Reports;
using EllipseFit.Imaging.Text;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Tests.Reports;

public class ReportTests
{
    [Fact]
    public void Any_text_comes_back_from_the_page_and_adds_no_element_to_it() =>
        Properties.OneOf("</script>", "<!--", "<script>", "\"", "'", "&lt;", "{{script}}", "\u2028", "\\", "é", "😀", "x").Array[1, 6].Select(string.Concat).Always(
            text =>
            {
                static string PageOf(string word) => Render(word, new Row([("IsUsable", false), ("Reason", word), ("Unit", word), ("n" + word, word)]));
                string page = PageOf(text);
                Assert.Equal(PageOf("plain").Count(letter => letter == '<'), page.Count(letter => letter == '<'));
                JsonElement column = DataOf(page).GetProperty("tables")[0].GetProperty("columns")[3];
                Assert.Equal(string.IsNullOrWhiteSpace(text) ? null : text, column.TryGetProperty("words", out JsonElement words) ? words[0].GetString() : null);
            },
            count: 30);

    [Fact]
    public void A_tile_holds_the_pixels_and_the_residual_to_within_their_steps()
    {
        FitResult fit = EllipseFitter.Fit(new ImageSimulator(new Scene()).Create(1), new FitOptions(), default);
        FitTile tile = FitTile.Of(fit, 64, default)!;
        using MemoryStream unpacked = new();
        new ZLibStream(new MemoryStream(tile.Bytes), CompressionMode.Decompress).CopyTo(unpacked);
        (byte[] bytes, int count) = (unpacked.ToArray(), tile.Columns * tile.Rows);
        for (int i = tile.Columns; i < count; i++)
        {
            bytes[i] += bytes[i - tile.Columns];
        }

        double level = (tile.Grey.High - tile.Grey.Low) / 255;
        Expect.Close([.. fit.GetResidualImage().SelectMany(row => row)], [.. bytes[count..].Select(step => (sbyte)step * tile.Step!.Value)], 0.501 * tile.Step!.Value);
        Expect.Close([.. fit.GetModelImage().SelectMany(row => row)], [.. bytes[..count].Select(grey => tile.Grey.Low + grey * level)], level);
    }

    [Theory]
    [InlineData(200_000, "image/png", 300, null)]
    [InlineData(30_000, "image/jpeg", 300, "compressed")]
    [InlineData(3_000, "image/jpeg", 75, "reduced")]
    public void A_picture_loses_no_more_than_its_room_demands_and_says_what(int bytes, string type, int width, string? note)
    {
        Random random = new(1);
        Backdrop noise = Backdrop.Of(new EllipseImage(300, 200, [.. Enumerable.Range(0, 60_000).Select(_ => (double)random.Next(256))]));
        FramePicture picture = FramePicture.Of(noise, bytes, default);
        using Image<L8> decoded = Image.Load<L8>(picture.Bytes);
        Assert.Equal((type, width, 300, true), (picture.Type, decoded.Width, picture.Width, picture.Bytes.Length <= bytes));
        Assert.True(note is null ? picture.Note is null && decoded[7, 1].PackedValue == noise.Pixels[307] : picture.Note!.Contains(note, StringComparison.Ordinal));
    }

    [Fact]
    public void Past_its_limits_a_report_holds_even_samples_and_every_row()
    {
        const int Frames = 2 * ReportBook.MostPictures, Rows = ReportRows.MostTiles + 200;
        EllipseImage[] frames = [.. Enumerable.Range(0, Frames).Select(frame => new EllipseImage(6, 6, new double[36]) { Frame = frame })];
        Estimate dot = new() { Outline = Outline.Circle(3, 3, 2), Covariance = new double[25] };
        ReportBook book = new(new([], [], default), default);
        foreach (int i in Enumerable.Range(0, Rows))
        {
            book.Add(new FitResult(dot, new(frames[i % Frames], new(0, 0, 6, 6)), i), new(() => new([("IsUsable", true), ("Diameter", 4.0)])));
        }

        string page = Encoding.UTF8.GetString(book.Render("Many"));
        bool[] Holds(string list, string part) => [.. DataOf(page).GetProperty(list).EnumerateArray().Select(item => item.TryGetProperty(part, out _))];
        (bool[] pictures, bool[] tiles) = (Holds("frames", "picture"), Holds("marks", "tile"));
        Assert.Equal((ReportBook.MostPictures, ReportRows.MostTiles, Rows), (pictures.Count(has => has), tiles.Count(has => has), tiles.Length));
        Assert.All(pictures.Chunk(4).Concat(tiles.Chunk(4)), run => Assert.Contains(true, run));
        Assert.Equal(2, book.Notes.Count(note => note.Contains("even sample", StringComparison.Ordinal) && page.Contains(note[..40], StringComparison.Ordinal)));
    }

    [Fact]
    public void Fits_that_found_nothing_or_have_missing_pixels_are_reported()
    {
        EllipseImage image = new ImageSimulator(new Scene()).Create(1), blank = new(9, 9, new double[81]);
        image.Pixels[40] = double.NaN;
        ReportBook book = new(new([], [], default), default);
        foreach (FitResult fit in new[] { image, blank }.Select(one => EllipseFitter.Fit(one, new FitOptions(), default)))
        {
            book.Add(fit, new(() => FitRows.Of(fit)));
        }

        Assert.Equal([3, 0], DataOf(Encoding.UTF8.GetString(book.Render("Odd"))).GetProperty("marks").EnumerateArray().Select(mark => mark.GetProperty("trust").GetInt32()));
    }

    private static string Render(string title, Row row)
    {
        ReportBook book = new(new([], [], default), default);
        book.Add(row, new(row));
        return Encoding.UTF8.GetString(book.Render(title));
    }

    private static JsonElement DataOf(string page) => JsonDocument.Parse(page.Split("id=\"data\">")[1].Split("</script>")[0]).RootElement;
}
