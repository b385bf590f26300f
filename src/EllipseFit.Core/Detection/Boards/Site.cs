namespace EllipseFit.Detection.Boards;

/// <summary>A place on a lattice, or a step between two, in the lattice's own basis.</summary>
internal readonly record struct Site(int I, int J)
{
    /// <summary>The four unit steps, each a quarter turn from the one before.</summary>
    public static Site[] Steps { get; } = [new(1, 0), new(0, 1), new(-1, 0), new(0, -1)];

    public Site Turned => new(-J, I);

    public static Site operator +(Site a, Site b) => new(a.I + b.I, a.J + b.J);

    public static Site operator -(Site a, Site b) => new(a.I - b.I, a.J - b.J);

    public static Site operator *(int factor, Site a) => new(factor * a.I, factor * a.J);

    public int Cross(Site other) => I * other.J - J * other.I;

    /// <summary>The pairs of short steps that span the lattice with its own handedness. A board's axes are one of them.</summary>
    public static (Site Along, Site Down)[] Bases { get; } = ListBases();

    private static (Site, Site)[] ListBases()
    {
        const int reach = 3, side = 2 * reach + 1;
        List<(Site, Site)> bases = [];
        for (int first = 0; first < side * side; first++)
        {
            for (int second = 0; second < side * side; second++)
            {
                (Site along, Site down) = (new(first / side - reach, first % side - reach), new(second / side - reach, second % side - reach));
                if (along.Cross(down) == 1)
                {
                    bases.Add((along, down));
                }
            }
        }

        return [.. bases];
    }
}
