namespace EllipseFit.Estimation;

/// <summary>
/// Where each number stands in a fit's parameter vector: the shared blur and background, then each member's own. A level
/// is followed by its slopes along x and y.
/// </summary>
internal readonly record struct ParameterLayout(int Members, int SizeCount)
{
    public const int Blur = 0;

    public const int Background = 1;

    private const int Shared = 4;

    public int Count => Center(Members);

    /// <summary>The centre's x and y, and the size.</summary>
    public int GeometryCount => 2 + SizeCount;

    public int Center(int member) => Shared + member * (GeometryCount + 4);

    public int Size(int member) => Center(member) + 2;

    public int Fraction(int member) => Center(member) + GeometryCount;

    public int Foreground(int member) => Fraction(member) + 1;

    public bool IsFraction(int index) => index >= Shared && Place(index) == GeometryCount;

    public bool IsLevel(int index) => index == Background || (index >= Shared && Place(index) == GeometryCount + 1);

    /// <summary>For a slope along x, the member at whose anchor its level is stated.</summary>
    public int? SlopeOwner(int index) => !IsLevel(index - 1) ? null : index < Shared ? 0 : (index - Shared) / (GeometryCount + 4);

    private int Place(int index) => (index - Shared) % (GeometryCount + 4);
}
