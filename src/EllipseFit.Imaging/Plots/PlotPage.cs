namespace EllipseFit.Imaging.Plots;

/// <summary>A picture that is yet to be drawn, and a name for its file.</summary>
internal sealed record PlotPage(string Name, Func<IPicture> Draw)
{
    /// <summary>The file's content.</summary>
    public byte[] Render()
    {
        using MemoryStream stream = new();
        Draw().Save(stream);
        return stream.ToArray();
    }
}
