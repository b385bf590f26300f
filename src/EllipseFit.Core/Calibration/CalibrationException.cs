namespace EllipseFit.Calibration;

internal enum CalibrationProblem
{
    TooFewViews,

    /// <summary>Many lenses would give these views.</summary>
    Undetermined,

    /// <summary>No lens would give them.</summary>
    Mismatch,
}

/// <summary>The views give no lens. The message says what to change.</summary>
internal sealed class CalibrationException(CalibrationProblem problem, string message) : Exception(message)
{
    public CalibrationProblem Problem => problem;
}
