using EllipseFit.Estimation;
using EllipseFit.Sensing;

namespace EllipseFit.Detection.Search;

/// <summary>From the values that a search works on back to linear grey values.</summary>
/// <param name="Curve">What is left to undo after the working scale.</param>
internal readonly record struct SearchScale(WorkingScale Working, GreyScale Curve)
{
    /// <summary>Stored values from the frame's lowest at 0 to its highest at 1. A tone curve keeps things in shadow nearly as clear as the rest.</summary>
    public static SearchScale OfStored(FitSetup setup) => new(new(setup.Limits.Lowest, setup.Limits.Highest - setup.Limits.Lowest), setup.Scale);

    /// <summary>Linear values over the same range.</summary>
    public static SearchScale OfLinear(FitSetup setup)
    {
        double lowest = setup.Scale.ToLinear(setup.Limits.Lowest);
        return new(new(lowest, setup.Scale.ToLinear(setup.Limits.Highest) - lowest), GreyScale.Linear);
    }

    public double ToLinear(double value) => Curve.ToLinear(Working.ToLinear(value));
}
