namespace EllipseFit.Imaging.Plots;

/// <param name="Dash">The length of each dash and each gap, in widths; 0 for a solid line.</param>
internal readonly record struct Pen(Rgb Color, double Width = 1, double Opacity = 1, double Dash = 0);
