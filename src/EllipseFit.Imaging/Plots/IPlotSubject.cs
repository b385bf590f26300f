using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Plots;

/// <summary>One kind of input that has pictures of its own. <see cref="PlotBook"/> lists them.</summary>
internal interface IPlotSubject
{
    /// <summary>Whether its pages heed <see cref="PlotBook.IsPng"/>. The book refuses a PNG of the others.</summary>
    bool DrawsPng => false;

    /// <summary>Keeps the item if it is of this kind. Throws a <see cref="FormatException"/> if it is, but cannot be drawn.</summary>
    /// <param name="item">The .NET object, or a saved row.</param>
    /// <param name="row">The item's columns, those that a script added included. Reading them is slow, so look at the type first.</param>
    bool TryAdd(object item, Lazy<Row> row);

    /// <summary>None if it kept nothing.</summary>
    IEnumerable<PlotPage> GetPages();
}
