namespace EllipseFit.Estimation;

/// <summary>What there is to say about a fit. The first four make it unusable.</summary>
[Flags]
public enum FitFlags
{
    None = 0,

    /// <summary>Nothing stands out from the noise.</summary>
    NoContrast = 1,

    /// <summary>The solver gave up.</summary>
    NotConverged = 2,

    /// <summary>The object is not this shape, or too little of it shows to tell. The reason says which.</summary>
    PoorFit = 4,

    /// <summary>Too small to size; the centre still holds.</summary>
    Unresolved = 8,

    /// <summary>The angle means nothing.</summary>
    NearlyCircular = 16,

    /// <summary>Part of the outline lies outside the image or the region.</summary>
    CutByBorder = 32,

    /// <summary>Some pixels were clipped, and count only as limits.</summary>
    Saturated = 64,

    /// <summary>A neighbour's light overlaps, and was fitted too.</summary>
    Overlapping = 128,

    /// <summary>The file's declared tone curve was undone, but the camera may have added contrast of its own, which moves sizes.</summary>
    NonLinear = 256,

    /// <summary>Part of the edge was left out, as under a glint, a lid, a burr, a mask or another object.</summary>
    Occluded = 512,
}
