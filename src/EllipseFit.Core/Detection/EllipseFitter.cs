using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics.Vectorized;
using EllipseFit.Sensing;

namespace EllipseFit.Detection;

/// <summary>Measures one ellipse in an image: the most prominent, or the one that the options point to.</summary>
public static class EllipseFitter
{
    // A usable ellipse is preferred to a more prominent thing that is none, unless it is a speck beside that thing.
    private const double LeastProminence = 0.1;

    private const int MostAttempts = 8;

    /// <summary>An image with no ellipse gives a result of NaNs that is flagged <see cref="FitFlags.NoContrast"/>.</summary>
    /// <exception cref="ArgumentException">The options do not suit the image.</exception>
    public static FitResult Fit(EllipseImage image, FitOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        options ??= new FitOptions();
        Observation observation = new(image, options);
        Estimate estimate = observation.Setup.IsBlank ? Estimate.Nothing
            : options.InitialEllipse is Ellipse initial ? FitNear(observation, Outline.From(initial), cancellation)
            : FitMostProminent(observation, cancellation);
        return new FitResult(estimate, new FitOrigin(image, observation.Area));
    }

    private static Estimate FitMostProminent(Observation observation, CancellationToken cancellation)
    {
        // A dim neighbour leaves its mark on the edge, so an edge that shows only noise needs no search.
        Solution? lone = LoneStart.Of(observation) is Guess guess ? JointFit.Run(observation, [guess], Surroundings.Empty, cancellation)[0] : null;
        if (lone is { IsQuiet: true, Estimate.IsEllipse: true })
        {
            return lone.Estimate;
        }

        using Arena.Scope scope = Arena.Current.Open();
        Pyramid pyramid = new(Arena.Current, observation, observation.Area);
        List<Seed> seeds = Seeds.Find(pyramid, observation.Setup.Sign, cancellation);
        List<Blob> blobs = BlobSearch.Run(pyramid, seeds, cancellation);
        blobs.Sort(static (a, b) => b.Prominence.CompareTo(a.Prominence));
        double most = seeds.Count == 0 ? 0 : 3 * seeds.Max(seed => seed.Strength * seed.Radius);
        Estimate? flagged = null;
        for (int i = 0; i < Math.Min(blobs.Count, MostAttempts) && blobs[i].Prominence >= LeastProminence * Math.Min(most, 2 * blobs[0].Prominence); i++)
        {
            Estimate estimate = FitAmong(observation, blobs[i], blobs, lone, cancellation);
            if (estimate.IsEllipse)
            {
                return estimate;
            }

            flagged ??= estimate.Model is null ? null : estimate;
        }

        if (lone is { Estimate.IsEllipse: true })
        {
            return lone.Estimate;
        }

        // The search is built to pass over texture, so a lone faint or misshapen thing gets a plainer second look.
        foreach (Guess start in PlainStarts.Of(pyramid, seeds, observation.Setup))
        {
            Estimate estimate = JointFit.Run(observation, [start], Surroundings.Empty, cancellation)[0].Estimate;
            if (estimate.IsUsable)
            {
                return estimate;
            }

            flagged ??= estimate.Model is null ? null : estimate;
        }

        return flagged ?? lone?.Estimate ?? Estimate.Nothing;
    }

    private static Estimate FitNear(Observation observation, Outline initial, CancellationToken cancellation)
    {
        PixelRegion area = initial.Bounds(2 * initial.SemiMajorAxis + 24).Intersect(observation.Area);
        if (initial.Bounds(1).Intersect(area).IsEmpty)
        {
            throw new ArgumentException("The initial ellipse lies outside the image or the region.");
        }

        using Arena.Scope scope = Arena.Current.Open();
        Pyramid pyramid = new(Arena.Current, observation, area);
        List<Blob> blobs = BlobSearch.Run(pyramid, Seeds.Find(pyramid, observation.Setup.Sign, cancellation), cancellation);
        Estimate? flagged = null;
        foreach (Blob blob in PointedStarts.Of(pyramid, initial, blobs, observation.Setup))
        {
            Estimate estimate = FitAmong(observation, blob, blobs, null, cancellation);
            if (estimate.IsUsable)
            {
                return estimate;
            }

            flagged ??= estimate.Model is null ? null : estimate;
        }

        return flagged ?? Estimate.Nothing;
    }

    /// <summary>Fits one blob, with those of the others whose light may reach it.</summary>
    /// <param name="alone">A fit that was already made with no neighbours, perhaps of this blob.</param>
    private static Estimate FitAmong(Observation observation, Blob blob, List<Blob> blobs, Solution? alone, CancellationToken cancellation)
    {
        if (!(alone is { Estimate.IsUsable: true } && alone.Answer.Outline.DistanceTo(blob.Outline) < 0.3 * blob.Outline.Radius))
        {
            alone = JointFit.Run(observation, [blob.ToGuess(observation.Setup)], Surroundings.Empty, cancellation)[0];
        }

        List<Blob> company = [blob];
        if (!(alone.IsQuiet && alone.Estimate.IsEllipse))
        {
            company.AddRange(blobs.Where(other => other.Outline.GapTo(blob.Outline) < 4 * (blob.Edge.Width + other.Edge.Width) + 4 && !BlobSearch.AreSame(blob, other)));
        }

        return company.Count == 1 ? alone.Estimate : new SceneFit(observation, 1, cancellation).Run(Merger.ToStarts(observation, company, cancellation))[0].Estimate;
    }
}
