using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Support;

/// <summary>How a frame's rows with a size pair off with a data set's labels, at an overlap of one half.</summary>
/// <param name="Whole">The labels that do not touch the border.</param>
internal readonly record struct LabelScore(int Labels, int Whole, int WholeFound, int Rows, int Pairs)
{
    public double Recall => (double)WholeFound / Whole;

    public double Precision => (double)Pairs / Rows;

    public double F1 => 2.0 * Pairs / (Labels + Rows);

    public static LabelScore operator +(LabelScore a, LabelScore b) => new(a.Labels + b.Labels, a.Whole + b.Whole, a.WholeFound + b.WholeFound, a.Rows + b.Rows, a.Pairs + b.Pairs);

    /// <summary>The rows with a size, but for the core of a particle.</summary>
    public static FitResult[] Counted(IReadOnlyList<FitResult> rows) => [.. rows.Where(row => row.HasSize && !(row.ParentId is int parent && rows[parent].Diameter < 4 * row.Diameter))];

    /// <summary>These labels run wide, so each outline is taken half a pixel larger.</summary>
    public static LabelScore OfParticles(string file) => Of("data/particles/" + file, "data/particles/labels/" + file, 0.5);

    public static LabelScore OfNuclei() => Of("data/nuclei/image.tif", "data/nuclei/labels.tif", 0);

    private static LabelScore Of(string imagePath, string labelPath, double margin)
    {
        EllipseImage labels = RealImages.Load(labelPath);
        double[] all = labels.CopyPixels(labels.Bounds);
        Dictionary<double, int> areas = new(all.Where(label => label > 0).CountBy(label => label));
        bool IsOnBorder(int i) => i % labels.Width == 0 || (i + 1) % labels.Width == 0 || i < labels.Width || i >= all.Length - labels.Width;
        double[] whole = [.. areas.Keys.Except(all.Where((_, i) => IsOnBorder(i)))];
        FitResult[] rows = Counted(EllipseFinder.Find(RealImages.Load(imagePath)));
        HashSet<double> found = [];
        foreach (Outline outline in rows.Select(row => row.Estimate.Outline.Grow(margin)))
        {
            PixelRegion near = outline.Bounds(1).Intersect(labels.Bounds);
            double[] inside = [.. labels.CopyPixels(near).Where((_, i) => outline.RelativeRadius(near.X + i % near.Width, near.Y + i / near.Width) <= 1)];
            found.UnionWith(inside.Where(label => label > 0).CountBy(label => label).Where(pair => 2 * pair.Value >= inside.Length + areas[pair.Key] - pair.Value).Select(pair => pair.Key));
        }

        return new(areas.Count, whole.Length, whole.Count(found.Contains), rows.Length, found.Count);
    }
}
