using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EllipseFit.Numerics;

/// <summary>As many tiles as one register holds, so that a loop is written once for registers of either width.</summary>
internal interface ITiles<T>
    where T : unmanaged, ITiles<T>
{
    static abstract T Multiply(T a, T b);

    static abstract T MulAdd(T a, T b, T c);

    /// <summary>The sum of its tiles.</summary>
    static abstract Floats Fold(T tiles);
}

internal readonly struct OneTile(Floats values) : ITiles<OneTile>
{
    private readonly Floats values = values;

    [MethodImpl(Lanes.Inline)]
    public static OneTile Multiply(OneTile a, OneTile b) => new(a.values * b.values);

    [MethodImpl(Lanes.Inline)]
    public static OneTile MulAdd(OneTile a, OneTile b, OneTile c) => new(Lanes.MulAdd(a.values, b.values, c.values));

    [MethodImpl(Lanes.Inline)]
    public static Floats Fold(OneTile tiles) => tiles.values;
}

/// <summary>Only where <see cref="Lanes.HasPairs"/>.</summary>
internal readonly struct PairOfTiles(Vector512<float> values) : ITiles<PairOfTiles>
{
    private readonly Vector512<float> values = values;

    [MethodImpl(Lanes.Inline)]
    public static PairOfTiles Multiply(PairOfTiles a, PairOfTiles b) => new(a.values * b.values);

    [MethodImpl(Lanes.Inline)]
    public static PairOfTiles MulAdd(PairOfTiles a, PairOfTiles b, PairOfTiles c) => new(Avx512F.FusedMultiplyAdd(a.values, b.values, c.values));

    [MethodImpl(Lanes.Inline)]
    public static Floats Fold(PairOfTiles tiles) => (tiles.values.GetLower() + tiles.values.GetUpper()).AsVector();
}
