namespace EllipseFit.Detection.Boards;

/// <summary>What tells a board's dot from other ellipses, besides its outline.</summary>
/// <param name="IsBright">Keeps the polarities apart, since the gaps between dots and the holes in them form lattices too.</param>
/// <param name="IsRing">One row stands for both edges of a thin ring.</param>
internal readonly record struct DotTraits(bool IsBright, bool HasCenter = true, bool IsRing = false);

/// <summary>A board or a part of one, checked and turned the right way up.</summary>
/// <param name="Dots">Row by row.</param>
/// <param name="Places">Of each of those dots.</param>
/// <param name="Merit">Decides between two boards in one image.</param>
internal sealed record NumberedBoard(int[] Dots, (int Row, int Column)[] Places, double Merit);

/// <summary>The best board among some ellipses, if there is one, and their largest lattice.</summary>
internal readonly record struct BoardSearch(NumberedBoard? Board, Lattice? Largest);
