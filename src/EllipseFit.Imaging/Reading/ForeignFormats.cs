using System.Text;

namespace EllipseFit.Imaging.Reading;

/// <summary>Names the formats that are not read, and says how to convert them.</summary>
internal static class ForeignFormats
{
    public const string RawHint = "Develop it into a linear 16-bit TIFF, for example with 'dcraw -4 -T'";

    private const string PictureHint = "Convert it to PNG or TIFF, for example with ImageMagick";
    private const string MicroscopeHint = "Convert it to OME-TIFF with Fiji or Bio-Formats' bfconvert";
    private const string ArrayHint = "Save its image as a TIFF, for example with Python's tifffile";
    private const string ArchiveHint = "Unpack it first";

    // Each character of a signature stands for one byte. The first match counts.
    private static readonly (int Offset, string Signature, string Name, string Hint)[] Known =
    [
        (4, "ftypavi", "an AVIF image", PictureHint),
        (4, "ftyphe", "a HEIC image", PictureHint),
        (4, "ftypmif1", "a HEIC or AVIF image", PictureHint),
        (4, "ftypcrx", "a Canon camera raw file", RawHint),
        (0, "LUCAM-RECORDER", "a SER video", "Save its frames as TIFF or FITS, for example with Siril"),
        (0, "\u00da\u00ce\u00be\n", "a Nikon ND2 file", MicroscopeHint),
        (4, "jP  ", "a JPEG 2000 image (or an early Nikon ND2 file)", PictureHint),
        (0, "\u00ffO\u00ffQ", "a JPEG 2000 image", PictureHint),
        (4, "JXL ", "a JPEG XL image", PictureHint),
        (0, "\u00ff\n", "a JPEG XL image", PictureHint),
        (0, "II\u00bc", "a JPEG XR image", PictureHint),
        (0, "8BPS", "a Photoshop document", PictureHint),
        (0, "v/1\u0001", "an OpenEXR image", PictureHint),
        (0, "#?RADIANCE", "a Radiance HDR image", PictureHint),
        (0, "qoif", "a QOI image", PictureHint),
        (0, "P7\n", "a PAM image", PictureHint),
        (0, "PF\n", "a PFM image", PictureHint),
        (0, "Pf\n", "a PFM image", PictureHint),
        (0, "ZISRAW", "a Zeiss CZI file", MicroscopeHint),
        (0, "p\0\0\0", "a Leica LIF file", MicroscopeHint),
        (0, "OLYMPUSRAW", "an Olympus OIR file", MicroscopeHint),
        (0, "\u00d0\u00cf\u0011\u00e0", "a compound document, such as Olympus OIB or Zeiss ZVI", MicroscopeHint),
        (128, "DICM", "a DICOM file", "Convert it to TIFF with Fiji, or with DCMTK's dcm2pnm"),
        (0, "MATLAB ", "a MATLAB file", ArrayHint),
        (0, "NRRD", "an NRRD file", MicroscopeHint),
        (344, "n+1\0", "a NIfTI file", MicroscopeHint),
        (0, "FUJIFILMCCD", "a Fujifilm camera raw file", RawHint),
        (0, "IIRO", "an Olympus camera raw file", RawHint),
        (0, "IIRS", "an Olympus camera raw file", RawHint),
        (0, "IIU\0", "a Panasonic camera raw file", RawHint),
        (6, "HEAPCCDR", "a Canon camera raw file", RawHint),
        (0, "\u001f\u008b", "a gzip archive", ArchiveHint),
        (0, "PK\u0003\u0004", "a ZIP archive", ArchiveHint),
        (0, "BZh", "a bzip2 archive", ArchiveHint),
        (0, "\u00fd7zXZ", "an xz archive", ArchiveHint),
        (0, "7z\u00bc\u00af", "a 7-Zip archive", ArchiveHint),
        (0, "(\u00b5/\u00fd", "a Zstandard archive", ArchiveHint),
        (257, "ustar", "a tar archive", ArchiveHint),
        (0, "%PDF", "a PDF document", "Extract its images, for example with 'pdfimages -png'"),
        (0, "%!PS", "a PostScript document", PictureHint),
        (0, "version https://git-lfs", "a Git LFS pointer and not the image itself", "Fetch the image with 'git lfs pull'"),
        (0, "\0\u0005\u0016\u0007", "a macOS resource file and not the image itself", "Use the file whose name lacks the leading '._'"),
    ];

    public static string Explain(ReadOnlySpan<byte> head)
    {
        string text = Encoding.Latin1.GetString(head);
        foreach ((int offset, string signature, string name, string hint) in Known)
        {
            if (offset < text.Length && text.AsSpan(offset).StartsWith(signature, StringComparison.Ordinal))
            {
                return Refusal(name, hint);
            }
        }

        if (text.Contains("<svg", StringComparison.Ordinal))
        {
            return Refusal("an SVG drawing", PictureHint);
        }

        string kind = text.Contains("<html", StringComparison.OrdinalIgnoreCase) ? "it is a web page, "
            : text.All(letter => letter >= ' ' || char.IsWhiteSpace(letter)) ? "it is text, "
            : "it is ";
        return $"{kind}not an image in a supported format (TIFF, PNG, JPEG, BMP, GIF, WebP, PGM/PPM, FITS, NPY, HDF5, DM3, DM4, MRC or video). If it holds an image, convert it to TIFF";
    }

    public static string Refusal(string name, string hint) => $"it is {name}, which is not supported. {hint}";
}
