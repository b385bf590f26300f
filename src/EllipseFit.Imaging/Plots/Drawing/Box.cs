namespace EllipseFit.Imaging.Plots;

/// <summary>A rectangle on the page, with y down.</summary>
internal readonly record struct Box(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;

    public double CenterX => Left + Width / 2;

    public double CenterY => Top + Height / 2;

    public (double X, double Y)[] Corners => [(Left, Top), (Right, Top), (Right, Bottom), (Left, Bottom)];
}
