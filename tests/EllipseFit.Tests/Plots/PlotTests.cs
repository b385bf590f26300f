using System.Globalization;
using System.Xml.Linq;
using CsCheck;
using EllipseFit.Baselines;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Experiments;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Plots;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Tests.Plots;

public class PlotTests
{
    private static readonly EllipseImage Sample = new ImageSimulator(new Scene()).Create(1);

    [Theory]
    [InlineData("<script>alert(1)<script> & \"a\" 'b' ]]>.png", "<script>alert(1)<script> & \"a\" 'b' ]]>.png")]
    [InlineData("bell\a.png", "bell\ufffd.png")]
    public void A_file_name_stays_text(string name, string shown)
    {
        XElement svg = Svg(EllipseFitter.Fit(Sample with { Source = name }, new FitOptions(), default));
        Assert.Contains(shown, Texts(svg));
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "script");
    }

    [Fact]
    public void Numbers_are_written_the_same_in_any_culture()
    {
        FitResult fit = EllipseFitter.Fit(Sample, new FitOptions(), default);
        (string expected, CultureInfo before) = (Svg(fit).ToString(), CultureInfo.CurrentCulture);
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "~" } };
            Assert.Equal(expected, Svg(fit).ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData(1, 1, 0.0)]
    [InlineData(300, 2, 1e300)]
    [InlineData(5, 400, double.NaN)]
    public void An_image_with_nothing_in_it_can_be_drawn(int width, int height, double value)
    {
        EllipseImage image = new(width, height, [.. Enumerable.Repeat(value, width * height)]);
        FitResult nothing = new(Estimate.Nothing, new FitOrigin(image, image.Bounds));
        Assert.Contains("No ellipse was found.", Texts(Svg(nothing)));
        Assert.Contains("2 not usable (crossed)", Texts(Svg(nothing, nothing)));
        Assert.Contains("Grey value", Texts(Svg(image)));
    }

    [Fact]
    public void A_rough_object_is_counted_apart_from_those_that_are_crossed()
    {
        EllipseImage square = new(40, 40, [.. Enumerable.Range(0, 1600).Select(i => i % 40 is > 10 and < 30 && i / 40 is > 10 and < 30 ? 1.0 : 0)]);
        FitResult rough = EllipseFit.Detection.EllipseFitter.Fit(square);
        Assert.Subset(Texts(Svg(rough, rough)).ToHashSet(), new HashSet<string> { "0 usable", "2 with only a size", "0 not usable (crossed)" });
    }

    [Fact]
    public void Each_of_a_crowd_is_outlined_and_labelled_and_the_unusable_are_dashed()
    {
        EllipseImage image = new(600, 500, new double[600 * 500]);
        XElement svg = Svg([.. Enumerable.Range(0, 3000).Select(i => Dot(image, i, 5 + 10 * (i % 60), 5 + 10 * (i / 60), isUsable: i % 100 > 0))]);
        XElement[] outlines = [.. svg.Descendants().Where(element => element.Name.LocalName == "ellipse")];
        Assert.Equal((3000, 30), (outlines.Length, outlines.Count(outline => outline.Attribute("stroke-dasharray") is not null)));
        Assert.InRange((double)svg.Descendants().Last(element => element.Value == "2999").Attribute("font-size")!, 9, 14);
    }

    [Theory]
    [InlineData(6.5)]
    [InlineData(9)]
    [InlineData(12)]
    public void Equal_dots_have_short_and_long_labels_in_the_same_place(double pitch)
    {
        EllipseImage image = new(600, 500, new double[600 * 500]);
        XElement svg = Svg([.. Enumerable.Range(0, 20).Select(i => Dot(image, i % 2 == 0 ? 1 + i / 10 : 11110 + i, 50 + pitch * i, 50, isUsable: true))]);
        Assert.Equal(HeightOf("1"), HeightOf("11111"));

        string HeightOf(string label) => svg.Descendants().Last(element => element.Value == label).Attribute("y")!.Value;
    }

    [Fact]
    public void A_PNG_puts_an_outline_where_the_ellipse_is()
    {
        EllipseImage image = new(32, 16, new double[32 * 16]);
        using MemoryStream stream = Draw(isPng: true, Dot(image, 0, 10, 8, isUsable: true));
        using Image<Rgb24> picture = Image.Load<Rgb24>(stream.ToArray());

        // 20 pixels of the picture to one of the image, whose first pixel starts at −½.
        Assert.Equal((640, 320), (picture.Width, picture.Height));
        Assert.All(new[] { picture[270, 170], picture[149, 169], picture[210, 110] }, pixel => Assert.InRange(pixel.B, 180, 255));
        Assert.All(new[] { picture[210, 170], picture[285, 170] }, pixel => Assert.Equal(default, pixel));
    }

    [Fact]
    public void An_experiment_has_a_sample_for_each_condition_and_an_outline_for_each_row()
    {
        ExperimentRow[] rows =
        [
            .. SyntheticCondition.Of(ExperimentName.Snr, 1)
                .SelectMany(condition => Enumerable.Range(0, 3).SelectMany(trial => condition.Run(trial, [Estimator.MaximumLikelihood], default))),
        ];
        XElement svg = Svg(rows);
        Assert.Equal(5, svg.Descendants().Count(element => element.Name.LocalName == "image"));
        Assert.Equal(15 + 5, svg.Descendants().Count(element => element.Name.LocalName == "ellipse"
            && (string?)element.Attribute("stroke") == Palette.Of(Estimator.MaximumLikelihood).ToString()));
        Assert.Superset(new HashSet<string> { "C = 16, SNR 3.2", "Estimate − truth (px)", "Algebraic error" }, Texts(svg).ToHashSet());
    }

    [Fact]
    public void Ticks_are_few_distinct_and_within_their_axis() => Gen.Select(Gen.Double[-100, 100], Gen.Double[0.5, 10], Gen.Int[-9, 9]).Always(
        (low, span, power) =>
        {
            Axis axis = new(low * Math.Pow(10, power), (low + span) * Math.Pow(10, power), "");
            (double Value, string Text)[] ticks = [.. axis.Ticks(6)];
            Assert.InRange(ticks.Length, 2, 7);
            Assert.Distinct(ticks.Select(tick => tick.Text));
            Assert.All(ticks, tick => Assert.InRange(axis.Share(tick.Value), -1e-6, 1 + 1e-6));
        });

    private static FitResult Dot(EllipseImage image, int id, double x, double y, bool isUsable) => new(
        new Estimate
        {
            Outline = Outline.Circle(x, y, 3),
            Covariance = [.. Enumerable.Range(0, 25).Select(i => i % 6 == 0 ? 1e-4 : 0)],
            Flags = isUsable ? 0 : FitFlags.PoorFit,
            Failures = isUsable ? [] : [new(EllipseFit.Uncertainty.SolverChecks.Wandered)],
        },
        new FitOrigin(image, image.Bounds),
        id);

    private static MemoryStream Draw(bool isPng, params object[] items)
    {
        PlotBook book = new(new FrameSource([], [], default), default) { IsPng = isPng };
        Array.ForEach(items, item => book.Add(item, new(() => new([]))));
        return new MemoryStream(Assert.Single(book.GetPages()).Render());
    }

    private static XElement Svg(params object[] items)
    {
        using MemoryStream stream = Draw(isPng: false, items);
        XElement svg = XElement.Load(stream);
        Assert.DoesNotContain(svg.Descendants().Attributes(), attribute => attribute.Name.LocalName != "href"
            && attribute.Value.Contains("NaN", StringComparison.Ordinal));
        return svg;
    }

    private static IEnumerable<string> Texts(XElement svg) =>
        svg.Descendants().Where(element => element.Name.LocalName == "text").Select(element => element.Value);
}
