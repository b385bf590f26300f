using System.Numerics;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tracking;

/// <summary>Finds how far a whole field has moved between two snapshots, before any of its points are linked.</summary>
internal static class FieldShift
{
    /// <summary>With fewer objects, the field's movement cannot be told from their own.</summary>
    public const int LeastPoints = 3;

    // In spacings: where the points miss their nearest successors by more, the stage may have jumped.
    private const double PoorMatch = 0.3;

    // A jump is looked for among this many points around each, which reach about ten spacings.
    private const int Voters = 48, Choices = 72;

    /// <summary>Gives each snapshot its <see cref="Snapshot.Shift"/>.</summary>
    public static void Align(Snapshot[] film, CancellationToken cancellation)
    {
        Complex velocity = default;
        for (int i = 1, known = 0; i < film.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (film[i].Points.Length < LeastPoints)
            {
                continue;
            }

            if (film[known].Points.Length >= LeastPoints)
            {
                long steps = film[i].Step - film[known].Step;
                film[i].Shift = Between(film[known], film[i], velocity * steps);
                velocity = film[i].Shift / steps;
            }

            known = i;
        }
    }

    /// <summary>How far each sampled point of the emptier snapshot lies from the nearest in the other, once a shift is taken out.</summary>
    public static Complex[] Misses(Snapshot from, Snapshot to, Complex shift) => from.Points.Length <= to.Points.Length
        ? Array.ConvertAll(from.Sample, point => to.Nearest(point.Place + shift) - shift - point.Place)
        : Array.ConvertAll(to.Sample, point => point.Place - shift - from.Nearest(point.Place - shift));

    /// <summary>On each axis.</summary>
    public static Complex Median(Complex[] moves) =>
        new(ArrayStatistics.MedianInplace(Array.ConvertAll(moves, move => move.Real)), ArrayStatistics.MedianInplace(Array.ConvertAll(moves, move => move.Imaginary)));

    private static Complex Between(Snapshot from, Snapshot to, Complex expected)
    {
        // A lattice matches itself in many places, so a farther shift must be clearly better.
        double spacing = Math.Min(from.Spacing, to.Spacing);
        (Complex Shift, double Miss) best = Settle(from, to, 0);
        if ((expected - best.Shift).Magnitude > best.Miss && Settle(from, to, expected) is var steady && steady.Miss < 0.8 * best.Miss)
        {
            best = steady;
        }

        // Among few points, some shift matches a good part of them by chance.
        double clear = 0.7 * (1 - 2.5 / Math.Min(from.Points.Length, to.Points.Length));
        return spacing > 0 && best.Miss > PoorMatch * spacing && Settle(from, to, Vote(from, to, spacing / 2)) is var jump && jump.Miss < clear * best.Miss ? jump.Shift : best.Shift;
    }

    private static (Complex Shift, double Miss) Settle(Snapshot from, Snapshot to, Complex shift)
    {
        const int MostRounds = 8;
        for (int round = 1; ; round++)
        {
            Complex[] misses = Misses(from, to, shift);
            Complex middle = Median(misses);
            double left = ArrayStatistics.MedianInplace(Array.ConvertAll(misses, miss => (miss - middle).Magnitude));
            shift += middle;
            if (round == MostRounds || middle.Magnitude <= 0.15 * left)
            {
                return (shift, left);
            }
        }
    }

    /// <summary>The commonest displacement between any two points, in bins two cells wide; the shortest of equals.</summary>
    private static Complex Vote(Snapshot from, Snapshot to, double cell)
    {
        Dictionary<(int, int), (int Count, Complex Sum)> bins = [];
        Span<int> near = stackalloc int[Choices];
        int voters = Math.Min(Voters, from.Points.Length);
        for (int voter = 0; voter < voters; voter++)
        {
            Complex place = from.Points[(long)voter * from.Points.Length / voters].Place;
            foreach (int other in to.Near(place, double.PositiveInfinity, near))
            {
                Complex move = to.Points[other].Place - place;
                for (int corner = 0; corner < 4; corner++)
                {
                    (int, int) key = ((int)Math.Floor(move.Real / cell) + corner % 2, (int)Math.Floor(move.Imaginary / cell) + corner / 2);
                    (int count, Complex sum) = bins.GetValueOrDefault(key);
                    bins[key] = (count + 1, sum + move);
                }
            }
        }

        (int votes, Complex total) = bins.Values.MaxBy(bin => (bin.Count, -bin.Sum.Magnitude));
        return total / votes;
    }
}
