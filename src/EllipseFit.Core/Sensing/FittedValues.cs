namespace EllipseFit.Sensing;

/// <summary>What to fit where the stored values are no picture of the light: a palette's colours, say, or a frame less its data bar.</summary>
internal sealed record FittedValues(double[] Pixels, SampleStorage Storage);
