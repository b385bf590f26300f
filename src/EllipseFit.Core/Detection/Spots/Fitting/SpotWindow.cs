using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

/// <summary>The pixels around a group of spots, in a list whose length is a whole number of vectors. It is filled anew for each fit.</summary>
internal sealed class SpotWindow
{
    // In radii and pixels: the sky is taken from beyond one and a half radii.
    private const double Reach = 2.1, Margin = 2.5;

    // A wide spot's pixels are averaged in squares, of which its radius spans at least this many. That widens it by 0.7%, or 0.007%.
    private const int SearchBins = 5, FinalBins = 50;

    /// <summary>The side of the squares of pixels that count as one.</summary>
    public int Bin { get; private set; }

    /// <summary>The whole field's.</summary>
    public PixelRegion Area { get; private set; }

    public int Count { get; private set; }

    public int Padded => (Count + Lanes.Width - 1) / Lanes.Width * Lanes.Width;

    /// <summary>X and Y count from its first pixel.</summary>
    public PixelRegion Box { get; private set; }

    public float[] X { get; private set; } = [];

    public float[] Y { get; private set; } = [];

    /// <summary>Less the light of every spot outside the group.</summary>
    public float[] Values { get; private set; } = [];

    /// <summary>The light of the spots outside the group.</summary>
    public float[] Others { get; private set; } = [];

    /// <summary>+1 for a pixel that is at least its value, −1 for one that is at most that, and 0 for the rest.</summary>
    public float[] Limits { get; private set; } = [];

    public float[] Variances { get; private set; } = [];

    public float[] Weights { get; private set; } = [];

    public float[] Residuals { get; private set; } = [];

    /// <summary>How much of its own noise the fit takes up at each pixel.</summary>
    public float[] Leverages { get; private set; } = [];

    /// <summary>The light of the group, or of one of its spots.</summary>
    public float[] Light { get; private set; } = [];

    public static Outline Around(Outline outline) => outline.Resize(Reach).Grow(Margin);

    /// <summary>The group's own light must not have been taken out of the field.</summary>
    /// <param name="isFinal">Whether the fit is to be reported. One that only serves the search may be coarser.</param>
    [MethodImpl(Lanes.Hot)]
    public void Gather(SpotField field, Spot[] group, bool isFinal)
    {
        Outline[] reaches = Array.ConvertAll(group, spot => Around(spot.Outline));
        (Area, Box) = (field.Area, reaches.Aggregate(default(PixelRegion), (box, reach) => box.Union(reach.Bounds(0).Intersect(field.Area))));
        int bin = Bin = Math.Max(1, (int)(group.Min(spot => spot.Outline.SemiMinorAxis) / (isFinal ? FinalBins : SearchBins))), count = 0;
        Reserve((Box.Width / bin + 1) * (Box.Height / bin + 1) + Lanes.Width);
        for (int y = Box.Y; y + bin <= Box.Bottom; y += bin)
        {
            (double left, double right) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (Outline reach in reaches)
            {
                (left, right) = reach.Chord(y) is var chord && chord.Right > chord.Left ? (Math.Min(left, chord.Left), Math.Max(right, chord.Right)) : (left, right);
            }

            (int first, int end) = ((int)Math.Clamp(Math.Ceiling(left), Box.X, Box.Right), (int)Math.Clamp(right + 1, Box.X, Box.Right));
            if (bin == 1 && end > first && MemoryMarshal.AsBytes(field.States.AsSpan(field.IndexOf(first, y), end - first)).IndexOfAnyExcept((byte)PixelState.Measured) < 0)
            {
                TakeRun(field, first, y, end - first, count);
                count += end - first;
                continue;
            }

            for (int x = first; x + bin <= end; x += bin)
            {
                if (Take(field, x, y, bin, count))
                {
                    (X[count], Y[count]) = (x - Box.X + (bin - 1) / 2f, y - Box.Y + (bin - 1) / 2f);
                    count++;
                }
            }
        }

        for (Count = count; count < Padded; count++)
        {
            X[count] = Y[count] = Values[count] = Others[count] = Limits[count] = Weights[count] = Variances[count] = 0;
        }
    }

