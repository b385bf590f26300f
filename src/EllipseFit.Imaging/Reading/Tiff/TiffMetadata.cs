using System.Text.Json;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>What the descriptions in a TIFF say about its pages: ours, OME's, ImageJ's, Micro-Manager's and tifffile's.</summary>
internal sealed class TiffMetadata
{
    private readonly InputFile _file;
    private readonly bool _isOurs;
    private readonly ImageJDescription? _imageJ;
    private readonly OmeDescription? _ome;
    private (string Text, PageDescription Parsed)? _latest;

    public TiffMetadata(InputFile file, TiffDirectory first)
    {
        _file = file;
        Damage = first.IsCutOff(TiffField.ImageDescription) ? file.Truncated("its description") : null;
        PlaneCount = first.Count(TiffField.MetaMorphPlanes);
        foreach (string text in first.Texts(TiffField.ImageDescription))
        {
            if (text.StartsWith(PageDescription.Prefix, StringComparison.Ordinal))
            {
                _isOurs = true;
            }
            else if (text.StartsWith("ImageJ=", StringComparison.Ordinal) || text.StartsWith("SCIFIO=", StringComparison.Ordinal))
            {
                _imageJ = new ImageJDescription(text, first);
                PlaneCount = first.Has(TiffField.MicroManager) ? 0 : _imageJ.ImageCount;
            }
            else if (text.StartsWith("{\"shape\": [", StringComparison.Ordinal))
            {
                PlaneCount = CountShapedPlanes(text, first);
            }
            else if (text.Contains("<OME", StringComparison.Ordinal) || text.Contains(":OME ", StringComparison.Ordinal))
            {
                (_ome, Damage) = ParseOme(file, text);
            }
        }
    }

    /// <summary>How many planes the first page announces, which may be more than the file has directories.</summary>
    public long PlaneCount { get; }

    /// <summary>Why the description was lost. The pixels can be read without it, but the channels cannot be told apart.</summary>
    public ImageFileException? Damage { get; }

    /// <param name="directory">Null for a plane that has none.</param>
    public StackPosition? PositionOf(int page, TiffDirectory? directory)
    {
        if (_ome is { IsEmpty: false })
        {
            return _ome.PositionOf(page);
        }

        // Micro-Manager stores pages in the order of acquisition, whatever its ImageJ description says.
        return (_imageJ is not null && directory?.Texts(TiffField.MicroManager) is [string tags, ..] ? ReadMicroManager(tags, _imageJ.ChannelCount) : null)
            ?? _imageJ?.PositionOf(page);
    }

    public EllipseImage Describe(EllipseImage image, int page, TiffDirectory directory, int? channel)
    {
        if (Damage is not null && channel is not null && directory.Integer(TiffField.SamplesPerPixel, 1) == 1)
        {
            throw Damage;
        }

        if (_isOurs && directory.Texts(TiffField.ImageDescription) is [string text, ..] && text.StartsWith(PageDescription.Prefix, StringComparison.Ordinal))
        {
            return ParseOurs(text).ApplyTo(image);
        }

        PixelScale? calibration = _ome?.CalibrationOf(page) ?? _imageJ?.Calibration;
        return calibration is null ? image : image with { Calibration = calibration };
    }

    private static (OmeDescription? Description, ImageFileException? Damage) ParseOme(InputFile file, string text)
    {
        try
        {
            return (OmeDescription.Parse(file, text), null);
        }
        catch (ImageFileException damage)
        {
            return (null, damage);
        }
    }

    private static long CountShapedPlanes(string text, TiffDirectory first)
    {
        double values = 1;
        foreach (string axis in text.Split('[', ']')[1].Split(','))
        {
            values *= long.TryParse(axis, out long length) ? length : 0;
        }

        double planes = values / first.Integer(TiffField.ImageWidth, 1) / first.Integer(TiffField.ImageLength, 1) / first.Integer(TiffField.SamplesPerPixel, 1);

        // With one directory the other planes exist only where tifffile says that it left theirs out.
        bool isStack = first.Next != 0 || text.Contains("\"truncated\": true", StringComparison.Ordinal);
        return isStack && double.IsInteger(planes) && planes <= int.MaxValue ? (long)planes : 0;
    }

    private static StackPosition? ReadMicroManager(string tags, int channelCount)
    {
        try
        {
            using JsonDocument json = JsonDocument.Parse(tags);
            int? Index(string name) =>
                json.RootElement.TryGetProperty(name, out JsonElement value) && int.TryParse(value.ToString(), out int index) && index >= 0 ? index : null;
            return (Index("ChannelIndex"), Index("SliceIndex"), Index("FrameIndex")) is (int channel, int slice, int time)
                ? new StackPosition(channel, slice, time, Math.Max(channelCount, channel + 1))
                : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private PageDescription ParseOurs(string text)
    {
        try
        {
            // The pages of a stack mostly repeat one description.
            _latest = _latest?.Text == text ? _latest : (text, PageDescription.Parse(text));
            return _latest.Value.Parsed;
        }
        catch (NotSupportedException error)
        {
            throw _file.Unsupported(error.Message);
        }
        catch (FormatException error)
        {
            throw _file.Corrupt($"its EllipseFit description cannot be read. {error.Message}", error);
        }
    }
}
