using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>
/// Where each number stands in a fit's parameter vector: what the members share, the optics, then each member's centre,
/// size and foreground. The weights of fields follow, in the order in which they were first asked for.
/// </summary>
internal readonly record struct ParameterLayout(int Members, int SizeCount)
{
    /// <summary>The tone is the share of the way from the curve that was undone to its rival. It stays at 0.</summary>
    public const int Fraction = 0, Wall = 1, Background = 2, Tone = 3, Blur = 4, OpticsShape = 5;

    private readonly int firstMember = Blur + PointSpread.Size;

    /// <summary>Without the fields.</summary>
    public int Count => Center(Members);

    /// <summary>The centre's x and y, and the size.</summary>
    public int GeometryCount => 2 + SizeCount;

    public int Center(int member) => firstMember + member * (GeometryCount + 1);

    public int Size(int member) => Center(member) + 2;

    public int Foreground(int member) => Center(member) + GeometryCount;

    public bool IsOpticsShape(int index) => index >= OpticsShape && index < firstMember;
}
