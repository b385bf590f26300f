using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Calibration;

/// <summary>
/// One view's pose and its part of the normal equations. The unknowns are the pose and then what all views share; a last
/// row holds the gradient.
/// </summary>
internal sealed class AdjustedView(BoardView seen, AdjustedDot[] dots)
{
    /// <summary>What the views share is the lens's terms and then, at this place, the rows' spacing.</summary>
    public const int RowSpacing = LensTerms.Count;

    public const int Shared = RowSpacing + 1, Reduced = Shared + 1;

    private const int Own = Pose.Size, Size = Own + Reduced;

    private readonly double[] normal = new double[Size * Size];

    public BoardView Seen => seen;

    public AdjustedDot[] Dots => dots;

    public Pose Pose { get; set; }

    public bool IsUsed => Array.Exists(dots, static dot => dot.IsUsed);

    /// <summary>The Cholesky factor of the pose's own block.</summary>
    public double[] PoseFactor { get; } = new double[Own * Own];

    /// <summary>For each shared unknown, how far the pose must move back for a unit step in it; and last, the pose's own step.</summary>
    public double[] PoseResponse { get; } = new double[Reduced * Own];

    /// <summary>The Schur complement that is left with the pose eliminated, and its gradient as a last row.</summary>
    public double[] Complement { get; } = new double[Reduced * Reduced];

    /// <summary>Sets each dot's residual, and gives the misfit of those in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(LensProjection lens, double rowSpacing)
    {
        (double sum, Pose pose) = (0, Pose);
        foreach (AdjustedDot dot in dots)
        {
            (double x, double y) = lens.Project(pose.ToCamera(dot.X, dot.Line * rowSpacing));
            dot.Residual = (dot.Seen.Outline.X - dot.Offset.X - x, dot.Seen.Outline.Y - dot.Offset.Y - y);
            sum += dot.IsUsed ? dot.Misfit : 0;
        }

        return sum;
    }

    /// <summary>The derivatives of a dot's pixel by the pose and the shared unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Differentiate(AdjustedDot dot, LensProjection lens, double rowSpacing, Span<double> ofX, Span<double> ofY)
    {
        Pose pose = Pose;
        Point3 point = pose.ToCamera(dot.X, dot.Line * rowSpacing), arm = point - pose.Origin;
        (Point3 x, Point3 y) = lens.Differentiate(point, ofX[Own..], ofY[Own..]);
        Fill(ofX, x);
        Fill(ofY, y);

        void Fill(Span<double> row, Point3 slope)
        {
            (row[0], row[1], row[2]) = arm.Cross(slope);
            (row[3], row[4], row[5]) = slope;
            row[Own + RowSpacing] = dot.Line * slope.Dot(pose.YAxis);
        }
    }

    /// <summary>Sums the normal equations, at the residuals that <see cref="Evaluate"/> left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Linearize(LensProjection lens, double rowSpacing)
    {
        Array.Clear(normal);
        Span<double> first = stackalloc double[Size], second = stackalloc double[Size];
        foreach (AdjustedDot dot in dots)
        {
            if (!dot.IsUsed)
            {
                continue;
            }

            Differentiate(dot, lens, rowSpacing, first, second);
            (first[^1], second[^1]) = dot.Residual;
            (double xx, double yx, double yy) = dot.Whitening;
            for (int i = 0; i < Size; i++)
            {
                (double a, double b) = (first[i], second[i]) = (xx * first[i], yx * first[i] + yy * second[i]);
                Span<double> row = normal.AsSpan(i * Size, i + 1);
                for (int j = 0; j < row.Length; j++)
                {
                    row[j] += a * first[j] + b * second[j];
                }
            }
        }
    }

    /// <summary>Eliminates the pose, with Marquardt's damping on every unknown. False if the dots do not fix it.</summary>
    public bool Reduce(double damping)
    {
        for (int i = 0; i < Own; i++)
        {
            normal.AsSpan(i * Size, Own).CopyTo(PoseFactor.AsSpan(i * Own));
            PoseFactor[i * Own + i] *= 1 + damping;
        }

        if (!Cholesky.Factor(PoseFactor, Own))
        {
            return false;
        }

        for (int i = 0; i < Reduced; i++)
        {
            Span<double> row = normal.AsSpan((Own + i) * Size, Size), response = PoseResponse.AsSpan(i * Own, Own);
            row[..Own].CopyTo(response);
            Cholesky.Solve(PoseFactor, response);
            for (int j = 0; j <= i; j++)
            {
                Complement[i * Reduced + j] = Complement[j * Reduced + i] =
                    row[Own + j] * (i == j ? 1 + damping : 1) - FlatMatrix.Dot(row[..Own], PoseResponse.AsSpan(j * Own, Own));
            }
        }

        return true;
    }

    /// <summary>Moves the pose by its part of a step in the shared unknowns.</summary>
    public void Follow(ReadOnlySpan<double> sharedStep)
    {
        Span<double> step = stackalloc double[Own];
        PoseResponse.AsSpan(Shared * Own).CopyTo(step);
        for (int i = 0; i < Shared; i++)
        {
            FlatMatrix.AddScaled(step, PoseResponse.AsSpan(i * Own, Own), -sharedStep[i]);
        }

        Pose = Pose.Move(step);
    }
}
