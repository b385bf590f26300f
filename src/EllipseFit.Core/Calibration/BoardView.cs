using EllipseFit.Geometry;

namespace EllipseFit.Calibration;

/// <summary>One numbered dot as it was measured, in pixels.</summary>
/// <param name="HasSize">Otherwise only the outline's centre holds.</param>
internal readonly record struct BoardDot(int Column, int Row, Outline Outline, double VarianceX, double CovarianceXY, double VarianceY, bool HasSize = true);

/// <summary>One image of a board.</summary>
/// <param name="IsPlane">The board lies where things will be measured.</param>
internal sealed record BoardView(string? Source, int Frame, BoardDot[] Dots, bool IsPlane = false);

/// <summary>What is known before a lens is measured.</summary>
internal sealed record LensSetup(int Width, int Height)
{
    public LensModel Model { get; init; }

    public bool Staggered { get; init; }

    /// <summary>Between neighbours in a row.</summary>
    public double Spacing { get; init; } = 1;

    /// <summary>The standard error of the board's size, as a share of it. It leaves the lens alone, and scales every length.</summary>
    public double ScaleError { get; init; }

    /// <summary>Null where it is the same as <see cref="Spacing"/> or, on a staggered board, is to be fitted.</summary>
    public double? RowSpacing { get; init; }

    public string? Unit { get; init; }

    /// <summary>A lens to hold as it is, so that only the boards' poses are measured.</summary>
    public LensCalibration? Known { get; init; }

    public bool FitsRowSpacing => Staggered && RowSpacing is null;

    /// <summary>The step along a row between the lines of dots that cross it.</summary>
    public double ColumnStep => Staggered ? Spacing / 2 : Spacing;
}
