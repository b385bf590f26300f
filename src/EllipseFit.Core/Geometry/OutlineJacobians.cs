namespace EllipseFit.Geometry;

/// <summary>Derivatives of the conversions of an <see cref="Outline"/>, as row-major 5×5 matrices.</summary>
internal static class OutlineJacobians
{
    /// <summary>∂(centre, semi-axes, angle in degrees)/∂outline. On a circle the angle's row is NaN.</summary>
    public static double[] ToEllipse(Outline outline)
    {
        double half = outline.HalfDifference;
        double cos = half > 0 ? (outline.Sxx - outline.Syy) / (2 * half) : 1;
        double sin = half > 0 ? outline.Sxy / half : 0;
        double turn = half > 0 ? 90 / Math.PI / half : double.NaN;
        return
        [
            1, 0, 0, 0, 0,
            0, 1, 0, 0, 0,
            0, 0, (1 + cos) / 2, sin, (1 - cos) / 2,
            0, 0, (1 - cos) / 2, -sin, (1 + cos) / 2,
            0, 0, -turn * sin / 2, turn * cos, turn * sin / 2,
        ];
    }

    /// <summary>∂outline/∂(centre, semi-axes, angle in degrees).</summary>
    public static double[] FromEllipse(Ellipse ellipse)
    {
        (double sin, double cos) = Math.SinCos(2 * ellipse.AngleRadians);
        double turn = (ellipse.SemiMajorAxis - ellipse.SemiMinorAxis) * (Math.PI / 180);
        return
        [
            1, 0, 0, 0, 0,
            0, 1, 0, 0, 0,
            0, 0, (1 + cos) / 2, (1 - cos) / 2, -turn * sin,
            0, 0, sin / 2, -sin / 2, turn * cos,
            0, 0, (1 - cos) / 2, (1 + cos) / 2, turn * sin,
        ];
    }

    /// <summary>The derivative of <see cref="Outline.Stretch"/>.</summary>
    public static double[] Stretch(Outline outline, double scaleX, double scaleY)
    {
        Outline t = outline.Stretch(scaleX, scaleY);
        double[] jacobian = new double[Outline.Size * Outline.Size];
        (jacobian[0], jacobian[6]) = (scaleX, scaleY);

        // T² = D S² D, so dT solves T dT + dT T = D d(S²) D.
        ReadOnlySpan<double> xx = [2 * outline.Sxx, 2 * outline.Sxy, 0];
        ReadOnlySpan<double> xy = [outline.Sxy, outline.Sxx + outline.Syy, outline.Sxy];
        ReadOnlySpan<double> yy = [0, 2 * outline.Sxy, 2 * outline.Syy];
        for (int k = 0; k < 3; k++)
        {
            double p = scaleX * scaleX * xx[k] / 2;
            double r = scaleY * scaleY * yy[k] / 2;
            double off = (scaleX * scaleY * xy[k] - t.Sxy * (p / t.Sxx + r / t.Syy))
                / (t.Sxx + t.Syy - t.Sxy * t.Sxy * (1 / t.Sxx + 1 / t.Syy));
            jacobian[12 + k] = (p - t.Sxy * off) / t.Sxx;
            jacobian[17 + k] = off;
            jacobian[22 + k] = (r - t.Sxy * off) / t.Syy;
        }

        return jacobian;
    }
}
