using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Imaging.Reading.Views;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading;

/// <summary>Decodes the pages of a file that were asked for, and no others.</summary>
internal sealed class FrameSelection(ReadOptions options)
{
    private readonly int[]? _frames = options.Frames is null ? null : Sorted(options.Frames);
    private readonly int? _channel = options.Channel;

    public IEnumerable<EllipseImage> Decode(InputFile file)
    {
        if (_frames is [])
        {
            yield break;
        }

        CheckSigns(file);
        (int count, int found, int channelCount, bool hasDelivered) = (0, 0, 1, false);
        foreach (Page page in FileFormats.ReadPages(file, _channel is not null))
        {
            file.Cancellation.ThrowIfCancellationRequested();
            int frame = count++;
            if (count > ImageFile.MaximumFrames)
            {
                throw file.Error(ImageFileProblem.TooLarge, $"it has more than the limit of {ImageFile.MaximumFrames} frames");
            }

            if (_frames is null ? page.IsThumbnail && options.SkipsThumbnails : _frames[found] != frame)
            {
                continue;
            }

            channelCount = Math.Max(channelCount, page.Position?.ChannelCount ?? 1);
            if (Decode(file, page, frame) is EllipseImage image)
            {
                hasDelivered = true;
                yield return image;
            }

            if (++found == _frames?.Length)
            {
                break;
            }
        }

        CheckOutcome(file, count, found, channelCount, hasDelivered);
    }

    private static int[] Sorted(IEnumerable<int> frames) => [.. frames.Distinct().Order()];

    /// <summary>Null for a page of another channel.</summary>
    private EllipseImage? Decode(InputFile file, Page page, int frame)
    {
        StackPosition? position = page.Position;
        bool pagesAreChannels = position is { ChannelCount: > 1 };
        if (pagesAreChannels && _channel is int channel && channel != position!.Channel)
        {
            return null;
        }

        EllipseImage image = page.Decode(pagesAreChannels ? null : _channel);
        image = image.Fitted is null && ColourMosaic.IsEvident(image) ? ColourMosaic.Blend(image) : image;
        image = image with
        {
            Source = file.Path,
            Frame = frame,
            Channel = _channel ?? position?.Channel,
            Slice = position?.Slice,
            TimePoint = position?.TimePoint,
            Notes = image.Notes with { IsThumbnail = page.IsThumbnail && _frames is null },
        };
        return options.Upright ? Orientation.SetUpright(image) : Orientation.WarnIfTurned(image);
    }

    private void CheckSigns(InputFile file)
    {
        if (_frames?[0] < 0)
        {
            throw file.Error(ImageFileProblem.FrameNotFound, $"there is no frame {_frames[0]}; frames count from 0");
        }

        if (_channel < 0)
        {
            throw file.Error(ImageFileProblem.ChannelNotFound, $"there is no channel {_channel}; channels count from 0");
        }
    }

    private void CheckOutcome(InputFile file, int count, int found, int channelCount, bool hasDelivered)
    {
        if (count == 0)
        {
            throw file.Unsupported("it holds no image");
        }

        if (found < _frames?.Length)
        {
            string range = count == 1 ? "only frame 0" : $"frames 0 to {count - 1}";
            throw file.Error(ImageFileProblem.FrameNotFound, $"there is no frame {_frames[found]}; it has {range}");
        }

        if (!hasDelivered && _channel is int channel)
        {
            throw channel >= channelCount
                ? file.NoSuchChannel(channel, channelCount)
                : file.Error(ImageFileProblem.ChannelNotFound, $"none of the chosen frames is in channel {channel}; frames are numbered across all channels");
        }
    }
}
