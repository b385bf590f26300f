using EllipseFit.Estimation;

namespace EllipseFit.Tolerances;

/// <summary>What a tolerance check needs of a fit or another result, which may have been through a CSV. Null stands for a missing or empty cell.</summary>
internal sealed record InspectedFit
{
    public string? Source { get; init; }

    public int? Frame { get; init; }

    public int? Channel { get; init; }

    public int? Id { get; init; }

    public bool IsUsable { get; init; }

    public bool HasSize { get; init; }

    /// <summary>The column that a distribution is of.</summary>
    public string? Property { get; init; }

    public FitFlags Flags { get; init; }

    public string? Unit { get; init; }

    public double? PixelWidth { get; init; }

    public double? PixelHeight { get; init; }

    /// <summary>Why there is nothing to judge: a batch's error, or a row that could not be read.</summary>
    public string? Problem { get; init; }

    /// <summary>Values and errors, by the names of their columns.</summary>
    public IReadOnlyDictionary<string, double?> Numbers { get; init; } = new Dictionary<string, double?>();
}
