using EllipseFit.Estimation;

namespace EllipseFit.Detection.Search;

/// <summary>What every source of proposals works from. It lives in the thread's arena.</summary>
internal sealed record SearchInput(Observation Observation, Pyramid Pyramid, List<Seed> Seeds, SizeRange Sizes, CancellationToken Cancellation)
{
    public FitSetup Setup => Observation.Setup;
}
