using CsCheck;
using EllipseFit.Numerics;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Numerics;

[Trait(Traits.Category, Traits.Vectors)]
public class NormalEquationsTests
{
    [Fact]
    public void The_sums_are_those_of_a_plain_loop_for_any_size() => Gen.Select(Gen.Int[1, 14], Gen.Int[1, 300], Gen.Double[0, 1]).Always(
        given =>
        {
            (int size, int tiles, int known) = (given.Item1, given.Item2, (int)(given.Item3 * given.Item1));
            using Arena.Scope scope = Arena.Current.Open();
            Random random = new(tiles);
            Strip[] strips = [.. Enumerable.Range(0, size + 2).Select(_ => Arena.Current.RentStrip(tiles))];
            float[][] values = Array.ConvertAll(strips, strip => Enumerable.Range(0, strip.Values.Length).Select(i => strip.Values[i] = random.NextSingle()).ToArray());
            double Sum(Func<int, double> term) => Enumerable.Range(0, values[0].Length).Sum(term);
            double[] expected = [.. Enumerable.Range(0, size * size).Select(k => Sum(i => values[k / size][i] * values[k % size][i] * values[size + 1][i]))];
            (double[] information, double[] gradient) = ([.. expected.Select((value, k) => k / size < known && k % size <= k / size ? value : double.NaN)], new double[size]);
            NormalEquations.Accumulate(strips.AsSpan(0, size), strips[size], strips[size + 1], information, gradient, known);
            Expect.Close(expected, information, 1e-5 * tiles);
            Expect.Close([.. values[..size].Select(column => Sum(i => column[i] * values[size][i]))], gradient, 1e-5 * tiles);
        },
        30);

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
        Strip[] levers = [.. columns.Select((_, i) => i % 2 == 0 ? Draw(3) : default)];
        Strip[] products = [.. columns.Zip(levers, (column, lever) => lever.Count == 0 ? column : Arena.Current.RentStrip(tiles).SetToProduct(column, lever))];
        NormalEquations.Accumulate(products, score, weight, information, gradient);
        NormalEquations.Sample(columns, levers, score, weight, sampled, same);
        Assert.All(information, (exact, i) => Expect.Close(exact, sampled[i], 0.2 * exact));
        Assert.All(gradient, (exact, i) => Expect.Close(exact, same[i], 1e-5 * exact));
    }
}
