using EllipseFit.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static EllipseFit.Calibration.AdjustedView;

namespace EllipseFit.Calibration;

/// <summary>The covariance of what the views share, and from it that of a pose.</summary>
internal sealed class LensCovariance
{
    // Chi-squares that chance passes about once in twenty, for one term and for two.
    private static readonly double[] Significant = [3.8, 6];

    private readonly Matrix<double> ofDots;

    /// <param name="free">The unknowns that were fitted.</param>
    /// <param name="known">The covariance of a lens that was held.</param>
    public LensCovariance(Bundle bundle, int[] free, double[]? known)
    {
        bundle.Linearize();
        AdjustedView[] views = [.. bundle.Views.Where(view => view.IsUsed && view.Reduce(0))];
        Matrix<double>[] parts = Array.ConvertAll(views, view => Matrix<double>.Build.Dense(Shared, Shared, (i, j) => view.Complement[i * Reduced + j]));
        ofDots = Invert(parts.Aggregate(Matrix<double>.Build.Dense(Shared, Shared), (sum, part) => sum + part), free);

        // A bent board or a wrong model moves a view's dots together. The views then pull on the lens harder than their dots' scatter
        // allows, and this ratio is Rao and Scott's design effect.
        double pull = views.Sum(view => Vector<double>.Build.Dense(view.Complement[(Shared * Reduced)..^1]) is var gradient ? gradient * ofDots * gradient : 0);
        double expected = parts.Select(part => ofDots * part).Sum(leverage => leverage.Trace() - (leverage * leverage).Trace());
        Inflation = expected > 1 ? Math.Max(1, pull / expected) : 1;
        OfShared = Inflation * ofDots;
        if (known is not null)
        {
            OfShared.SetSubMatrix(0, 0, Matrix<double>.Build.DenseOfRowMajor(LensTerms.Count, LensTerms.Count, known));
        }
    }

    public Matrix<double> OfShared { get; private set; }

    private double Inflation { get; }

    /// <summary>The distortion terms that the views cannot tell from zero: the tangential pair, and the radial ones from the highest down.</summary>
    public int[] Insignificant(double[] values, LensModel model)
    {
        List<int> held = [];
        if (model == LensModel.Brown)
        {
            TryHold(LensTerms.P1, LensTerms.P2);
        }

        for (int term = model == LensModel.Brown ? LensTerms.K3 : LensTerms.K4; term >= LensTerms.K1 && TryHold(term);)
        {
            term--;
        }

        return [.. held];

        bool TryHold(params int[] terms)
        {
            bool isSmall = Wald([.. held, .. terms]) - Wald([.. held]) < Significant[terms.Length - 1];
            held.AddRange(isSmall ? terms : []);
            return isSmall;
        }

        double Wald(int[] terms) => Vector<double>.Build.Dense(values) is var vector ? vector * Invert(ofDots, terms) * vector : 0;
    }

    /// <summary>A term that is held at zero need not be zero, so the errors stay those of the full model, and reach back to its values.</summary>
    public void AllowFor(double[] full, double[] held)
    {
        Vector<double> shift = Vector<double>.Build.Dense(full) - Vector<double>.Build.Dense(held);
        OfShared += shift.OuterProduct(shift);
    }

    /// <summary>Of the lens's terms and then a view's pose, row-major.</summary>
    /// <param name="scaleError">Of the board's size. A larger board would stand further off.</param>
    public double[] WithPose(AdjustedView view, double scaleError)
    {
        Matrix<double> response = Matrix<double>.Build.Dense(Pose.Size, Shared, view.PoseResponse[..(Shared * Pose.Size)]);
        Matrix<double> jacobian = Matrix<double>.Build.DenseIdentity(LensTerms.Count, Shared).Stack(-response);
        Vector<double> further = Vector<double>.Build.Dense([.. new double[LensTerms.Count + Pose.Size / 2], .. (scaleError * view.Pose.Origin).ToArray()]);
        Matrix<double> joint = jacobian * OfShared * jacobian.Transpose() + further.OuterProduct(further);
        for (int i = 0; i < Pose.Size; i++)
        {
            double[] own = UnitSolution(view.PoseFactor, Pose.Size, i);
            for (int j = 0; j < Pose.Size; j++)
            {
                joint[LensTerms.Count + i, LensTerms.Count + j] += Inflation * own[j];
            }
        }

        return ((joint + joint.Transpose()) / 2).ToRowMajorArray();
    }

    private static double[] UnitSolution(double[] factor, int size, int index)
    {
        double[] column = new double[size];
        column[index] = 1;
        Cholesky.Solve(factor, column);
        return column;
    }

    /// <summary>The inverse of some rows and columns, with zeros elsewhere. It is NaN where they are singular.</summary>
    private static Matrix<double> Invert(Matrix<double> matrix, int[] chosen)
    {
        double[] factor = [.. chosen.SelectMany(row => chosen.Select(column => matrix[row, column]))];
        if (!Cholesky.Factor(factor, chosen.Length))
        {
            Array.Fill(factor, double.NaN);
        }

        Matrix<double> inverse = Matrix<double>.Build.Dense(Shared, Shared);
        for (int i = 0; i < chosen.Length; i++)
        {
            double[] column = UnitSolution(factor, chosen.Length, i);
            for (int j = 0; j <= i; j++)
            {
                inverse[chosen[i], chosen[j]] = inverse[chosen[j], chosen[i]] = column[j];
            }
        }

        return inverse;
    }
}
