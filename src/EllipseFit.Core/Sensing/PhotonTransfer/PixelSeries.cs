namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>
/// Each pixel's mean and variance over a series of frames, and how it varies with its neighbour and with the whole frame.
/// Sums are of the change since the first frame, which keeps them exact. A pixel that is ever NaN stays NaN.
/// </summary>
internal sealed class PixelSeries(EllipseImage first)
{
    private readonly double[] _first = first.Values.AsDoubles();
    private readonly double[] _sum = new double[first.Values.Length];
    private readonly double[] _squares = new double[first.Values.Length];
    private readonly double[] _withNeighbour = new double[first.Values.Length];
    private readonly double[] _withFrame = new double[first.Values.Length];
    private double _frameSum;
    private double _frameSquares;

    public int Width { get; } = first.Width;

    public int Height { get; } = first.Height;

    public int Length => _first.Length;

    public int Count { get; private set; } = 1;

    /// <summary>Leaves out of variances and correlations whatever follows the frame's mean, at the cost of one degree of freedom.</summary>
    public bool RemovesFlicker { get; set; }

    public int DegreesOfFreedom => Count - (RemovesFlicker ? 2 : 1);

    /// <summary>The variance of the frames' means.</summary>
    public double FrameVariance => FrameScatter / (Count - 1);

    private double FrameScatter => _frameSquares - _frameSum * _frameSum / Count;

    public void Add(double[] pixels)
    {
        (double total, int finite) = (0, 0);
        for (int i = 0; i < pixels.Length; i++)
        {
            double change = pixels[i] - _first[i];
            (total, finite) = double.IsFinite(change) ? (total + change, finite + 1) : (total, finite);
        }

        double frame = total / Math.Max(1, finite);
        for (int i = 0; i < pixels.Length; i++)
        {
            double change = pixels[i] - _first[i];
            int next = i + Width + 1;
            _sum[i] += change;
            _squares[i] += change * change;
            _withFrame[i] += change * frame;
            _withNeighbour[i] += next < pixels.Length ? change * (pixels[next] - _first[next]) : 0;
        }

        _frameSum += frame;
        _frameSquares += frame * frame;
        Count++;
    }

    public double Mean(int i) => _first[i] + _sum[i] / Count;

    public double Variance(int i) => Math.Max(0, Scatter(_squares[i], i, i)) / DegreesOfFreedom;

    /// <summary>With the pixel below and to the right, which shares neither a row's noise nor a column's. NaN where there is none.</summary>
    public double NeighbourCorrelation(int i)
    {
        int next = i + Width + 1;
        double product = next < Length && next % Width > 0 ? Variance(i) * Variance(next) : 0;
        return product > 0 ? Scatter(_withNeighbour[i], i, next) / DegreesOfFreedom / Math.Sqrt(product) : double.NaN;
    }

    private double Scatter(double products, int i, int j) =>
        products - _sum[i] * _sum[j] / Count - (RemovesFlicker ? WithFrame(i) * WithFrame(j) / FrameScatter : 0);

    private double WithFrame(int i) => _withFrame[i] - _sum[i] * _frameSum / Count;
}
