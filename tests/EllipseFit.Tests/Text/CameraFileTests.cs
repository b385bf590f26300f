using System.Text;
using EllipseFit.Imaging.Text;
using EllipseFit.Imaging.Writing;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Text;

public sealed class CameraFileTests : IDisposable
{
    private readonly string path = Path.GetTempFileName();

    public void Dispose() => File.Delete(path);

    [Fact]
    public void Reads_every_field_that_we_write()
    {
        Camera camera = new()
        {
            Gain = 1.234,
            Offset = -3,
            ReadNoise = 1.6,
            Step = 16,
            Saturation = 65520,
            Gamma = 1,
            PixelSize = 0.1,
            PixelSizeError = 1e-4,
            Unit = "um",
            GainError = 0.01,
            OffsetError = 0.02,
            ReadNoiseError = 0.03,
        };
        Assert.Equal(camera, CameraFile.Parse(CameraJson.ToText(camera)));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Reads_a_file_as_people_edit_and_save_it(string name, bool hasMark)
    {
        const string Json = "{ // from the data sheet\r\n \" gain \": \"0,46\", \"READ_NOISE\": 1.6, \"Offset\": \"\", \"Step\": null,"
            + " \"gamma\": \" srgb\", \"PixelSize\": 2, \"unit\": \"\u00b5m\", }";
        Encoding encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(path, [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Json)]);
        Assert.Equal(new Camera { Gain = 0.46, ReadNoise = 1.6, Gamma = "sRGB", PixelSize = 2, Unit = "um" }, CameraFile.Read(path));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("{ \"Gian\": 1 }", "no field 'Gian'")]
    [InlineData("{ \"Gain\": 1, \"gain\": 2 }", "twice")]
    [InlineData("{ \"Saturation\": \"4,095\" }", "Saturation: '4,095' is ambiguous")]
    [InlineData("{\n\"Gain\": 0,46 }", "line 2")]
    [InlineData("{ \"Gain\": -1 }", "above 0")]
    [InlineData("{ \"Gain\": [1] }", "not a number")]
    [InlineData("{ \"Version\": 2, \"Cooling\": 1 }", "version 2")]
    [InlineData("[1, 2]", "one JSON object")]
    public void Names_the_file_and_the_cause(string json, string cause)
    {
        File.WriteAllText(path, json);
        string message = Assert.Throws<FormatException>(() => CameraFile.Read(path)).Message;
        Assert.Contains(path, message);
        Assert.Contains(cause, message);
    }
}
