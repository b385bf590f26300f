using System.Runtime.CompilerServices;
using static EllipseFit.Calibration.LensTerms;

namespace EllipseFit.Calibration;

/// <summary>
/// Takes points before the camera to pixels, and pixels back to rays. The models differ in the ideal image, whose radius is
/// tan θ or θ. One polynomial then distorts it, with zeros for the terms that a model lacks.
/// </summary>
internal sealed class LensProjection(LensModel model, double[] terms)
{
    private const int FoldSteps = 1000, MostSteps = 60;

    private double? fold;

    public LensModel Model => model;

    public ReadOnlySpan<double> Terms => terms.AsSpan(0, Count);

    /// <summary>The ideal radius at which the image turns back on itself, or the model ends.</summary>
    private double Fold => fold ??= FindFold();

    /// <summary>A lens with square pixels and no distortion.</summary>
    public static LensProjection Ideal(LensModel model, double focalLength, double centerX, double centerY) =>
        new(model, [focalLength, focalLength, centerX, centerY, 0, 0, 0, 0, 0, 0]);

    /// <summary>NaN for a point behind a pinhole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double X, double Y) Project(Point3 point)
    {
        double scale = IdealScale(point);
        (double x, double y) = Distort(scale * point.X, scale * point.Y);
        return (terms[FocalX] * x + terms[CenterX], terms[FocalY] * y + terms[CenterY]);
    }

    /// <summary>The derivatives of a point's pixel by the point, and by each term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Point3 OfX, Point3 OfY) Differentiate(Point3 point, Span<double> xByTerms, Span<double> yByTerms)
    {
        double scale = IdealScale(point), fx = terms[FocalX], fy = terms[FocalY];
        (double x, double y) = (scale * point.X, scale * point.Y);
        double square = x * x + y * y, power = square;
        (xByTerms[FocalX], yByTerms[FocalY]) = Distort(x, y);
        (xByTerms[FocalY], xByTerms[CenterX], xByTerms[CenterY]) = (0, 1, 0);
        (yByTerms[FocalX], yByTerms[CenterX], yByTerms[CenterY]) = (0, 0, 1);
        for (int term = K1; term <= K4; term++, power *= square)
        {
            (xByTerms[term], yByTerms[term]) = (fx * x * power, fy * y * power);
        }

        (xByTerms[P1], yByTerms[P1]) = (fx * 2 * x * y, fy * (square + 2 * y * y));
        (xByTerms[P2], yByTerms[P2]) = (fx * (square + 2 * x * x), fy * 2 * x * y);

        Point3 slope = IdealScaleSlope(point, scale);
        (Point3 ofX, Point3 ofY) = (new Point3(scale, 0, 0) + point.X * slope, new Point3(0, scale, 0) + point.Y * slope);
        (double xx, double xy, double yy) = DistortionSlope(x, y);
        return (fx * (xx * ofX + xy * ofY), fy * (xy * ofX + yy * ofY));
    }

    /// <summary>The unit ray that a pixel sees; NaN where none inside the fold projects onto it.</summary>
    public Point3 Unproject(double pixelX, double pixelY)
    {
        (double wantedX, double wantedY) = ((pixelX - terms[CenterX]) / terms[FocalX], (pixelY - terms[CenterY]) / terms[FocalY]);
        (double x, double y, double missX, double missY, double share) = (0, 0, wantedX, wantedY, 1);
        for (int step = 0; step < MostSteps; step++)
        {
            double miss = missX * missX + missY * missY;
            if (miss < 1e-27)
            {
                return ToRay(x, y);
            }

            // Newton's step, shortened until it stays inside the fold and comes closer.
            (double xx, double xy, double yy) = DistortionSlope(x, y);
            double factor = share / (xx * yy - xy * xy);
            (double nextX, double nextY) = (x + factor * (yy * missX - xy * missY), y + factor * (xx * missY - xy * missX));
            (double seenX, double seenY) = Distort(nextX, nextY);
            (double leftX, double leftY) = (wantedX - seenX, wantedY - seenY);
            (x, y, missX, missY, share) = nextX * nextX + nextY * nextY < Fold * Fold && leftX * leftX + leftY * leftY < miss
                ? (nextX, nextY, leftX, leftY, 1)
                : (x, y, missX, missY, share / 2);
        }

        return new(double.NaN, double.NaN, double.NaN);
    }

    private double IdealScale(Point3 point)
    {
        double across = model == LensModel.Fisheye ? Math.Sqrt(point.X * point.X + point.Y * point.Y) : 0;
        return across > 0 ? Math.Atan2(across, point.Z) / across : point.Z > 0 ? 1 / point.Z : double.NaN;
    }

    private Point3 IdealScaleSlope(Point3 point, double scale)
    {
        double across = point.X * point.X + point.Y * point.Y, distance = across + point.Z * point.Z;
        if (model == LensModel.Brown || across < 1e-12 * distance)
        {
            return new(0, 0, -scale * scale);
        }

        double outwards = (point.Z / distance - scale) / across;
        return new(outwards * point.X, outwards * point.Y, -1 / distance);
    }

    private Point3 ToRay(double x, double y)
    {
        double radius = Math.Sqrt(x * x + y * y);
        return model == LensModel.Brown || radius == 0
            ? new Point3(x, y, 1).Direction
            : new(x * Math.Sin(radius) / radius, y * Math.Sin(radius) / radius, Math.Cos(radius));
    }

    private double Radial(double square) => 1 + square * (terms[K1] + square * (terms[K2] + square * (terms[K3] + square * terms[K4])));

    private double RadialSlope(double square) => terms[K1] + square * (2 * terms[K2] + square * (3 * terms[K3] + square * 4 * terms[K4]));

    private (double X, double Y) Distort(double x, double y)
    {
        double square = x * x + y * y, radial = Radial(square);
        return (x * radial + 2 * terms[P1] * x * y + terms[P2] * (square + 2 * x * x), y * radial + terms[P1] * (square + 2 * y * y) + 2 * terms[P2] * x * y);
    }

    private (double Xx, double Xy, double Yy) DistortionSlope(double x, double y)
    {
        double square = x * x + y * y, radial = Radial(square), slope = 2 * RadialSlope(square);
        return (
            radial + slope * x * x + 2 * terms[P1] * y + 6 * terms[P2] * x,
            slope * x * y + 2 * terms[P1] * x + 2 * terms[P2] * y,
            radial + slope * y * y + 6 * terms[P1] * y + 2 * terms[P2] * x);
    }

    private double FindFold()
    {
        double last = 0;
        for (int step = 1; step < FoldSteps; step++)
        {
            double radius = model == LensModel.Fisheye ? Math.PI * step / FoldSteps : Math.Tan(Math.PI / 2 * step / FoldSteps);
            if (Radial(radius * radius) + 2 * radius * radius * RadialSlope(radius * radius) <= 0)
            {
                break;
            }

            last = radius;
        }

        return last;
    }
}
