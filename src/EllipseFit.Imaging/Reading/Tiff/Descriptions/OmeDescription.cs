using System.Globalization;
using System.Xml;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading.Facts;

namespace EllipseFit.Imaging.Reading.Tiff.Descriptions;

/// <summary>Which plane of which image each page of an OME-TIFF holds, and that image's pixel size.</summary>
internal sealed class OmeDescription
{
    private const string DefaultUnit = "um";

    private readonly InputFile _file;
    private readonly List<Run> _runs = [];
    private string? _uuid;
    private string? _companion;

    private OmeDescription(InputFile file) => _file = file;

    /// <summary>True where no plane is known to be in this file.</summary>
    public bool IsEmpty => _runs.Count == 0;

    /// <summary>Why the channels cannot be told apart, although the description is sound.</summary>
    public string? Loss { get; private set; }

    public double PlaneCount => _runs.Sum(run => run.Count);

    public static OmeDescription Parse(InputFile file, string text)
    {
        OmeDescription description = new(file);
        description.Read(text);
        string? uuid = description._uuid;
        if (description is { IsEmpty: true, _companion: string name })
        {
            string? companion = OmeCompanion.Read(file, name);
            description.Loss = companion is null ? $"its OME metadata is in '{name}', which is not beside it" : null;
            description.Read(companion ?? "<OME/>");
        }

        description.KeepOwnPlanes(uuid);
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

    private void Read(string text)
    {
        try
        {
            // No document type and no resolver, so the text can neither expand without bound nor name other files.
            XmlReaderSettings settings = new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CheckCharacters = false };
            using XmlReader xml = XmlReader.Create(new StringReader(text[text.IndexOf('<')..(text.LastIndexOf('>') + 1)]), settings);
            ReadImages(xml);
        }
        catch (Exception error) when (error is XmlException or FormatException or OverflowException or ArgumentException)
        {
            throw _file.Corrupt($"its OME description cannot be read. {error.Message}", error);
        }
    }

    private void ReadImages(XmlReader xml)
    {
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "OME" })
            {
                _uuid = xml.GetAttribute("UUID");
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "BinaryOnly" })
            {
                _companion = xml.GetAttribute("MetadataFile");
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
                Add(new Run(page ?? 0, count, plane, axes, calibration, ReadOwner(xml)));
            }
        }

        if (!hasPlanes)
        {
            Add(new Run(IsEmpty ? 0 : (int)Math.Min(int.MaxValue, _runs[^1].FirstPage + _runs[^1].Count), axes.PlaneCount, 0, axes, calibration));
        }
    }

    private static Owner? ReadOwner(XmlReader xml)
    {
        using XmlReader data = xml.ReadSubtree();
        while (data.Read())
        {
            if (data is { NodeType: XmlNodeType.Element, LocalName: "UUID" })
            {
                return new(data.GetAttribute("FileName"), data.ReadElementContentAsString().Trim());
            }
        }

        return null;
    }

    /// <summary>A data set may span files, each of which describes all of it. Where it has only one, that is this file by any name.</summary>
    private void KeepOwnPlanes(string? uuid)
    {
        Owner[] owners = [.. _runs.Select(run => run.Owner).OfType<Owner>().Distinct()];
        Owner[] own = owners.Where(owner => owner.Uuid == uuid).ToArray() is [_, ..] identified ? identified
            : owners.Where(owner => owner.FileName is null || owner.FileName == Path.GetFileName(_file.Path)).ToArray() is [_, ..] named && uuid is null ? named
            : owners.DistinctBy(owner => owner.FileName).Count() == 1 && _runs.All(run => run.Owner is not null) ? owners
            : [];
        bool hasChannels = _runs.Any(run => run.Axes.Channels > 1);
        _runs.RemoveAll(run => run.Owner is not null && !own.Contains(run.Owner));
        Loss ??= IsEmpty && hasChannels ? "its OME metadata describes several files, and none has its name" : null;
    }

    private void Add(Run run)
    {
        // Most writers list each plane on its own; joining them keeps a long stack's description small.
        if (_runs is [.., Run last] && ReferenceEquals(last.Axes, run.Axes) && last.Owner == run.Owner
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
    private sealed record Run(int FirstPage, double Count, long FirstPlane, StackAxes Axes, PixelScale? Calibration, Owner? Owner = null);

    /// <summary>The file that holds some planes.</summary>
    private sealed record Owner(string? FileName, string Uuid);
}
