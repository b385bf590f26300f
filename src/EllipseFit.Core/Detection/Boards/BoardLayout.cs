namespace EllipseFit.Detection.Boards;

/// <summary>The dots of a calibration board. Columns turn into rows as +x turns into +y.</summary>
/// <param name="Columns">The dots in each row. The odd rows of a staggered board may have one fewer.</param>
/// <param name="Staggered">Odd rows are shifted by half a column, as in OpenCV's asymmetric layout.</param>
public sealed record BoardLayout(int Columns, int Rows, bool Staggered = false)
{
    /// <summary>The columns and rows are the most that there can be, and any part of the board will do.</summary>
    public bool Partial { get; init; }

    internal bool HasShortRows { get; init; }

    internal long Count => (long)Columns * Rows - (HasShortRows ? Rows / 2 : 0);

    /// <summary>The boards that answer to this description, the fuller first.</summary>
    internal BoardLayout[] Forms => Staggered && Columns > 2 && Rows > 2 ? [this, this with { HasShortRows = true }] : [this];

    /// <summary>Row by row.</summary>
    internal IEnumerable<(int Row, int Column)> Places =>
        Enumerable.Range(0, Rows).SelectMany(row => Enumerable.Range(0, Columns - (HasShortRows ? row & 1 : 0)).Select(column => (row, column)));

    /// <summary>Returns this layout, or throws an <see cref="ArgumentException"/>.</summary>
    internal BoardLayout Validate() => Columns >= 2 && Rows >= 2
        ? this
        : throw new ArgumentException($"A board needs at least 2 columns and 2 rows, not {Columns} and {Rows}.");

    public override string ToString() => $"{(Staggered ? "staggered " : "")}board of {Columns} column{(Columns == 1 ? "" : "s")} and {Rows} row{(Rows == 1 ? "" : "s")}";
}
