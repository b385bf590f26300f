using EllipseFit.Geometry;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Tests.Text;

public class EllipseRowTests
{
    private static readonly (string, object?)[] Columns =
        [("centerx", "4"), (" Center Y ", 9), ("Semi_Major_Axis", "15,0"), ("SEMIMINORAXIS", 10.0), ("AngleDegrees", "90")];

    [Fact]
    public void Names_match_in_any_case_and_spacing() => Assert.Equal(new Ellipse(4, 9, 15, 10, 90), EllipseRow.Read(new Row(Columns)));

    [Fact]
    public void Another_unit_turns_back_into_pixels_that_need_not_be_square()
    {
        Ellipse pixels = EllipseRow.Read(new Row([.. Columns, ("Unit", "\u00b5m"), ("PixelWidth", "0,5"), ("PixelHeight", 3)]));
        double[] found = [pixels.CenterX, pixels.CenterY, pixels.SemiMajorAxis, pixels.SemiMinorAxis, pixels.AngleDegrees];
        Assert.Equal([8, 3, 20, 5, 0], found, (left, right) => Math.Abs(left - right) < 1e-9);
    }

    [Fact]
    public void Another_unit_without_its_pixel_size_is_refused() =>
        Assert.Contains("PixelWidth", Assert.Throws<FormatException>(() => EllipseRow.Read(new Row([.. Columns, ("Unit", "mm")]))).Message);

    [Fact]
    public void An_empty_cell_is_named_and_never_read_as_zero() =>
        Assert.Contains("no value for AngleDegrees", Assert.Throws<FormatException>(() => EllipseRow.Read(new Row([.. Columns[..4], ("AngleDegrees", "")]))).Message);

    [Fact]
    public void Columns_that_were_never_split_get_a_hint() =>
        Assert.Contains("-Delimiter \";\"", Assert.Throws<FormatException>(() => EllipseRow.Read(new Row([("CenterX;CenterY", "1;2")]))).Message);
}
