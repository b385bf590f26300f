using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Text;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Measuring;

/// <summary>Which frame a result came from. Two results of one frame have equal addresses.</summary>
/// <param name="Image">The frame itself, where the result still holds it.</param>
/// <param name="Size">Where the result knows it, so that another image is not taken for the frame.</param>
internal sealed record FrameAddress(string? Source, int Frame, int? Channel, EllipseImage? Image = null, UnitBox? Size = null)
{
    /// <summary>Whether the result is of the frame set upright; null where it does not say, as a saved row does not.</summary>
    public bool? IsTurned { get; init; }

    public static FrameAddress Of(FitOrigin origin) =>
        new(origin.Source, origin.Frame, origin.Channel, origin.Image, new UnitBox(origin.ImageWidth, origin.ImageHeight)) { IsTurned = origin.IsTurned };

    public static FrameAddress Read(Row row)
    {
        FrameAddress address = new(row.Text("Source"), row.WholeNumber("Frame") ?? 0, row.WholeNumber("Channel"));
        return address.Frame < 0 || address.Channel < 0 ? throw new FormatException("Frame and Channel count from 0.") : address;
    }
}
