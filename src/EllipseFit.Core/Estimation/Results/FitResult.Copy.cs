namespace EllipseFit.Estimation;

public sealed partial class FitResult
{
    /// <summary>The same fit as another object, so that a shell can add columns to it and leave this one as it is.</summary>
    internal FitResult Copy() => (FitResult)MemberwiseClone();
}
