using System.Globalization;
using CsCheck;
using EllipseFit.Imaging.Text;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Text;

public class NumberTextTests
{
    [Theory]
    [InlineData("1.5", 1.5)]
    [InlineData(" 1,5 ", 1.5)]
    [InlineData("0,125", 0.125)]
    [InlineData("1234,567", 1234.567)]
    [InlineData("1.234", 1.234)]
    [InlineData("\u22122,5E-03", -0.0025)]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1,234,567", 1234567)]
    [InlineData("65\u202f535", 65535)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("NaN", double.NaN)]
    [InlineData("-\u221e", double.NegativeInfinity)]
    public void Reads_numbers_as_people_write_them(string text, double expected) => Assert.Equal(expected, NumberText.Read(text));

    [Theory]
    [InlineData("1,2,3")]
    [InlineData("12,34.5")]
    [InlineData("1 5")]
    [InlineData("5 mm")]
    [InlineData("0x10")]
    [InlineData("50%")]
    [InlineData(true)]
    public void Refuses_what_is_no_number(object value) =>
        Assert.Contains("is not a number", Assert.Throws<FormatException>(() => NumberText.Read(value)).Message);

    [Theory]
    [InlineData("1,234", null)]
    [InlineData("65,535", '.')]
    [InlineData("65.535", ',')]
    public void Refuses_to_guess_between_decimals_and_thousands(string text, char? mark) =>
        Assert.Contains("ambiguous", Assert.Throws<FormatException>(() => NumberText.Read(text, mark)).Message);

    [Fact]
    public void A_row_settles_its_own_doubtful_numbers()
    {
        Row row = new([("A", "1,234"), ("B", "15,5"), ("Source", "a.b.png"), ("Empty", " ")]);
        Assert.Equal(1.234, row.Number("a"));
        Assert.Null(row.Number("Empty"));
    }

    [Theory]
    [InlineData("en-US")]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    [InlineData("fr-FR")]
    public void Any_double_survives_its_text(string name)
    {
        CultureInfo culture = new(name);
        char mark = culture.NumberFormat.NumberDecimalSeparator[0];
        Gen.OneOf(Gen.Double, Gen.Int[-999_999, 999_999].Select(n => n / 1000.0)).Where(double.IsFinite)
            .Always(value => Assert.Equal(value, NumberText.Read(value.ToString(culture), mark)), count: 500);
    }
}
