using CsCheck;
using EllipseFit.Calibration;
using EllipseFit.Imaging.Lenses;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Calibration;

public class LensFileTests
{
    private const string Matrix = "camera_matrix: [500, 0, 320, 0, 501, 240, 0, 0, 1]\n", Ours = "\"FocalLengthX\": 500, \"FocalLengthY\": 501, \"PrincipalPointX\": 320, \"PrincipalPointY\": 240";

    [Fact]
    public void Every_format_gives_back_the_same_numbers() => Gen.Select(Gen.Int, Properties.OneOf(LensModel.Brown, LensModel.Fisheye)).Always((seed, model) =>
    {
        LensCalibration lens = new(new(model, SimulatedLens.Draw(new Random(seed), model).Terms), 800, 600);
        Assert.All([LensJson.ToText(lens), OpenCvLens.ToOpenCv(lens), OpenCvLens.ToRos(lens, "a: \"b\"\n")], text =>
        {
            LensCalibration read = Read(text);
            Assert.Equal(lens.Projection.Terms.ToArray(), read.Projection.Terms.ToArray());
            Assert.True(read is { Width: 800, Height: 600, K1Error: null } && read.Model == model);
        });
    });

    [Fact]
    public void Our_own_format_keeps_the_covariance_and_the_plane()
    {
        SimulatedLens truth = SimulatedLens.Draw(new(1), LensModel.Brown);
        BoardView[] views = truth.Views(new(1), 6);
        LensCalibration lens = new LensCalibrator(truth.Setup with { Unit = "mm" }, default).Measure([.. views[1..], views[0] with { IsPlane = true }]);
        LensCalibration read = Read(LensJson.ToText(lens));
        Assert.Equal(lens.Covariance, read.Covariance);
        Expect.Close(lens.Plane!.Value.ToCamera(3, 4).ToArray(), read.Plane!.Value.ToCamera(3, 4).ToArray(), 1e-12);
        Assert.All(typeof(LensCalibration).GetProperties(), column => Assert.Equal(column.GetValue(lens), column.GetValue(read)));
    }

    [Theory]
    [InlineData("%YAML:1.0\r\ncalibration_time: \"Mon 1\"\r\ncameraMatrix: !!opencv-matrix\r\n   rows: 3\r\n   cols: 3\r\n   dt: d\r\n   data: [ 5.0e+02, 0., 320., 0.,\r\n       501., 240., 0., 0., 1. ]\r\ndistCoeffs: [ -.2, 0., 1e-3, 0., 0. ]")]
    [InlineData("# From NumPy\nmtx:\n- - 500\n  - 0\n  - 320\n- [0, 501, 240]\n- [0, 0, 1]\ndist:\n- [-0.2, 0, 0.001, 0, 0, 0, 0, 0]")]
    [InlineData("header:\n  seq: 4\nheight: 480\nwidth: 640\ndistortion_model: \"plumb_bob\"\nD: [-0.2, 0, 0.001, 0]\nK: [500, 0, 320, 0, 501, 240, 0, 0, 1]\n---\n")]
    [InlineData("{ \"camera_matrix\": { \"type_id\": \"opencv-matrix\", \"rows\": 3, \"cols\": 3, \"data\": [500, 0, 320, 0, 501, 240, 0, 0, 1] }, \"dist_coeffs\": [[-0.2, 0, 0.001, 0, 0]] }")]
    [InlineData("<?xml version=\"1.0\"?>\n<opencv_storage><image_size>640 480</image_size><camera_matrix type_id=\"opencv-matrix\"><rows>3</rows><cols>3</cols><data>\n500. 0. 320. 0. 501. 240. 0. 0. 1.</data></camera_matrix><D><_>-0.2</_><_>0</_><_>1e-3</_><_>0</_><_>0</_></D></opencv_storage>")]
    [InlineData("// Typed\n[{ " + Ours + ", \"k1\": \"-0,2\", \"P1\": 0.001, \"K4\": null, \"Serial\": 17, }]")]
    public void A_lens_is_read_as_people_save_it(string text) => Assert.Equal([500, 501, 320, 240, -0.2, 0, 0, 0, 0.001, 0], Read(text).Projection.Terms.ToArray());

    [Theory]
    [InlineData(" ", "empty")]
    [InlineData("just words", "one lens")]
    [InlineData("a: [1, 2", "not valid YAML")]
    [InlineData("{ \"a\": ", "not valid JSON at line 1")]
    [InlineData("<a><b></a>", "not valid XML")]
    [InlineData("a: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]", "too deeply")]
    [InlineData(Matrix, "no distortion_coefficients")]
    [InlineData(Matrix + Matrix, "twice")]
    [InlineData(Matrix + "D: [0, 0, 0, 0, 0, 0, 0.1, 0]", "not 0: k5")]
    [InlineData(Matrix + "D: [0, 0, 0, 0, 0, 0]", "has 6 distortion")]
    [InlineData(Matrix + "D: [0.1, 0, 0, 0]", "may be a fisheye's")]
    [InlineData(Matrix + "D: [0.1, 0, 0, 0, 0]\ndistortion_model: equidistant", "Fisheye lens has 4")]
    [InlineData(Matrix + "D: [0.1, 0, 0, 0]\ndistortion_model: plumb_bob\nfisheye_model: 1", "contradict")]
    [InlineData(Matrix + "D: [0.1]\ndistortion_model: fov", "'fov'")]
    [InlineData(Matrix + "D: { rows: 1, cols: 5, data: [0, 0, 0, 0] }", "declares 1 by 5 numbers, and has 4")]
    [InlineData(Matrix + "D: [0, .nan, 0, 0, 0]", "not a number")]
    [InlineData(Matrix + "D: [0, 0, 0, 0, 0]\nimage_width: 640", "width and height")]
    [InlineData("K: [500, 0.3, 320, 0, 501, 240, 0, 0, 1]", "skew")]
    [InlineData("K: [500, 0, 0, 0, 501, 0, 320, 240, 1]", "transposed")]
    [InlineData("K: [500, 0, 320, 0, 501, 240]", "has 6 numbers")]
    [InlineData("{ \"Version\": 2, " + Ours + " }", "newer EllipseFit")]
    [InlineData("{ \"Version\": 2 }", "newer EllipseFit")]
    [InlineData("{ \"K4\": 0.1, " + Ours + " }", "no such term")]
    [InlineData("{ \"K5\": 0.1, " + Ours + " }", "'K5' is not 0")]
    [InlineData("{ \"Version\": 1, \"K1\": 0.1, " + Ours + " }", "no value for K2")]
    [InlineData("{ \"Covariance\": [[1, 0], [0, 1]], " + Ours + " }", "needs 100")]
    public void A_lens_that_would_be_misread_is_refused(string text, string cause) => Assert.Contains(cause, Assert.Throws<FormatException>(() => Read(text)).Message);

    private static LensCalibration Read(string text) => LensFile.Read(Document.Parse(text));
}
