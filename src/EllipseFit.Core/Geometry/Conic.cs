using EllipseFit.Numerics;

namespace EllipseFit.Geometry;

/// <summary>The curve a·x² + b·xy + c·y² + d·x + e·y + f = 0: the paper's algebraic parameters θ.</summary>
internal readonly record struct Conic(double A, double B, double C, double D, double E, double F)
{
    public const int Size = 6;

    public double Norm => Math.Sqrt(A * A + B * B + C * C + D * D + E * E + F * F);

    /// <summary>The conic (p − c)ᵀ·S⁻²·(p − c) − 1, which is −1 at the centre: the paper's κ.</summary>
    public static Conic From(Outline outline)
    {
        (double x, double y, double xx, double xy, double yy) = outline;
        double scale = 1 / (outline.Determinant * outline.Determinant);
        Conic form = AboutPoint(x, y, (yy * yy + xy * xy) * scale, -2 * xy * (xx + yy) * scale, (xx * xx + xy * xy) * scale);
        return form with { F = form.F - 1 };
    }

    /// <summary>The quadratic form a·u² + b·uv + c·v² of the offset (u, v) from a point.</summary>
    public static Conic AboutPoint(double x, double y, double a, double b, double c) =>
        new(a, b, c, -2 * a * x - b * y, -b * x - 2 * c * y, a * x * x + b * x * y + c * y * y);

    /// <summary>The paper's algebraic error ‖P⊥ θ̂‖ of two ellipses in pixels: the sine between their conics in the unit box.</summary>
    public static double AlgebraicError(Ellipse estimate, Ellipse truth, UnitBox box)
    {
        double[] estimated = From(Outline.From(box.FromPixels(estimate))).Normalize().ToArray();
        double[] actual = From(Outline.From(box.FromPixels(truth))).Normalize().ToArray();
        double along = FlatMatrix.Dot(estimated, actual);
        return Math.Sqrt(estimated.Zip(actual, (left, right) => Math.Pow(left - along * right, 2)).Sum());
    }

    /// <summary>The same curve with unit norm: the paper's π.</summary>
    public Conic Normalize()
    {
        double norm = Norm;
        return new(A / norm, B / norm, C / norm, D / norm, E / norm, F / norm);
    }

    public double[] ToArray() => [A, B, C, D, E, F];

    /// <summary>The ellipse, whatever the scale and sign of the coefficients. It is not valid for any other curve.</summary>
    public Outline ToOutline()
    {
        double discriminant = 4 * A * C - B * B;
        double x = (B * E - 2 * C * D) / discriminant;
        double y = (B * D - 2 * A * E) / discriminant;
        double scale = -4 * (F + (D * x + E * y) / 2) / discriminant;
        return discriminant > 0 && scale * A > 0 ? Outline.FromSquare(x, y, scale * C, -scale * B / 2, scale * A) : Outline.Undefined;
    }
}
