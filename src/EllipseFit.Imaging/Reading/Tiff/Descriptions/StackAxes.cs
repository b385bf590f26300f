namespace EllipseFit.Imaging.Reading.Tiff.Descriptions;

/// <summary>The sizes of a hyperstack, and the order in which its planes run through them.</summary>
/// <param name="Order">The letters C, Z and T, the fastest first.</param>
internal sealed record StackAxes(string Order, int Channels, int Slices, int TimePoints)
{
    public double PlaneCount => (double)Channels * Slices * TimePoints;

    public static bool IsOrder(string order) => order is "CZT" or "CTZ" or "ZCT" or "ZTC" or "TCZ" or "TZC";

    public long IndexOf(int channel, int slice, int timePoint) => channel * Stride('C') + slice * Stride('Z') + timePoint * Stride('T');

    /// <summary>Null for a single image, and beyond the last plane.</summary>
    public StackPosition? PositionOf(long index) => PlaneCount > 1 && index < PlaneCount && PlaneCount <= long.MaxValue / 4
        ? new((int)(index / Stride('C') % Channels), (int)(index / Stride('Z') % Slices), (int)(index / Stride('T') % TimePoints), Channels)
        : null;

    private long Stride(char axis)
    {
        long stride = 1;
        for (int i = 0; Order[i] != axis; i++)
        {
            stride *= Order[i] switch { 'C' => Channels, 'Z' => Slices, _ => TimePoints };
        }

        return stride;
    }
}
