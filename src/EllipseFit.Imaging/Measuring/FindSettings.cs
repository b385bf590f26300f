using EllipseFit.Detection;
using EllipseFit.Detection.Boards;

namespace EllipseFit.Imaging.Measuring;

/// <summary>Turns the parameters that describe a board into the finder's options.</summary>
internal static class FindSettings
{
    /// <exception cref="ArgumentException">The parameters contradict each other.</exception>
    public static FindOptions ToOptions(int[]? grid, bool isStaggered, bool isPartial) => new()
    {
        Board = grid switch
        {
            null => isStaggered || isPartial ? throw new ArgumentException($"-{(isStaggered ? "Staggered" : "Partial")} needs -Grid.") : null,
            [int columns, int rows] => new BoardLayout(columns, rows, isStaggered) { Partial = isPartial }.Validate(),
            _ => throw new ArgumentException("-Grid is two whole numbers: columns,rows."),
        },
    };
}
