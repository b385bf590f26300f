using System.Management.Automation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Text;

namespace EllipseFit.PowerShell.Binding;

/// <summary>A <see cref="PixelRegion"/>, from four numbers or from anything with X, Y, Width and Height.</summary>
internal sealed class RegionAttribute : WholeNumbersAttribute
{
    protected override object? Convert(object value, SessionState session)
    {
        int[] numbers = ReadList(Values.Unwrap(value) is IConvertible || Values.AsList(value) is not null ? value : Cells(Values.ToRow(value)));
        return numbers is [int x, int y, > 0 and int width, > 0 and int height]
            ? new PixelRegion(x, y, width, height)
            : throw new FormatException("A region is four whole numbers, x,y,width,height, with the width and the height above 0.");
    }

    private static double[] Cells(Row row) => row.Numbers("X", "Y", "Width", "Height");
}
