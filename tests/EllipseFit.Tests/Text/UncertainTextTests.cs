using System.Globalization;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Tests.Text;

public class UncertainTextTests
{
    [Theory]
    [InlineData(15.51234, 0.0341, "15.512(34)")]
    [InlineData(15.51234, 0.0996, "15.51(10)")]
    [InlineData(44.94, 1.34, "44.9(1.3)")]
    [InlineData(12345.6, 234, "12350(230)")]
    [InlineData(-0.0004, 0.12, "0.00(12)")]
    [InlineData(1234.56789, 0.0012, "1234.568(1)")]
    [InlineData(2.16e-6, 3.4e-8, "2.160(34)e-6")]
    [InlineData(1.5, 0, "1.5")]
    [InlineData(12.3456789, double.NaN, "12.35(?)")]
    [InlineData(double.NaN, double.NaN, "NaN")]
    public void Rounds_a_value_to_its_error(double value, double error, string expected) =>
        Assert.Equal(expected, UncertainText.Format(value, error, 12, CultureInfo.InvariantCulture));
}
