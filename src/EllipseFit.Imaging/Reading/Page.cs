using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading;

/// <summary>A frame that has been located but not decoded. It is valid until its reader moves on.</summary>
/// <param name="Decode">Takes the sample to pick from each pixel, or null for the grey value.</param>
internal sealed record Page(Func<int?, EllipseImage> Decode, StackPosition? Position = null, bool IsThumbnail = false);

/// <summary>A page's place in a hyperstack.</summary>
/// <param name="ChannelCount">How many channels the stack keeps on separate pages.</param>
internal sealed record StackPosition(int Channel, int Slice, int TimePoint, int ChannelCount);
