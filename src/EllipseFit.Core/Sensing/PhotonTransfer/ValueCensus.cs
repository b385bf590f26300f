namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>The step between the grey values in some frames, and the limits at which they were clipped.</summary>
internal sealed class ValueCensus
{
    private const int SmallestPile = 5;

    private double _reference = double.NaN;
    private long _divisor;
    private bool _areWhole = true;
    private double _lowest = double.PositiveInfinity;
    private long _atLowest;
    private long _count;
    private (double Value, long Count) _highest = (double.NegativeInfinity, 0);
    private (double Value, long Count) _nextHighest = (double.NegativeInfinity, 0);
    private int _firstHighestPixel;
    private bool _isHighestShared;
    private SampleStorage _storage = SampleStorage.Unbounded;

    /// <summary>0 for values that are not whole numbers, and null where all are the same.</summary>
    public double? Step => !_areWhole ? 0 : _divisor > 0 ? _divisor : null;

    /// <summary>The highest value, if the sample type ends there or several pixels pile up on it, as the tail of noise never does.</summary>
    public double? Saturation =>
        _count > 0 && (_highest.Value == _storage.Highest
            || (_isHighestShared && _nextHighest.Count > 0 && _highest.Count >= SmallestPile + 2 * _nextHighest.Count))
            ? _highest.Value
            : null;

    /// <summary>The lowest value, if nothing lower could have been stored.</summary>
    public double? Floor => _lowest == 0 || _lowest == _storage.Lowest ? _lowest : null;

    public double ShareAtFloor => Floor is null ? 0 : (double)_atLowest / _count;

    public void Add(EllipseImage image)
    {
        _storage = image.Storage;
        double[] pixels = image.Values.AsDoubles();
        for (int i = 0; i < pixels.Length; i++)
        {
            double value = pixels[i];
            if (!double.IsFinite(value))
            {
                continue;
            }

            _reference = _count++ == 0 ? value : _reference;
            _areWhole &= double.IsInteger(value) && Math.Abs(value) < 1e15;
            if (_areWhole && _divisor != 1)
            {
                _divisor = MathNet.Numerics.Euclid.GreatestCommonDivisor(_divisor, (long)(value - _reference));
            }

            if (value <= _lowest)
            {
                (_lowest, _atLowest) = (value, value == _lowest ? _atLowest + 1 : 1);
            }

            if (value >= _nextHighest.Value)
            {
                NoteHigh(value, i);
            }
        }
    }

    private void NoteHigh(double value, int pixel)
    {
        if (value > _highest.Value)
        {
            (_nextHighest, _highest, _firstHighestPixel, _isHighestShared) = (_highest, (value, 1), pixel, false);
        }
        else if (value == _highest.Value)
        {
            _highest.Count++;
            _isHighestShared |= pixel != _firstHighestPixel;
        }
        else
        {
            _nextHighest = (value, value == _nextHighest.Value ? _nextHighest.Count + 1 : 1);
        }
    }
}
