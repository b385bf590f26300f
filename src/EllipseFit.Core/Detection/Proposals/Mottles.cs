using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>
/// The faint, soft patches of a photographed surface, such as wood or stone. Each costs more to fit than a real thing does, and
/// ends with no size.
/// </summary>
internal sealed class Mottles
{
    // Fewer may be the things that the picture is of, and cost little.
    private const int Fewest = 24;

    // Its edge's width over its semi-minor axis.
    private const double Soft = 0.3;

    // Its contrast over the scatter of the ground around it, and that scatter over the noise.
    private const double Uneven = 15, AboveNoise = 3;

    // The strongest patches of such a surface have about this many times a blotch's contrast.
    private const double Strongest = 2;

    private readonly double blotches;
    private readonly bool areMany;

    public Mottles(SearchInput input, List<Blob> blobs)
    {
        blotches = input.Blotches;
        areMany = blobs.Count(IsMottle) >= Fewest;
        ProposalIndex whole = new(input.Pyramid.Area, areMany ? blobs.Where(blob => !IsMottle(blob) && (blob.IsClean || blob.Contour is not null)) : []);
        Others = areMany ? blobs.FindAll(blob => !IsMottle(blob) || whole.Near(blob).Length > 0) : blobs;
    }

    /// <summary>The blobs that are worth a fit. A mottle that lies by anything with a whole edge is one, as its neighbour.</summary>
    public List<Blob> Others { get; }

    /// <summary>Whether a thing is like the frame's mottles, whose roundest would otherwise pass for a crowd.</summary>
    public bool MayHold(Outline outline, double width, double contrast) => areMany && width > Soft * outline.SemiMinorAxis && contrast < Strongest * blotches;

    private bool IsMottle(Blob blob) => blob is { Contour: null, Wall: 0, Edge: var edge } && edge.Contrast < blotches
        && edge.Width > Soft * blob.Outline.SemiMinorAxis && edge.Contrast < Uneven * edge.Scatter && edge.Scatter > AboveNoise * edge.Noise;
}
