using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Plots;

/// <summary>One kind of input that has pictures of its own. <see cref="PlotBook"/> lists them.</summary>
internal interface IPlotSubject
{
    /// <summary>The image files that it draws, which no picture may replace.</summary>
    IEnumerable<string?> Sources => [];

    /// <summary>Keeps the item if it is of this kind. Throws a <see cref="FormatException"/> if it is, but cannot be drawn.</summary>
    /// <param name="item">The .NET object, or a saved row.</param>
    /// <param name="row">The item's columns, those that a script added included. Reading them is slow, so look at the type first.</param>
    bool TryAdd(object item, Lazy<Row> row);

    /// <summary>None if it kept nothing.</summary>
    IEnumerable<PlotPage> GetPages();

    /// <summary>Null if it is drawn only as an SVG.</summary>
    IEnumerable<PlotPage>? GetPngPages() => null;
}
