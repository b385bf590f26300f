namespace EllipseFit.Uncertainty;

/// <summary>A check that a fit failed.</summary>
public sealed class FitDiagnosis
{
    private readonly FailedCheck failure;

    internal FitDiagnosis(FailedCheck failure) => this.failure = failure;

    /// <summary>The fixed word that the <c>Reason</c> column uses for it.</summary>
    public string Reason => failure.Check.Reason;

    /// <summary>NaN for a check that has no number.</summary>
    public double Value => failure.Value;

    public double Limit => failure.Limit;

    /// <summary>What the value and the limit are.</summary>
    public string Measure => failure.Check.Measure;

    /// <summary>What to try.</summary>
    public string Advice => failure.Check.Advice;

    public override string ToString() =>
        double.IsNaN(Limit) ? $"{Reason}: {Measure}. {Advice}" : FormattableString.Invariant($"{Reason}: {Measure} is {Value:G3}, and the limit is {Limit:G3}. {Advice}");
}
