using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Optics;

/// <summary>
/// Some fields with their weights, in linear grey values, and the plain form of the model that they are part of:
/// gain·(background·open + Σ foreground·cover − black) + black + stray.
/// </summary>
internal sealed record FieldValues(FieldFrame Frame, double Black, (Field Field, double[] Weights)[] Fields)
{
    public static FieldValues None { get; } = new(default, 0, []);

    /// <summary>A level as the lighting shows it at a point.</summary>
    public double Lit(double level, double x, double y) => level + Sum(FieldRole.Gain, x, y) * (level - Black) + Sum(FieldRole.Stray, x, y);

    public double Unlit(double level, double x, double y) => Black + (level - Black - Sum(FieldRole.Stray, x, y)) / (1 + Sum(FieldRole.Gain, x, y));

    /// <summary>The light of a region, row by row. The levels are those before the lighting.</summary>
    public double[] Render(PixelRegion region, double background, IReadOnlyList<(double[] Cover, double Foreground)> objects)
    {
        double[] light = new double[region.Count];
        double[][] sums = [.. Enum.GetValues<FieldRole>().Select(_ => new double[region.Width])];
        for (int row = 0; row < region.Height; row++)
        {
            SumRow(new(region.X, region.Y + row, region.Width, 1), sums);
            for (int x = 0, pixel = row * region.Width; x < region.Width; x++, pixel++)
            {
                double ground = background + sums[(int)FieldRole.Outside][x], unlit = ground;
                for (int i = 0; i < objects.Count; i++)
                {
                    unlit += objects[i].Cover[pixel] * (objects[i].Foreground + sums[(int)FieldRole.Inside][x] - ground);
                }

                light[pixel] = unlit + sums[(int)FieldRole.Gain][x] * (unlit - Black) + sums[(int)FieldRole.Stray][x];
            }
        }

        return light;
    }

    private double Sum(FieldRole role, double x, double y)
    {
        double sum = 0;
        foreach ((Field field, double[] weights) in Fields)
        {
            for (int i = 0; i < weights.Length; i++)
            {
                sum += field.RoleOf(i) == role ? weights[i] * field.At(i, Frame, x, y) : 0;
            }
        }

        return sum;
    }

    private void SumRow(PixelRegion row, double[][] sums)
    {
        Array.ForEach(sums, Array.Clear);
        foreach ((Field field, double[] weights) in Fields)
        {
            using Arena.Scope scope = Arena.Current.Open();
            Strip[] strips = [.. Enumerable.Range(0, weights.Length + 2).Select(_ => Arena.Current.RentStrip(row.Width / Lanes.Width + 1))];
            for (int tile = 0; tile < strips[0].Count; tile++)
            {
                (strips[0][tile], strips[1][tile]) = (Lanes.Index + new Floats(tile * Lanes.Width), Floats.Zero);
            }

            field.Fill(Frame, row, strips[0], strips[1], strips.AsSpan(2));
            for (int i = 0; i < weights.Length; i++)
            {
                for (int x = 0; x < row.Width; x++)
                {
                    sums[(int)field.RoleOf(i)][x] += weights[i] * strips[2 + i].Values[x];
                }
            }
        }
    }
}
