using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>The lighting and the texture at a patch's pixels.</summary>
internal sealed class PatchFields(Arena arena, Patch patch, FitParameters parameters)
{
    private const int Roles = 4;

    // For each role, the sum of its free fields; empty while there is none.
    private readonly Strip[] sums = new Strip[Roles], levers = new Strip[Roles];
    private ArenaArray<Strip> strips = new(arena);
    private bool isEven = true;

    // A bit for each role whose lever is up to date, and the black level that they hold for.
    private int knownLevers;
    private double leverBlack;

    public bool HasGain => sums[(int)FieldRole.Gain].Count > 0;

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(ReadOnlySpan<double> values)
    {
        knownLevers = 0;
        foreach (Strip sum in sums)
        {
            sum.Values.Clear();
        }

        foreach (FieldBlock block in parameters.Fields)
        {
            for (int i = 0, count = parameters.IsFree(block.First) ? block.Size : 0; i < count; i++)
            {
                ref Strip sum = ref sums[(int)block.Field.RoleOf(i)];
                if (sum.Count == 0)
                {
                    (sum = arena.RentStrip(patch.Tiles)).Values.Clear();
                    isEven = false;
                }

                (Strip function, Floats weight, Strip total) = (FunctionOf(block, i), Lanes.All(values[block.First + i]), sum);
                for (int tile = 0; tile < function.Count; tile++)
                {
                    total[tile] = Lanes.MulAdd(function[tile], weight, total[tile]);
                }
            }
        }
    }

    /// <summary>The background as the pixels show it.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Light(double background, Strip result)
    {
        if (isEven)
        {
            result.Values.Fill((float)background);
            return;
        }

        (Floats level, Floats black) = (Lanes.All(background), Lanes.All(parameters.Black));
        (Strip gain, Strip stray, Strip outside) = (sums[(int)FieldRole.Gain], sums[(int)FieldRole.Stray], sums[(int)FieldRole.Outside]);
        for (int tile = 0; tile < result.Count; tile++)
        {
            Floats unlit = level + At(outside, tile);
            result[tile] = Lanes.MulAdd(unlit - black, At(gain, tile), unlit + At(stray, tile));
        }
    }

    /// <summary>An object's contrast as the pixels show it.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Contrast(double contrast, Strip result)
    {
        if (isEven)
        {
            result.Values.Fill((float)contrast);
            return;
        }

        (Floats level, Strip gain, Strip inside, Strip outside) = (Lanes.All(contrast), sums[(int)FieldRole.Gain], sums[(int)FieldRole.Inside], sums[(int)FieldRole.Outside]);
        for (int tile = 0; tile < result.Count; tile++)
        {
            result[tile] = (level + At(inside, tile) - At(outside, tile)) * (Floats.One + At(gain, tile));
        }
    }

    /// <summary>Some shares of the light under the gain.</summary>
    [MethodImpl(Lanes.Hot)]
    public Strip Multiply(Strip shares, Strip result)
    {
        Strip gain = sums[(int)FieldRole.Gain];
        for (int tile = 0; tile < result.Count; tile++)
        {
            result[tile] = Lanes.MulAdd(shares[tile], gain[tile], shares[tile]);
        }

        return result;
    }

    /// <summary>The derivative of the mean by a field's weight, as two factors. The neighbours bring their own lighting.</summary>
    public (Strip Function, Strip Lever) FactorsOf(int index, Strip mean, Strip open, Strip neighborCover, Strip neighborLight)
    {
        FieldBlock block = parameters.FieldAt(index);
        return (FunctionOf(block, index - block.First), LeverOf(block.Field.RoleOf(index - block.First), mean, open, neighborCover, neighborLight));
    }

    /// <summary>The derivative of the mean by the sum of a role's fields.</summary>
    [MethodImpl(Lanes.Hot)]
    private Strip LeverOf(FieldRole role, Strip mean, Strip open, Strip neighborCover, Strip neighborLight)
    {
        knownLevers = leverBlack == parameters.Black ? knownLevers : 0;
        if ((knownLevers >> (int)role & 1) != 0)
        {
            return levers[(int)role];
        }

        Strip lever = levers[(int)role] = levers[(int)role].Count > 0 ? levers[(int)role] : arena.RentStrip(patch.Tiles);
        (Strip gains, Strip stray, Floats black) = (sums[(int)FieldRole.Gain], sums[(int)FieldRole.Stray], Lanes.All(parameters.Black));
        for (int tile = 0; tile < lever.Count; tile++)
        {
            (Floats own, Floats gain) = (Floats.One - neighborCover[tile], Floats.One + At(gains, tile));
            lever[tile] = role switch
            {
                FieldRole.Gain => (mean[tile] - neighborLight[tile] - (black + At(stray, tile)) * own) / Lanes.Max(gain, new Floats(0.01f)),
                FieldRole.Stray => own,
                FieldRole.Outside => gain * open[tile],
                _ => gain * (own - open[tile]),
            };
        }

        (knownLevers, leverBlack) = (knownLevers | 1 << (int)role, parameters.Black);
        return lever;
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats At(Strip sum, int tile) => sum.Count > 0 ? sum[tile] : Floats.Zero;

    private Strip FunctionOf(FieldBlock block, int index)
    {
        int first = block.First - parameters.Layout.Count;
        Span<Strip> functions = strips.Take(first + block.Size);
        if (functions[first].Count == 0)
        {
            for (int i = 0; i < block.Size; i++)
            {
                functions[first + i] = i % block.Field.Repeats == 0 ? arena.RentStrip(patch.Tiles) : functions[first + i - 1];
            }

            block.Field.Fill(parameters.Frame, patch.Grid.Window, patch.X, patch.Y, functions[first..]);
        }

        return functions[first + index];
    }
}
