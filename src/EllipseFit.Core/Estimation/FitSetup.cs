using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

/// <summary>The options, the camera and the frame's own values, settled into what a fit takes as known. It holds no pixels.</summary>
internal sealed record FitSetup
{
    public FitSetup(EllipseImage image, FitOptions options, Camera? camera, GreyLimits limits, bool takesRivalTone = false)
    {
        Check(options);
        (Shape, Polarity, Robust, Arc) = (options.Shape.OnPixels(options.PixelAspect), options.Polarity, options.Robust, options.Arc);
        (MinimumDiameter, MaximumDiameter) = (options.MinimumDiameter ?? 0, options.MaximumDiameter ?? double.PositiveInfinity);
        (Limits, Gain, Offset, Step) = (limits, camera?.Gain, camera?.Offset, camera?.Step ?? Math.Max(image.Storage.Step ?? 0, limits.Step));
        Tone = ToneChoice.For(image.Storage, camera, limits);
        Tone = takesRivalTone ? Tone.Swap() : Tone;

        // A spot's width includes the optics, so it is no size, and is given only to those who ask for it.
        KnownFormation? known = image.Formation;
        Interior = options.Interior == Interior.Default && known is { Interior.HasEdge: true } ? known.Interior : options.Interior;
        (IsInteriorKnown, OpticsShape, IsEvenlyLit) = (Interior == known?.Interior, known is { Interior.HasEdge: true } ? known.OpticsShape : null, known?.IsEvenlyLit ?? false);
        bool areLevelsAlike = known is null || (known.Interior.HasEdge == Interior.HasEdge && known.Interior.HasWall == Interior.HasWall);
        bool usesOwnLevels = areLevelsAlike && !options.FitLevels && !Contradicts(options.Polarity, image.Foreground - image.Background);
        Foreground = Linear(options.Foreground ?? (usesOwnLevels ? image.Foreground : null));
        Background = Linear(options.Background ?? (usesOwnLevels ? image.Background : null));
        StoredStep = image.Storage.Step ?? (double.IsFinite(image.Storage.Highest) ? 1 : 0);
        Blur = options.Blur is double blur ? Math.Max(blur, Quadrature.LeastBlur) : null;
        Flags = Tone.IsDeclared ? FitFlags.NonLinear : FitFlags.None;

        bool isFullScale = limits.Highest >= image.Storage.Highest || IsConverterLimit(limits);
        Saturation = camera?.Saturation ?? (isFullScale && (limits.IsNoisy || !limits.PilesHigh) ? limits.Highest : null);
        if (camera is { Gain: not null, Offset: not null, ReadNoise: not null })
        {
            double? saturation = Saturation ?? (limits.PilesHigh && limits.IsNoisy && camera.Step is null ? limits.Highest : null);
            Sensor sensor = Sensor.From(camera with { Step = Step, Saturation = saturation }, Scale);
            Sensor = limits.Lowest < 0 ? sensor with { ClipsAtZero = false } : sensor;
        }
    }

    public Shape Shape { get; }

    /// <summary>The one that the user or a simulated image names, or else the default, which leaves it to each object.</summary>
    public Interior Interior { get; }

    public bool IsInteriorKnown { get; }

    /// <summary>Null unless the image was simulated.</summary>
    public double[]? OpticsShape { get; }

    /// <summary>Whether the light is known to be even.</summary>
    public bool IsEvenlyLit { get; }

    public Polarity Polarity { get; }

    public bool Robust { get; }

    public bool Arc { get; }

    /// <summary>Of the objects that are wanted; 0 where none was given.</summary>
    public double MinimumDiameter { get; }

    /// <summary>Of the objects that are wanted; infinite where none was given.</summary>
    public double MaximumDiameter { get; }

    /// <summary>Of the stored values.</summary>
    public GreyLimits Limits { get; }

    public ToneChoice Tone { get; }

    public GreyScale Scale => Tone.Scale;

    /// <summary>Whether it is a photograph that a camera has processed.</summary>
    public bool IsDeveloped => Tone.IsDeclared && !Limits.IsDrawing;

