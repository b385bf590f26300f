using EllipseFit.Numerics;

namespace EllipseFit.Optics.Vectorized;

/// <summary>Shares the terms of a point-spread function out between the two kernels, for an error of about a tolerance. It lives in an arena.</summary>
internal unsafe struct TermPlan(Arena arena)
{
    private readonly int* order = arena.Rent<int>(PointSpread.MostTerms);
    private readonly GaussianTerm* terms = arena.Rent<GaussianTerm>(PointSpread.MostTerms);

    /// <summary>Of the terms with a weight.</summary>
    public int Count { get; private set; }

    /// <summary>How many of the first are the <see cref="EdgeKernel"/>'s. The rest are the <see cref="ContourKernel"/>'s.</summary>
    public int OnEdge { get; private set; }

    public readonly ReadOnlySpan<GaussianTerm> Terms => new(terms, Count);

    /// <summary>Where a term stands in the point-spread function.</summary>
    public readonly int IndexOf(int term) => order[term];

    public void SetPlain(double blur, double curvature, Quadrature rule)
    {
        (terms[0], order[0], Count) = (new(1, blur), 0, 1);
        OnEdge = EdgeKernel.Strain(terms[0], curvature, rule) <= 1 ? 1 : 0;
    }

    /// <summary>Expands the optics, with each streak whole if both kernels can take that. False where the numbers describe no optics.</summary>
    public bool Set(ref PointSpread spread, ReadOnlySpan<double> numbers, double curvature, Quadrature rule)
    {
        bool exists = spread.Expand(numbers, double.PositiveInfinity);
        if (!Share(spread.Terms, curvature, rule))
        {
            spread.Expand(numbers, rule.Ripple / 5);
            Share(spread.Terms, double.PositiveInfinity, rule);
        }

        return exists;
    }

    private bool Share(ReadOnlySpan<GaussianTerm> all, double curvature, Quadrature rule)
    {
        (Count, OnEdge, bool isSound) = (0, 0, true);
        for (int i = 0; i < all.Length; i++)
        {
            if (Math.Abs(all[i].Weight) is > 0 and double weight)
            {
                bool isOnEdge = weight * EdgeKernel.Strain(all[i], curvature, rule) <= 1;
                int place = isOnEdge ? OnEdge++ : Count;
                (terms[Count], order[Count]) = (terms[place], order[place]);
                (terms[place], order[place], Count) = (all[i], i, Count + 1);
                isSound &= isOnEdge || weight * all[i].StreakError <= rule.Ripple / 3;
            }
        }

        return isSound;
    }
}
