using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Estimation;

/// <summary>What one fit says of the shape of the optics. A large frame keeps thousands, so it is one array in single precision.</summary>
/// <param name="isWitness">Of a group, only the first member carries the information and the gradient.</param>
internal readonly struct OpticsEvidence(bool isWitness)
{
    private static readonly int Size = PointSpread.PlainShape.Length, First = Size * Reported.Count;

    private readonly float[] values = new float[First + (isWitness ? Size * (Size + 3) / 2 : 0)];

    public bool IsWitness => values.Length > First;

    /// <summary>How the reported quantities follow one number of the shape.</summary>
    public Span<float> Sensitivity(int index) => values.AsSpan(index * Reported.Count, Reported.Count);

    public ref float Gradient(int index) => ref values[First + index];

    public ref float Information(int one, int other) => ref values[First + Size + Math.Max(one, other) * (Math.Max(one, other) + 1) / 2 + Math.Min(one, other)];

    /// <summary>How the reported quantities follow a change of the shape.</summary>
    public void Follow(ReadOnlySpan<double> change, Span<double> shift)
    {
        shift.Clear();
        for (int i = 0; i < Size; i++)
        {
            ReadOnlySpan<float> slopes = change[i] == 0 ? [] : Sensitivity(i);
            for (int k = 0; k < slopes.Length; k++)
            {
                shift[k] += change[i] * slopes[k];
            }
        }
    }
}
