namespace EllipseFit.Imaging.Reading.Arrays;

/// <summary>How an array of Python's or HDF5's holds images: frames along its first axes, then rows, columns and perhaps colours.</summary>
/// <param name="FrameAxes">How many axes count frames.</param>
internal sealed record ArrayShape(long[] Axes, int FrameAxes)
{
    // No image is this narrow, so a last axis this short holds the samples of a pixel.
    private const int MostSamples = 4;

    public long Height => Axes[FrameAxes];

    public long Width => Axes[FrameAxes + 1];

    public int Samples => FrameAxes + 2 < Axes.Length ? (int)Axes[^1] : 1;

    public double FrameCount => Axes.Take(FrameAxes).Aggregate(1.0, (product, axis) => product * axis);

    /// <summary>Null for a number, a list or an empty array.</summary>
    public static ArrayShape? Of(long[] axes) => axes.Length < 2 || axes.Contains(0) ? null
        : new(axes, axes.Length - (axes is [.., > MostSamples, > MostSamples, <= MostSamples] ? 3 : 2));

    /// <summary>A frame's place along each of the first axes, of which the last runs fastest.</summary>
    public long[] Locate(long frame)
    {
        long[] place = new long[Axes.Length];
        for (int axis = FrameAxes - 1; axis >= 0; axis--)
        {
            (frame, place[axis]) = Math.DivRem(frame, Axes[axis]);
        }

        return place;
    }
}
