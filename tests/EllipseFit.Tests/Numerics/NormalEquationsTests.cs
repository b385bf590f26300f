using EllipseFit.Numerics;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Numerics;

[Trait(Traits.Category, Traits.Vectors)]
public class NormalEquationsTests
{
    [Theory]
    [InlineData(2001)]
    [InlineData(9030)]
    public void A_sample_of_many_tiles_gives_the_matrix_roughly_and_the_gradient_exactly(int tiles)
    {
        const int Size = 5;
        using Arena.Scope scope = Arena.Current.Open();
        Random random = new(tiles);

        // Tiles repeat with the rows of a patch, and an even stride would see only some of them.
        Strip Draw(int period)
        {
            Strip strip = Arena.Current.RentStrip(tiles);
            for (int i = 0; i < strip.Values.Length; i++)
            {
                strip.Values[i] = random.NextSingle() * (1 + i / Lanes.Width % period);
            }

            return strip;
        }

        (Strip[] columns, Strip score, Strip weight) = ([.. Enumerable.Range(2, Size).Select(Draw)], Draw(1), Draw(7));
        (double[] information, double[] gradient, double[] sampled, double[] same) = (new double[Size * Size], new double[Size], new double[Size * Size], new double[Size]);
        NormalEquations.Accumulate(columns, score, weight, information, gradient);
        NormalEquations.Sample(columns, score, weight, sampled, same);
        Assert.All(information, (exact, i) => Expect.Close(exact, sampled[i], 0.2 * exact));
        Assert.All(gradient, (exact, i) => Expect.Close(exact, same[i], 1e-5 * exact));
    }
}
