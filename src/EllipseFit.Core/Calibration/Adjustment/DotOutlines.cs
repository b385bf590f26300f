using EllipseFit.Estimation;
using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Calibration;

/// <summary>
/// Projects each dot's whole outline, to learn how far its ellipse's centre lies from the image of its own. The radius comes
/// from the dot's measured size, so markers need no description, and sizes reach the lens through these offsets alone.
/// </summary>
internal static class DotOutlines
{
    // A dot that differs from the median by more than this share is a marker.
    private const double SameSize = 0.15;

    /// <summary>Sets the radii and offsets for the present lens and poses, and gives the largest change of an offset in use, in errors.</summary>
    public static double Update(Bundle bundle, double spacing, CancellationToken cancellation)
    {
        (LensProjection lens, double rowSpacing, double change) = (bundle.Lens, bundle.RowSpacing, 0);
        double usual = MedianRadius(bundle);
        foreach (AdjustedView view in bundle.Views)
        {
            cancellation.ThrowIfCancellationRequested();
            Pose pose = view.Pose;
            PointMap toImage = (x, y) => lens.Project(pose.ToCamera(x, y));
            foreach (AdjustedDot dot in view.Dots)
            {
                bool isSized = dot.Seen.HasSize || double.IsNaN(usual);
                double radius = !isSized ? usual : double.IsNaN(dot.Radius) ? spacing / 4 : dot.Radius;
                Outline image = Outline.Circle(dot.X, dot.Line * rowSpacing, radius).Through(toImage);
                (double x, double y) = toImage(dot.X, dot.Line * rowSpacing);
                double growth = isSized ? dot.Seen.Outline.Radius / image.Radius : 1;
                if (image.IsValid && double.IsFinite(growth))
                {
                    // The offset goes as the square of the radius.
                    (double X, double Y) offset = (growth * growth * (image.X - x), growth * growth * (image.Y - y));
                    change = Math.Max(change, dot.IsUsed ? (Math.Abs(offset.X - dot.Offset.X) * dot.Whitening.Xx + Math.Abs(offset.Y - dot.Offset.Y) * dot.Whitening.Yy) : 0);
                    (dot.Radius, dot.Offset) = (growth * radius, offset);
                }
            }
        }

        return change;
    }

    /// <summary>Of the ordinary dots. A view's dots share its focus and exposure, so the error is at least that of the views' means.</summary>
    public static Measured? Diameter(Bundle bundle)
    {
        double usual = MedianRadius(bundle);
        double[][] views = [.. bundle.Views.Select(view => view.Dots.Where(dot => IsSized(dot) && Math.Abs(dot.Radius / usual - 1) < SameSize).Select(dot => 2 * dot.Radius).ToArray())
            .Where(diameters => diameters.Length > 0)];
        double[] all = [.. views.SelectMany(diameters => diameters)];
        return all.Length < 2
            ? null
            : new(all.Mean(), Math.Sqrt(double.MaxNumber(all.Variance() / all.Length, views.Select(diameters => diameters.Mean()).Variance() / views.Length)));
    }

    private static bool IsSized(AdjustedDot dot) => dot.IsUsed && dot.Seen.HasSize && double.IsFinite(dot.Radius);

    private static double MedianRadius(Bundle bundle) => bundle.UsedDots.Where(IsSized).Select(dot => dot.Radius).Median();
}
