using EllipseFit.Geometry;

namespace EllipseFit.Uncertainty;

/// <summary>A part of the plane around an outline, which is meant to hold all of the true outline.</summary>
internal abstract class Band
{
    /// <summary>How many places around an outline are tested or traced.</summary>
    protected const int Samples = 360;

    protected static readonly (double Sin, double Cos)[] Turns = [.. Enumerable.Range(0, Samples).Select(i => Math.SinCos(Math.Tau * i / Samples))];

    public abstract bool Contains(double x, double y);

    /// <summary>Whether all of another outline lies in the band.</summary>
    public virtual bool Covers(Outline other) => Array.TrueForAll(Turns, turn =>
    {
        (double x, double y) = other.PointAt(turn.Cos, turn.Sin);
        return Contains(x, y);
    });

    public abstract BandShape Trace();
}