    /// <summary>Between stored values.</summary>
    public double Step { get; }

    /// <summary>The step of a file of whole numbers, even where colour has made finer grey values of them; otherwise 0.</summary>
    public double StoredStep { get; }

    public double? Gain { get; }

    /// <summary>The linear grey value of no light.</summary>
    public double? Offset { get; }

    /// <summary>A stored value that is known to be clipped.</summary>
    public double? Saturation { get; }

    /// <summary>Null unless the camera's gain, offset and read noise are all known.</summary>
    public Sensor? Sensor { get; }

    /// <summary>A linear grey value that is held fixed.</summary>
    public double? Foreground { get; }

    /// <summary>A linear grey value that is held fixed.</summary>
    public double? Background { get; }

    public double? Blur { get; }

    /// <summary>Those that the file alone decides.</summary>
    public FitFlags Flags { get; }

    public bool IsBlank => !(Limits.Highest > Limits.Lowest);

    /// <summary>+1 where only bright ellipses are wanted, −1 for dark ones, and 0 for both.</summary>
    public int Sign => Polarity switch
    {
        Polarity.Bright => 1,
        Polarity.Dark => -1,
        _ => Foreground - Background is double contrast ? Math.Sign(contrast) : 0,
    };

    /// <summary>The interior with which a group starts: the one that was named, or else the first that its search or its frame gave.</summary>
    public Interior InteriorFor(ReadOnlySpan<ObjectParameters> starts)
    {
        Interior interior = Interior == Interior.Default ? Interior.Flat : Interior;
        for (int member = 0; Interior == Interior.Default && interior == Interior.Flat && member < starts.Length; member++)
        {
            interior = starts[member].Interior.Texture is null || starts.Length == 1 ? starts[member].Interior : interior;
        }

        return interior;
    }

    /// <summary>The width of one step in linear grey values, around a linear grey value.</summary>
    public double StepAt(double linear) =>
        Scale.IsLinear ? Step : Scale.ToLinear(Scale.ToStored(linear) + Step / 2) - Scale.ToLinear(Scale.ToStored(linear) - Step / 2);

    /// <summary>Whether the highest value is all ones in 8 to 16 bits, shifted or not, as 12-bit cameras store theirs.</summary>
    private static bool IsConverterLimit(GreyLimits limits) =>
        limits.PilesHigh ? limits.Highest is 255 or 1023 or 4095 or 16383 or 65535 or 65520 or 65472 or 65532 : limits.Highest + limits.Step == 65536;

    private static bool Contradicts(Polarity polarity, double? contrast) => polarity == (contrast > 0 ? Polarity.Dark : Polarity.Bright) && contrast is not null;

    private static void Check(FitOptions options)
    {
        if (options.InitialEllipse is { IsValid: false })
        {
            throw new ArgumentException("The initial ellipse needs a finite centre and angle, and semi-axes above 0.");
        }

        if (!((options.MinimumDiameter ?? 0) is double smallest and >= 0 && (options.MaximumDiameter ?? smallest) >= smallest))
        {
            throw new ArgumentException("MinimumDiameter must be from 0 to MaximumDiameter.");
        }

        if (!double.IsFinite((options.Foreground ?? 0) + (options.Background ?? 0)) || options.Foreground - options.Background == 0)
        {
            throw new ArgumentException("Foreground and Background must be finite, and must differ.");
        }

        if (Contradicts(options.Polarity, options.Foreground - options.Background))
        {
            throw new ArgumentException($"The given Foreground and Background contradict the polarity {options.Polarity}.");
        }

        if (options.Blur is not null && !options.Interior.HasEdge)
        {
            throw new ArgumentException($"A {options.Interior.Name}'s axes include the optics, so it has no Blur to hold.");
        }

        if (options.Blur is not (null or (>= 0 and <= 1e4)) || options.PixelAspect is not (>= 1e-3 and <= 1e3))
        {
            throw new ArgumentException("Blur must be from 0 to 10000 pixels, and a pixel's aspect from 0.001 to 1000.");
        }
    }

    private double? Linear(double? stored) => stored is double value ? Scale.ToLinear(value) : null;
}
