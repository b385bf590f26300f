using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>What one fit says about the things that a frame's objects share, with its own parameters eliminated.</summary>
internal sealed record SharedEvidence
{
    /// <summary>Null where the shape of the optics was not tested.</summary>
    public OpticsEvidence? Optics { get; init; }

    /// <summary>The χ² of the edge's pixels, in the units of <see cref="Optics"/>.</summary>
    public double EdgeChiSquare { get; init; }

    /// <summary>See <see cref="Review.Discount"/>.</summary>
    public double Discount { get; init; }

    /// <summary>The share of the way to the rival tone curve, and the discount under which it was read. Of a group, only the first member carries it.</summary>
    public (Measured Share, double Discount)? Tone { get; init; }

    /// <summary>How the reported quantities would move under the rival.</summary>
    public double[]? ByTone { get; init; }

    /// <summary>The interior that a flat object might have instead, with its fraction.</summary>
    public (Interior Interior, Measured Fraction)? Refinement { get; init; }

    /// <summary>Whether it called for a block that had to wait for the frame.</summary>
    public bool IsWaiting { get; init; }

    /// <summary>Whether that block was an interior, so that it says nothing sound about the optics.</summary>
    public bool WantsInterior { get; init; }
}
