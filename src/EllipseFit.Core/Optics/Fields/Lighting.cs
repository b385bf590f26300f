using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Optics;

/// <summary>Uneven light, as the terms of one degree of a polynomial in x and y.</summary>
internal sealed class Lighting(string name, FieldRole role, int degree) : Field
{
    // More than these is rare shading: a slope per pixel, a lens's fall-off per pixel², and either across a large object's radius.
    private const double Steepest = 0.004, MostCurved = 8e-6, Largest = 0.15;

    public static Lighting Shading { get; } = new(nameof(Shading), FieldRole.Gain, 1);

    public static Lighting StrayLight { get; } = new(nameof(StrayLight), FieldRole.Stray, 1);

    public static Lighting Vignetting { get; } = new(nameof(Vignetting), FieldRole.Gain, 2);

    /// <summary>A broad patch of stray light, degree by degree.</summary>
    public static Lighting[] Glow { get; } = [new(nameof(Glow), FieldRole.Stray, 2), new(nameof(Glow), FieldRole.Stray, 3), new(nameof(Glow), FieldRole.Stray, 4)];

    public override string Name => name;

    public override int SizeIn(in FieldFrame frame) => degree + 1;

    public override FieldRole RoleOf(int index) => role;

    public override double SpreadOf(int index, in FieldFrame frame) => Math.Min(degree == 1 ? Steepest : role == FieldRole.Gain ? MostCurved : 1, Largest / Math.Pow(frame.Outline.Radius, degree));

    public override double At(int index, in FieldFrame frame, double x, double y)
    {
        double product = 1;
        for (int power = 0; power < degree; power++)
        {
            product *= power < index ? y - frame.Y : x - frame.X;
        }

        return product;
    }

    [MethodImpl(Lanes.Hot)]
    public override void Fill(in FieldFrame frame, PixelRegion window, Strip xs, Strip ys, ReadOnlySpan<Strip> functions)
    {
        (Floats x, Floats y) = (Lanes.All(frame.X - window.X), Lanes.All(frame.Y - window.Y));
        for (int index = 0; index <= degree; index++)
        {
            for (int power = 0; power < degree; power++)
            {
                (Strip function, Strip places, Floats origin) = power < index ? (functions[index], ys, y) : (functions[index], xs, x);
                for (int tile = 0; tile < places.Count; tile++)
                {
                    function[tile] = (places[tile] - origin) * (power == 0 ? Floats.One : function[tile]);
                }
            }
        }
    }
}
