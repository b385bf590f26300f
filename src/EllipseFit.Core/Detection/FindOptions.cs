using EllipseFit.Detection.Boards;

namespace EllipseFit.Detection;

/// <summary>Which of a frame's ellipses to keep, and how to go about it.</summary>
public sealed record FindOptions
{
    /// <summary>Of the circle of equal area, in pixels.</summary>
    public double? MinimumDiameter { get; init; }

    /// <summary>Of the circle of equal area, in pixels.</summary>
    public double? MaximumDiameter { get; init; }

    /// <summary>Keeps the dots of one calibration board alone, row by row.</summary>
    public BoardLayout? Board { get; init; }

    /// <summary>The result is the same for any number.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;
}
