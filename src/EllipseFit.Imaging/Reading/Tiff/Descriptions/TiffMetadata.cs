using System.Globalization;
using System.Text.Json;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Imaging.Reading.Views;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Tiff.Descriptions;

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
        double planes = first.Count(TiffField.MetaMorphPlanes);
        foreach (string text in first.Texts(TiffField.ImageDescription))
        {
            if (text.StartsWith(PageDescription.Prefix, StringComparison.Ordinal))
            {
                _isOurs = true;
            }
            else if (text.StartsWith("ImageJ=", StringComparison.Ordinal) || text.StartsWith("SCIFIO=", StringComparison.Ordinal))
            {
                _imageJ = new ImageJDescription(text, first);
                planes = first.Has(TiffField.MicroManager) ? 0 : _imageJ.ImageCount;
            }
            else if (text.StartsWith("{\"shape\": [", StringComparison.Ordinal))
            {
                planes = CountShapedPlanes(text, first);
            }
            else if (text.Contains("<OME", StringComparison.Ordinal) || text.Contains(":OME ", StringComparison.Ordinal))
            {
                (_ome, Damage) = ParseOme(file, text);
            }
        }

        file.CheckFrameCount(Math.Max(planes, _ome?.PlaneCount ?? 0), leastBytes: 1);
        PlaneCount = (long)planes;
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

    public EllipseImage Describe(EllipseImage image, int page, TiffLayout layout, int? channel)
    {
        TiffDirectory directory = layout.Directory;
        if (channel is not null && layout.Samples == 1 && (Damage is not null || _ome?.Loss is not null))
        {
            throw Damage ?? _file.Error(ImageFileProblem.ChannelNotFound, $"its channels cannot be told apart: {_ome!.Loss}");
        }

        image = image.WithOrientation(directory.Hint(TiffField.Orientation));
        if (_isOurs && directory.Texts(TiffField.ImageDescription) is [string text, ..] && text.StartsWith(PageDescription.Prefix, StringComparison.Ordinal))
        {
            return ParseOurs(text).ApplyTo(image) with { Fitted = directory.Has(TiffField.FittedValues) ? ReadFitted(directory, image) : null };
        }

        SemDescription? sem = SemDescription.Of(layout);
        image = ChooseFitted(image, layout, sem) with { Calibration = _ome?.CalibrationOf(page) ?? _imageJ?.Calibration ?? sem?.Calibration };
        return image
            .WithResolution(_file, directory.Fraction(TiffField.XResolution), directory.Fraction(TiffField.YResolution))
            .WithWarning(_ome?.Loss is string loss ? $"The channels and pixel size of '{_file.Path}' are unknown: {loss}." : null)
            .WithWarning(image.Calibration is null && _imageJ is { IsUnitInDoubt: true }
                ? $"'{_file.Path}' names one unit but gives its resolution per inch, so its pixel size is unknown. Give -PixelSize."
                : null);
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

    private static double CountShapedPlanes(string text, TiffDirectory first)
    {
        double values = 1;
        foreach (string axis in text.Split('[', ']')[1].Split(','))
        {
            values *= long.TryParse(axis, out long length) ? length : 0;
        }

        double planes = values / first.Integer(TiffField.ImageWidth, 1) / first.Integer(TiffField.ImageLength, 1) / first.Integer(TiffField.SamplesPerPixel, 1);

        // With one directory the other planes exist only where tifffile says that it left theirs out.
        bool isStack = first.Next != 0 || text.Contains("\"truncated\": true", StringComparison.Ordinal);
        return isStack && double.IsInteger(planes) ? planes : 0;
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

    private EllipseImage ChooseFitted(EllipseImage image, TiffLayout layout, SemDescription? sem)
    {
        // ImageJ measures the values, and its palette is only a way to show them.
        image = layout.IsPalette && _imageJ is null ? TiffPalette.Apply(_file, layout, image) : image;
        if (layout.Directory.Texts(TiffField.GdalNoData) is [string text, ..] && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double noData))
        {
            image = IgnoredPixels.Without(image, value => value == noData || (layout.Type.Kind == SampleKind.Float && value == (float)noData));
        }

        image = layout.IsMosaic ? ColourMosaic.Blend(image) : image;
        return sem?.ScannedRows is int rows ? IgnoredPixels.WithoutRowsFrom(image, rows) : image;
    }

    private FittedValues ReadFitted(TiffDirectory directory, EllipseImage image) =>
        FittedValuesTag.Read(_file, directory.IsCutOff(TiffField.FittedValues) ? throw _file.Truncated("its metadata") : directory.Bytes(TiffField.FittedValues), image.Values.Length);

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
