namespace EllipseFit.Imaging.Plots;

/// <summary>A finished drawing.</summary>
internal interface IPicture
{
    void Save(Stream stream);
}
