using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Robust;

/// <summary>A glint far brighter than the thing that it lies on hides that thing from the search, so the search runs again without it.</summary>
internal static class Glare
{
    // As a share of the frame's highest contrast: what may be a glint.
    private const double Brightest = 0.5;

    /// <summary>The blobs, with those that glints hid or bent in the place of their misreadings.</summary>
    public static List<Blob> LookBehind(Observation observation, PixelRegion area, List<Blob> blobs, CancellationToken cancellation)
    {
        double most = blobs.Count == 0 ? 0 : blobs.Max(blob => blob.Edge.Contrast);
        List<Blob> glints = blobs.FindAll(blob => blob.Sign > 0 && blob.Edge.Contrast > Brightest * most && blob.Outline.Area < 0.1 * area.Count);
        if (glints.Count == 0)
        {
            return blobs;
        }

        using Arena.Scope scope = Arena.Current.Open();
        Pyramid pyramid = new(Arena.Current, Without(observation.Stored, area, glints), area);
        int sign = observation.Setup.Sign;
        ProposalIndex bright = new(area, glints);
        ProposalIndex hidden = new(area, BlobSearch.Run(pyramid, Seeds.Find(pyramid, sign, new(1, cancellation)), sign, new(1, cancellation))
            .Where(blob => blob.Edge.Support > 0.75 && Array.Exists(bright.Near(blob), glint => Outshines(glint, blob))));
        return [.. blobs.Where(blob => !Array.Exists(hidden.Near(blob), other => IsMisreading(blob, other))), .. hidden.All];
    }

    private static bool Outshines(Blob glint, Blob blob) =>
        glint.Outline.Area < 0.4 * blob.Outline.Area && glint.Edge.Contrast > 1.3 * blob.Edge.Contrast && blob.Outline.GapTo(glint.Outline) < 0;

    private static bool IsMisreading(Blob blob, Blob hidden) => !Outshines(blob, hidden) && OverlapResolver.AreSame(hidden, blob);

    private static Observation Without(Observation stored, PixelRegion area, List<Blob> glints)
    {
        double[] pixels = new double[area.Count];
        for (int y = 0; y < area.Height; y++)
        {
            Span<double> row = pixels.AsSpan(y * area.Width, area.Width);
            stored.Run(area.X, area.Y + y, row).CopyTo(row);
        }

        foreach (Outline glare in glints.Select(glint => glint.Outline.Grow(2.5 * glint.Edge.Width)))
        {
            PixelRegion near = glare.Bounds(0).Intersect(area);
            for (int i = 0; i < near.Count; i++)
            {
                (int x, int y) = (near.X + i % near.Width, near.Y + i / near.Width);
                ref double pixel = ref pixels[(y - area.Y) * area.Width + x - area.X];
                pixel = glare.RelativeRadius(x, y) < 1 ? double.NaN : pixel;
            }
        }

        return new(pixels, area, stored.Setup);
    }
}
