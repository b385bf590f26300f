namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>
/// Measures a camera from repeated frames of a still scene, one frame at a time. A pixel's variance over time is
/// (mean − offset) / gain + (read noise / gain)² + step² / 12, and fixed patterns add nothing to it.
/// </summary>
internal sealed class PhotonTransferMeter
{
    private readonly ValueCensus _census = new();
    private readonly ValueCensus _darkCensus = new();
    private readonly HashSet<ulong> _fingerprints = [];
    private PixelSeries? _light;
    private PixelSeries? _dark;
    private int _repeats;
    private bool _declaresCurve;

    /// <exception cref="ArgumentException">Its size differs from that of the earlier frames.</exception>
    public void AddFrame(EllipseImage image)
    {
        CheckSize(image);
        double[] pixels = image.Values.AsDoubles();

        // A frame that is given twice would count as one with less noise.
        if (!_fingerprints.Add(Fingerprint(pixels)))
        {
            _repeats++;
            return;
        }

        _declaresCurve |= image.Storage.IsNonLinear || image.Camera?.Curve is { IsLinear: false };
        _census.Add(image);
        _light?.Add(pixels);
        _light ??= new PixelSeries(image);
    }

    /// <exception cref="ArgumentException">Its size differs from that of the earlier frames.</exception>
    public void AddDarkFrame(EllipseImage image)
    {
        CheckSize(image);
        _darkCensus.Add(image);
        _dark?.Add(image.Values.AsDoubles());
        _dark ??= new PixelSeries(image);
    }

    /// <exception cref="ArgumentException">There are fewer than two different frames.</exception>
    public CameraMeasurement Measure(CancellationToken cancellation = default)
    {
        if (_light is not { Count: >= 2 })
        {
            string found = _repeats > 0 ? $"all {_repeats + 1} are the same" : $"there {(_light is null ? "are none" : "is only one")}";
            throw new ArgumentException($"Measuring a camera takes at least two different frames of a still scene, and {found}.");
        }

        List<CameraProblem> problems = [];
        if (_repeats > 0)
        {
            problems.Add(CameraProblem.Of(CameraProblemKind.RepeatedFrames, $"Frames that were exact copies of earlier ones were left out: {_repeats}."));
        }

        if (_declaresCurve)
        {
            problems.Add(CameraProblem.Of(CameraProblemKind.NonLinear, $"The frames are JPEGs or declare a tone curve, and the method needs grey values in proportion to light."));
        }

        DarkLevel? dark = _dark is null ? null : new DarkLevel(_dark, _darkCensus, _census.Step ?? 0);
        Camera camera = new CameraEstimator(_light, dark, _census, problems, cancellation).Estimate();
        return new CameraMeasurement(camera, problems);
    }

    private static ulong Fingerprint(double[] pixels)
    {
        ulong hash = 0;
        foreach (double value in pixels)
        {
            hash = (hash ^ BitConverter.DoubleToUInt64Bits(value)) * 0x9E3779B97F4A7C15 + 1;
            hash ^= hash >> 32;
        }

        return hash;
    }

    private void CheckSize(EllipseImage image)
    {
        if ((_light ?? _dark) is PixelSeries earlier && (earlier.Width, earlier.Height) != (image.Width, image.Height))
        {
            throw new ArgumentException($"The frame is {image.Width}×{image.Height}, and the earlier ones are {earlier.Width}×{earlier.Height}.");
        }
    }
}
