namespace EllipseFit.Calibration;

/// <summary>The equations of a lens. Both are OpenCV's.</summary>
public enum LensModel
{
    /// <summary>A pinhole with Brown's radial terms K1 to K3 and tangential terms P1 and P2.</summary>
    Brown,

    /// <summary>Kannala and Brandt's: the radius is a polynomial in the angle from the axis, with the terms K1 to K4.</summary>
    Fisheye,
}
