namespace EllipseFit.Metrology;

/// <summary>The points cannot fix an outline: they lie on a line, or else there are too few.</summary>
internal sealed class PointsException(string message, bool areOnLine) : ArgumentException(message)
{
    public bool AreOnLine { get; } = areOnLine;
}
