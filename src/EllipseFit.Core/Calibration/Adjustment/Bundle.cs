using EllipseFit.Numerics;
using static EllipseFit.Calibration.AdjustedView;

namespace EllipseFit.Calibration;

/// <summary>A lens and its views, adjusted together by Levenberg and Marquardt's method. The poses are eliminated, so the cost is linear in the views.</summary>
internal sealed class Bundle(AdjustedView[] views, LensProjection start, double rowSpacing, CancellationToken cancellation)
{
    private const int MostSteps = 200;
    private const double LeastDamping = 1e-12, MostDamping = 1e6;

    // Damping hides what is left to gain along a weak direction, so only a step with less than this can be the last.
    private const double FinalDamping = 1e-8;

    // Of one dot's mean misfit: a step of about a thirtieth of an error.
    private const double LeastGain = 5e-4;

    public AdjustedView[] Views => views;

    /// <summary>The lens's terms, and the rows' spacing.</summary>
    public double[] Values { get; private set; } = [.. start.Terms, rowSpacing];

    public LensProjection Lens => new(start.Model, Values);

    public double RowSpacing => Values[AdjustedView.RowSpacing];

    public IEnumerable<AdjustedDot> UsedDots => views.SelectMany(view => view.Dots).Where(dot => dot.IsUsed);

    public double RmsError => Math.Sqrt(UsedDots.Average(dot => dot.SquaredResidual));

    /// <summary>How many more measurements than unknowns there are.</summary>
    public int Redundancy(int[] free) => 2 * UsedDots.Count() - Pose.Size * views.Count(view => view.IsUsed) - free.Length;

    /// <summary>Sets every residual, and gives the misfit.</summary>
    public double Evaluate()
    {
        LensProjection lens = Lens;
        return views.Sum(view => view.Evaluate(lens, RowSpacing));
    }

    /// <summary>Fits the poses and the free ones of the shared unknowns, and gives the misfit.</summary>
    /// <param name="isNear">The last answer is a close start.</param>
    public double Adjust(int[] free, bool isNear = true)
    {
        AdjustedView[] used = Array.FindAll(views, view => view.IsUsed);
        (double misfit, double damping, int dots) = (Evaluate(), isNear ? FinalDamping : 1e-4, UsedDots.Count());
        for (int step = 0; step < MostSteps && double.IsFinite(misfit); step++)
        {
            Linearize();
            (double[] values, Pose[] poses) = (Values, Array.ConvertAll(used, view => view.Pose));
            double enough = LeastGain * misfit / dots + 1e-18, next;
            while (!((next = TryStep(used, free, damping) ? Evaluate() : double.NaN) < misfit + enough))
            {
                Values = values;
                for (int i = 0; i < used.Length; i++)
                {
                    used[i].Pose = poses[i];
                }

                if ((damping *= 10) > MostDamping)
                {
                    return Evaluate();
                }
            }

            if (misfit - next < enough && damping <= FinalDamping)
            {
                return next;
            }

            (misfit, damping) = (next, Math.Max(LeastDamping, damping / 10));
        }

        return misfit;
    }

    public void Linearize()
    {
        LensProjection lens = Lens;
        foreach (AdjustedView view in views)
        {
            cancellation.ThrowIfCancellationRequested();
            view.Linearize(lens, RowSpacing);
        }
    }

    private bool TryStep(AdjustedView[] used, int[] free, double damping)
    {
        double[] sum = new double[Reduced * Reduced];
        foreach (AdjustedView view in used)
        {
            if (!view.Reduce(damping))
            {
                return false;
            }

            FlatMatrix.AddScaled(sum, view.Complement, 1);
        }

        double[] matrix = [.. free.SelectMany(row => free.Select(column => sum[row * Reduced + column]))];
        double[] solution = [.. free.Select(column => sum[Shared * Reduced + column])];
        if (!Cholesky.Factor(matrix, free.Length))
        {
            return false;
        }

        Cholesky.Solve(matrix, solution);
        double[] step = new double[Shared];
        for (int i = 0; i < free.Length; i++)
        {
            step[free[i]] = solution[i];
        }

        Array.ForEach(used, view => view.Follow(step));
        Values = [.. Values.Zip(step, (value, change) => value + change)];
        return Values[LensTerms.FocalX] > 0 && Values[LensTerms.FocalY] > 0 && RowSpacing > 0;
    }
}
