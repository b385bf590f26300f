namespace EllipseFit.Estimation;

/// <summary>
/// Where each number stands in a fit's parameter vector: the shared blur, interior fraction and background, then each
/// member's centre, size and foreground. A level is followed by its slopes along x and y.
/// </summary>
internal readonly record struct ParameterLayout(int Members, int SizeCount)
{
    public const int Blur = 0, Fraction = 1, Background = 2;

    private const int Shared = 5;

    public int Count => Center(Members);

    /// <summary>The centre's x and y, and the size.</summary>
    public int GeometryCount => 2 + SizeCount;

    private int PerMember => GeometryCount + 3;

    public int Center(int member) => Shared + member * PerMember;

    public int Size(int member) => Center(member) + 2;

    public int Foreground(int member) => Center(member) + GeometryCount;

    public bool IsLevel(int index) => index == Background || (index >= Shared && (index - Shared) % PerMember == GeometryCount);

    /// <summary>For a slope along x, the member at whose anchor its level is stated.</summary>
    public int? SlopeOwner(int index) => !IsLevel(index - 1) ? null : index < Shared ? 0 : (index - Shared) / PerMember;
}