    /// <summary>Sets <see cref="Light"/> to that of some spots.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Shine(ReadOnlySpan<Spot> spots)
    {
        Light.AsSpan(0, Padded).Clear();
        foreach ((Outline outline, double flux) in spots)
        {
            (SpotProfile profile, Floats x, Floats y) = (new(outline, SpotProfile.IsSharp(outline)), Lanes.All(outline.X - Box.X), Lanes.All(outline.Y - Box.Y));
            for (int i = 0; i < Count; i += Lanes.Width)
            {
                (new Floats(Light, i) + profile.At(new Floats(X, i) - x, new Floats(Y, i) - y) * (float)flux).CopyTo(Light, i);
            }
        }
    }

    /// <summary>Sets the variances from <see cref="Light"/>, and the weights from them or else evenly.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Weigh(PixelNoise noise, bool isEven)
    {
        for (int i = 0; i < Count; i += Lanes.Width)
        {
            Floats variances = noise.At(new Floats(Light, i) + new Floats(Others, i));
            variances.CopyTo(Variances, i);
            (Floats.One / (isEven ? new(noise.At(0)) : variances)).CopyTo(Weights, i);
        }

        Weights.AsSpan(Count..Padded).Clear();
    }

    /// <summary>What <see cref="Take"/> does, for a run of single pixels that are all measured.</summary>
    [MethodImpl(Lanes.Hot)]
    private void TakeRun(SpotField field, int left, int y, int length, int entry)
    {
        Span<float> others = Others.AsSpan(entry, length);
        (double zero, double scale, int start) = (field.Zero, 1 / field.Unit, field.IndexOf(left, y));
        for (int i = 0; i < others.Length; i++)
        {
            others[i] = (float)((field.Observation.StoredAt(left + i, y) - zero) * scale);
        }

        for (int i = 0; i < length; i += Lanes.Width)
        {
            Floats values = new(field.Residual, start + i);
            values.CopyTo(Values, entry + i);
            (new Floats(Others, entry + i) - values).CopyTo(Others, entry + i);
            (Lanes.Index + new Floats(left + i - Box.X)).CopyTo(X, entry + i);
            new Floats(y - Box.Y).CopyTo(Y, entry + i);
            Floats.Zero.CopyTo(Limits, entry + i);
        }
    }

    /// <summary>Averages a square of pixels into one entry. False if many of them are missing.</summary>
    [MethodImpl(Lanes.Inline)]
    private bool Take(SpotField field, int left, int top, int bin, int entry)
    {
        (float sum, int count, int clipped) = (0, 0, 0);
        for (int row = 0, i = field.IndexOf(left, top); row < bin; row++, i += field.Area.Width - bin)
        {
            for (int end = i + bin; i < end; i++)
            {
                if (field.States[i] is var state and not PixelState.Missing)
                {
                    sum += field.Residual[i];
                    count++;
                    clipped += state == PixelState.Measured ? 0 : state == PixelState.ClippedHigh ? 1 : -1;
                }
            }
        }

        float others = field.LightAt(left + bin / 2, top + bin / 2);
        (Values[entry], Others[entry], Limits[entry]) = (sum / count, float.IsFinite(others) ? others : 0, 8 * Math.Abs(clipped) > count ? Math.Sign(clipped) : 0);
        return 8 * count > 7 * bin * bin;
    }

    private void Reserve(int count)
    {
        if (X.Length < count)
        {
            float[] Make() => new float[count + count / 2];
            (X, Y, Values, Others, Limits, Variances, Weights, Residuals, Leverages, Light) = (Make(), Make(), Make(), Make(), Make(), Make(), Make(), Make(), Make(), Make());
        }
    }
}
