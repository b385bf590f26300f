using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;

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

    /// <summary>Both sets of options with the same diameters: where each gives one, the stricter.</summary>
    internal (FitOptions Fit, FindOptions Find) ShareDiameters(FitOptions options)
    {
        double? smallest = options.MinimumDiameter > MinimumDiameter ? options.MinimumDiameter : MinimumDiameter ?? options.MinimumDiameter;
        double? largest = options.MaximumDiameter < MaximumDiameter ? options.MaximumDiameter : MaximumDiameter ?? options.MaximumDiameter;
        return (options with { MinimumDiameter = smallest, MaximumDiameter = largest }, this with { MinimumDiameter = smallest, MaximumDiameter = largest });
    }
}
