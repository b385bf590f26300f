using System.Globalization;
using System.Xml;
using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>Which plane of which image each page of an OME-TIFF holds, and that image's pixel size.</summary>
internal sealed class OmeDescription
{
    private const string DefaultUnit = "um";

    private readonly InputFile _file;
    private readonly List<Run> _runs = [];
    private string? _uuid;

    private OmeDescription(InputFile file) => _file = file;

    /// <summary>True where the planes are described in another file.</summary>
    public bool IsEmpty => _runs.Count == 0;

    public static OmeDescription Parse(InputFile file, string text)
    {
        OmeDescription description = new(file);
        try
        {
            // No document type and no resolver, so the text can neither expand without bound nor name other files.
            XmlReaderSettings settings = new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CheckCharacters = false };
            using XmlReader xml = XmlReader.Create(new StringReader(text[text.IndexOf('<')..(text.LastIndexOf('>') + 1)]), settings);
            description.ReadImages(xml);
        }
        catch (Exception error) when (error is XmlException or FormatException or OverflowException or ArgumentException)
        {
            throw file.Corrupt($"its OME description cannot be read. {error.Message}", error);
        }

        description._runs.Sort((a, b) => a.FirstPage.CompareTo(b.FirstPage));
        return description;
    }

    public StackPosition? PositionOf(int page) => Find(page) is Run run ? run.Axes.PositionOf(run.FirstPlane + page - run.FirstPage) : null;

    public PixelScale? CalibrationOf(int page) => Find(page)?.Calibration;

    private static int? Count(XmlReader xml, string name, int least = 0) => xml.GetAttribute(name) is string text
        ? Math.Max(least, int.Parse(text, CultureInfo.InvariantCulture))
        : null;

    private static PixelScale? ReadCalibration(XmlReader xml)
    {
        double? Size(string name) => double.TryParse(xml.GetAttribute(name), NumberStyles.Float, CultureInfo.InvariantCulture, out double size) ? size : null;
        string unit = xml.GetAttribute("PhysicalSizeXUnit") ?? DefaultUnit;
        return Size("PhysicalSizeY") is double height
            ? FileCalibration.From(Size("PhysicalSizeX"), unit, height, xml.GetAttribute("PhysicalSizeYUnit") ?? DefaultUnit)
            : FileCalibration.From(Size("PhysicalSizeX"), unit, Size("PhysicalSizeX"), unit);
    }

    private void ReadImages(XmlReader xml)
    {
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "OME" })
            {
                _uuid = xml.GetAttribute("UUID");
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "Pixels" })
            {
                using XmlReader pixels = xml.ReadSubtree();
                pixels.Read();
                ReadPixels(pixels);
            }
        }
    }

    private void ReadPixels(XmlReader xml)
    {
        string order = xml.GetAttribute("DimensionOrder") is ['X', 'Y', .. string rest] && StackAxes.IsOrder(rest)
            ? rest
            : throw new FormatException("Its DimensionOrder is missing or unknown.");
        int samples = Count(xml, "SizeC", 1) ?? 1;
        StackAxes axes = new(order, samples, Count(xml, "SizeZ", 1) ?? 1, Count(xml, "SizeT", 1) ?? 1);
        PixelScale? calibration = ReadCalibration(xml);
        bool hasPlanes = false;
        while (xml.Read())
        {
            _file.Cancellation.ThrowIfCancellationRequested();
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "Channel" })
            {
                // SizeC counts the samples of a colour page one by one.
                axes = axes with { Channels = Math.Max(1, samples / (Count(xml, "SamplesPerPixel", 1) ?? 1)) };
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "TiffData" })
            {
                hasPlanes = true;
                int? page = Count(xml, "IFD");
                double count = Count(xml, "PlaneCount") ?? Count(xml, "NumPlanes") ?? (page is null ? axes.PlaneCount : 1);
                long plane = axes.IndexOf(Count(xml, "FirstC") ?? 0, Count(xml, "FirstZ") ?? 0, Count(xml, "FirstT") ?? 0);
                if (IsInThisFile(xml))
                {
                    Add(new Run(page ?? 0, count, plane, axes, calibration));
                }
            }
        }

        if (!hasPlanes)
        {
            Add(new Run(IsEmpty ? 0 : (int)Math.Min(int.MaxValue, _runs[^1].FirstPage + _runs[^1].Count), axes.PlaneCount, 0, axes, calibration));
        }
    }

    /// <summary>A data set may span files, each of which describes all of it.</summary>
    private bool IsInThisFile(XmlReader xml)
    {
        using XmlReader data = xml.ReadSubtree();
        while (data.Read())
        {
            if (data is { NodeType: XmlNodeType.Element, LocalName: "UUID" })
            {
                string? name = data.GetAttribute("FileName");
                string uuid = data.ReadElementContentAsString().Trim();
                return _uuid is not null ? uuid == _uuid : name is null || name == Path.GetFileName(_file.Path);
            }
        }

        return true;
    }

    private void Add(Run run)
    {
        // Most writers list each plane on its own; joining them keeps a long stack's description small.
        if (_runs is [.., Run last] && ReferenceEquals(last.Axes, run.Axes)
            && last.FirstPage + last.Count == run.FirstPage && last.FirstPlane + last.Count == run.FirstPlane)
        {
            _runs[^1] = last with { Count = last.Count + run.Count };
        }
        else if (run.Count > 0)
        {
            _runs.Add(run);
        }
    }

    private Run? Find(int page)
    {
        (int low, int high) = (0, _runs.Count);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = _runs[middle].FirstPage <= page ? (middle + 1, high) : (low, middle);
        }

        return low > 0 && page - _runs[low - 1].FirstPage < _runs[low - 1].Count ? _runs[low - 1] : null;
    }

    /// <summary>Consecutive pages that hold consecutive planes of one image.</summary>
    private sealed record Run(int FirstPage, double Count, long FirstPlane, StackAxes Axes, PixelScale? Calibration);
}
