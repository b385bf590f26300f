namespace EllipseFit.Imaging.Measuring;

/// <summary>Results were asked for in a real unit, and nothing says how large a pixel is.</summary>
internal sealed class NoPixelSizeException(string message) : ArgumentException(message);
