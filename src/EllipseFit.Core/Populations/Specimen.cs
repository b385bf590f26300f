namespace EllipseFit.Populations;

/// <summary>What a distribution needs of one row.</summary>
internal sealed record Specimen
{
    /// <summary>A row that describes no object's size.</summary>
    public static Specimen Unsized { get; } = new();

    /// <summary>The frame within which <see cref="Id"/> and <see cref="ParentId"/> count.</summary>
    public (string? Source, int Frame, int? Channel) Place { get; init; }

    public int? Id { get; init; }

    public int? ParentId { get; init; }

    public int? TrackId { get; init; }

    public bool HasSize { get; init; }

    /// <summary>Of the column that is summed up; NaN where it is empty.</summary>
    public double Value { get; init; } = double.NaN;

    /// <summary>The part of the value's error that is its own, and that other rows average out.</summary>
    public double Error { get; init; }

    public double Diameter { get; init; } = double.NaN;

    public string? Unit { get; init; }

    /// <summary>The relative error of the pixel size.</summary>
    public double ScaleError { get; init; }

    /// <summary>Whether <see cref="ScaleError"/> is only the most that it can be, as in a saved row.</summary>
    public bool IsScaleErrorBound { get; init; }

    /// <summary>
    /// The border cuts large objects more often than small ones, and a cut object may lie mostly beyond it. But an object of any size
    /// is as likely to have its centre in the field, so only those that do are counted.
    /// </summary>
    public bool IsCenterOutside { get; init; }
}
