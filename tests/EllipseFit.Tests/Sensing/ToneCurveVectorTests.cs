using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using Floats = System.Numerics.Vector<float>;

namespace EllipseFit.Tests.Sensing;

[Trait(Traits.Category, Traits.Vectors)]
public class ToneCurveVectorTests
{
    [Theory]
    [InlineData("sRGB")]
    [InlineData("2.2")]
    [InlineData("0.45")]
    public void A_curve_on_vectors_is_the_plain_one_and_keeps_what_is_left_out(string name)
    {
        ToneCurve curve = ToneCurve.From(name);
        Assert.All(Enumerable.Range(-20, 400).Select(step => step / 255f), stored => Expect.Close(curve.ToLight((double)stored), curve.ToLight(new Floats(stored))[0], 2e-6));
        Assert.All([float.NaN, float.PositiveInfinity], stored => Assert.True(float.IsNaN(curve.ToLight(new Floats(stored))[0])));
    }
}
