using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Uncertainty;

/// <summary>
/// A first look for a texture: how the levels on either side of an edge wave around it. It takes the waves as independent, which
/// costs a twentieth of their score test.
/// </summary>
internal static unsafe class LevelWaves
{
    /// <summary>About the χ² that they would explain, beyond what white noise gives them.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double Explained(PatchProblem problem, in FieldFrame frame)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (Patch patch, Strip score, Strip weight, Strip open, Strip cover) = (problem.Patch, problem.Likelihood.Score, problem.Likelihood.Weight, problem.Model.Open, problem.Model.CoverOf(0));
        RadiusField field = new(frame.Outline, patch.Grid.Window);
        Place* places = Arena.Current.Rent<Place>(patch.Tiles), end = places + patch.Tiles;
        Floats outside = default, inside = default;
        for (int tile = 0; tile < patch.Tiles; tile++)
        {
            field.Map(patch.X[tile], patch.Y[tile], out Floats cos, out Floats sin);
            Floats scale = Floats.One / Vector.SquareRoot(Lanes.MulAdd(cos, cos, Lanes.MulAdd(sin, sin, new Floats(1e-6f))));
            Place* place = places + tile;
            (place->TurnCos, place->TurnSin) = (place->Cos, place->Sin) = (cos * scale, sin * scale);
            (place->Outside, place->Inside) = (score[tile] * open[tile], score[tile] * cover[tile]);
            (outside, inside) = (Lanes.MulAdd(weight[tile] * open[tile], open[tile], outside), Lanes.MulAdd(weight[tile] * cover[tile], cover[tile], inside));
        }

        Vector128<float> information = Lanes.Sums(outside, outside, inside, inside) / 2 + Vector128.Create(1e-20f), explained = default;
        for (int periods = 1; periods <= frame.Harmonics; periods++)
        {
            Floats outsideCos = default, outsideSin = default, insideCos = default, insideSin = default;
            for (Place* place = places; place < end; place++)
            {
                (Floats cos, Floats sin) = (place->Cos, place->Sin);
                (outsideCos, outsideSin) = (Lanes.MulAdd(place->Outside, cos, outsideCos), Lanes.MulAdd(place->Outside, sin, outsideSin));
                (insideCos, insideSin) = (Lanes.MulAdd(place->Inside, cos, insideCos), Lanes.MulAdd(place->Inside, sin, insideSin));
                (place->Cos, place->Sin) = (cos * place->TurnCos - sin * place->TurnSin, Lanes.MulAdd(cos, place->TurnSin, sin * place->TurnCos));
            }

            Vector128<float> pulls = Lanes.Sums(outsideCos, outsideSin, insideCos, insideSin);
            explained += pulls * pulls / information - Vector128<float>.One;
        }

        return Vector128.Sum(explained);
    }

    /// <summary>A tile's angle round the outline, its multiple so far, and its pull on each level.</summary>
    private struct Place
    {
        public Floats TurnCos, TurnSin, Cos, Sin, Outside, Inside;
    }
}
