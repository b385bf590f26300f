using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Optics.Vectorized;

/// <summary>Φ, φ and Ψ's tail at the pixel borders that a node reaches along one axis. Their differences are k, σk′ and K.</summary>
internal unsafe struct NodeProfile
{
    public readonly float* Cdf;
    public readonly float* Pdf;
    public int First;
    public int Count;

    private readonly float* tail;
    private readonly int length;
    private float offset;

    [MethodImpl(Lanes.Inline)]
    public NodeProfile(Arena arena, double reach, int length)
    {
        int room = (int)Math.Min(2 * reach + 2, length) + 4 * Lanes.Width;
        Cdf = arena.Rent<float>(3 * room) + Lanes.Width;
        Pdf = Cdf + room;
        tail = Pdf + room;
        this.length = length;
        Vector.Store(Floats.One, Cdf - Lanes.Width);
        Vector.Store(Floats.Zero, Pdf - Lanes.Width);
        Vector.Store(Floats.Zero, tail - Lanes.Width);
    }

    [MethodImpl(Lanes.Inline)]
    public void Compute(double position, double blur, double reach)
    {
        First = (int)Math.Clamp(Math.Ceiling(position - reach), 0, length);
        Count = Math.Max(0, (int)Math.Min(position + reach, length - 1) + 1 - First);
        offset = (float)(position - First + 0.5);
        Floats scale = Lanes.All(1 / blur);
        Floats distance = new Floats(offset) - Lanes.Index;
        int i = 0;
        for (; i <= Count; i += Lanes.Width, distance -= new Floats(Lanes.Width))
        {
            Floats z = Vector.Abs(distance) * scale;
            Floats density = Lanes.Density(z);
            Floats beyond = density * Lanes.MillsRatio(z);
            Vector.Store(Vector.ConditionalSelect(Vector.GreaterThan(distance, Floats.Zero), Floats.One - beyond, beyond), Cdf + i);
            Vector.Store(density, Pdf + i);
            Vector.Store(density - z * beyond, tail + i);
        }

        Vector.Store(Floats.Zero, Cdf + i);
        Vector.Store(Floats.Zero, Pdf + i);
        Vector.Store(Floats.Zero, tail + i);
    }

    /// <summary>k, σk′ and K for the vector of pixels that starts at one.</summary>
    [MethodImpl(Lanes.Inline)]
    public readonly void Read(int pixel, float blur, out Floats kernel, out Floats slope, out Floats integral)
    {
        int i = pixel - First;
        kernel = Vector.Load(Cdf + i) - Vector.Load(Cdf + i + 1);
        slope = Vector.Load(Pdf + i) - Vector.Load(Pdf + i + 1);

        // Ψ(z) = max(z, 0) + Ψ(−|z|); taking the first term apart avoids cancellation.
        Floats sharp = Lanes.Clamp(new Floats(offset - i) - Lanes.Index, 0, 1);
        integral = Lanes.MulAdd(Vector.Load(tail + i) - Vector.Load(tail + i + 1), new Floats(blur), sharp);
    }
}
