using EllipseFit.Detection.Robust;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Detection;

/// <summary>Fits one of a frame's proposals, with those of the others whose light may reach it.</summary>
internal sealed class ProposalFit(SearchedFrame frame)
{
    private readonly Observation observation = frame.Input.Observation;
    private readonly CancellationToken cancellation = frame.Input.Cancellation;

    private FitSetup Setup => observation.Setup;

    /// <param name="alone">A fit that was already made with no neighbours, perhaps of this blob.</param>
    public Solution Of(Blob blob, Solution? alone = null) => blob.Contour is null
        ? Plainly(blob, alone)
        : new ContourFit(observation, cancellation).Improve(blob, ContourFit.IsNeededBy(blob) && Setup.Interior != Interior.Dome ? null : Plainly(blob, alone), frame.Blobs.Where(other => !ReferenceEquals(other, blob)));

    /// <summary>Fits of whatever stands out most, with no regard to the proposals.</summary>
    public IEnumerable<Solution> OfPlainStarts() => PlainStarts.Of(frame.Input.Pyramid, frame.Input.Seeds, Setup).Select(Alone);

    private Solution Alone(ObjectParameters start) => Uncovering.Of(frame.Input, GroupFit.Run(observation, [start], Surroundings.Empty, cancellation)[0]);

    private Solution Plainly(Blob blob, Solution? alone)
    {
        if (!(alone is { Estimate.IsUsable: true } && alone.Answer.Outline.DistanceTo(blob.Outline) < 0.3 * blob.Outline.Radius))
        {
            alone = Alone(blob.ToParameters(Setup));
        }

        // Where one ellipse explains a faint thing, the other blobs on it were pieces that the noise broke off.
        Outline? whole = alone.Estimate.IsEllipse && (alone.ResidualsAreNoise || blob.IsFaint(Setup)) ? alone.Answer.Outline.Grow(alone.Answer.Blur) : null;
        bool IsCompany(Blob other) => other.Outline.GapTo(whole ?? blob.Outline) < 4 * (blob.Edge.Width + other.Edge.Width) + 4
            && !(whole?.RelativeRadius(other.Outline.X, other.Outline.Y) < 1 && (other.Sign == blob.Sign || alone.ResidualsAreNoise)) && !OverlapResolver.AreSame(blob, other);

        List<Blob> company = [blob, .. frame.Blobs.Where(IsCompany)];
        if (company.Count == 1)
        {
            return alone;
        }

        List<ObjectParameters> starts = whole is null
            ? Merger.ToStarts(observation, company, new(1, cancellation))
            : [alone.Answer, .. company.Skip(1).Select(other => other.ToParameters(Setup))];
        return Uncovering.Of(frame.Input, new FrameFit(observation, 1, cancellation).Run(starts)[0]);
    }
}
