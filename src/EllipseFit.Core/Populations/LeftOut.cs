namespace EllipseFit.Populations;

/// <summary>How many rows a distribution did not count, by cause.</summary>
internal readonly record struct LeftOut(int Unsized, int Empty, int Cores, int Outside)
{
    public int Total => Unsized + Empty + Cores + Outside;

    public override string ToString() => string.Join(", ", new (int Count, string Cause)[]
    {
        (Unsized, "without a size"),
        (Empty, "without a value"),
        (Cores, "inside another object"),
        (Outside, "with the centre beyond the border"),
    }.Where(entry => entry.Count > 0).Select(entry => $"{entry.Count} {entry.Cause}"));
}
