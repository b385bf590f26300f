namespace EllipseFit.Estimation;

/// <summary>How the ellipse stands against its surroundings.</summary>
public enum Polarity
{
    Auto,
    Bright,
    Dark,
}
