namespace EllipseFit.Detection.Boards;

/// <summary>The dots of a calibration board. Columns turn into rows as +x turns into +y.</summary>
/// <param name="Columns">The dots in each row.</param>
/// <param name="Staggered">Odd rows are shifted by half a column, as in OpenCV's asymmetric layout.</param>
public sealed record BoardLayout(int Columns, int Rows, bool Staggered = false)
{
    internal long Count => (long)Columns * Rows;

    /// <summary>Returns this layout, or throws an <see cref="ArgumentException"/>.</summary>
    internal BoardLayout Validate() => Columns >= 2 && Rows >= 2
        ? this
        : throw new ArgumentException($"A board needs at least 2 columns and 2 rows, not {Columns} and {Rows}.");

    public override string ToString() => $"{(Staggered ? "staggered " : "")}board of {Columns} column{(Columns == 1 ? "" : "s")} and {Rows} row{(Rows == 1 ? "" : "s")}";
}
