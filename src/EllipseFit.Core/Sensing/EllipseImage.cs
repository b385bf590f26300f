using EllipseFit.Geometry;

namespace EllipseFit.Sensing;

/// <summary>One frame of grey values, as stored, with what is known about how it was taken.</summary>
public sealed record EllipseImage
{
    /// <summary>The most pixels that a frame may have.</summary>
    internal const int MaximumPixels = 268_435_456;

    /// <param name="pixels">Row by row. The image keeps this array, so it must not change afterwards.</param>
    public EllipseImage(int width, int height, double[] pixels)
        : this(new PixelBuffer(pixels ?? throw new ArgumentNullException(nameof(pixels))), width, height)
    {
    }

    internal EllipseImage(PixelBuffer values, int width, int height)
    {
        CheckSize(width, height);
        if (values.Length != width * height)
        {
            throw new ArgumentException($"A {width}×{height} image has {width * height} pixels, not {values.Length}.");
        }

        (Width, Height, Values) = (width, height, values);
    }

    /// <summary>The file's full path, or null for an image made in memory.</summary>
    public string? Source { get; init; }

    public int Frame { get; init; }

    public int? Channel { get; init; }

    public int? Slice { get; init; }

    public int? TimePoint { get; init; }

    public int Width { get; private init; }

    public int Height { get; private init; }

    public Camera? Camera { get; init; }

    /// <summary>The pixel size that the file states.</summary>
    public PixelScale? Calibration { get; init; }

    /// <summary>The grey value inside the ellipse, where it is known. A fit holds it fixed.</summary>
    public double? Foreground { get; init; }

    /// <summary>The grey value outside the ellipse, where it is known. A fit holds it fixed.</summary>
    public double? Background { get; init; }

    public SceneTruth? Truth { get; init; }

    internal PixelBuffer Values { get; private init; }

    internal SampleStorage Storage { get; init; } = SampleStorage.Unbounded;

    /// <summary>Null where the stored values are the ones to fit.</summary>
    internal FittedValues? Fitted { get; init; }

    /// <summary>Of an image that <see cref="ToFit"/> gave: see <see cref="FittedValues.PartlyClipped"/>.</summary>
    internal bool[]? PartlyClipped { get; private init; }

    /// <summary>Null for any image but a simulated one.</summary>
    internal KnownFormation? Formation { get; init; }

    internal FileNotes Notes { get; init; }

    internal PixelRegion Bounds => new(0, 0, Width, Height);

    /// <summary>A copy of the grey values, row by row.</summary>
    public double[] GetPixels() => Values.ToArray();

    public override string ToString() => $"{Source ?? "Image"}, frame {Frame}, {Width}×{Height}";

    /// <summary>Refuses a size before anything is allocated for it.</summary>
    internal static void CheckSize(long width, long height)
    {
        if (width < 1 || height < 1 || (double)width * height > MaximumPixels)
        {
            throw new ArgumentException($"A frame must have from 1 to {MaximumPixels} pixels; {width}×{height} does not.");
        }
    }

    /// <summary>The image that a fit is to see, in which NaN is a pixel to ignore and the storage's highest value is clipped.</summary>
    internal EllipseImage ToFit() => Fitted is null ? this : this with { Values = Fitted.Values, Storage = Fitted.Storage, PartlyClipped = Fitted.PartlyClipped, Fitted = null };

    /// <summary>The same values in other places, as after a turn.</summary>
    internal EllipseImage Rearrange(PixelWalk walk) => this with { Width = walk.Width, Height = walk.Height, Values = Values.Take(walk), Fitted = Fitted?.Rearrange(walk) };

    /// <summary>The grey values of a region inside the image, in their own type.</summary>
    internal PixelBuffer Crop(PixelRegion region) => Values.Take(PixelWalk.Over(region, Width));

    /// <summary>The grey values of a region inside the image, row by row.</summary>
    internal double[] CopyPixels(PixelRegion region)
    {
        double[] copy = new double[region.Count];
        for (int row = 0; row < region.Height; row++)
        {
            Values.CopyTo((region.Y + row) * Width + region.X, copy.AsSpan(row * region.Width, region.Width));
        }

        return copy;
    }
}
