using System.Runtime.InteropServices;
using EllipseFit.Tolerances;

namespace EllipseFit.Populations;

/// <summary>Gathers rows by group, decides which of them count, and sums each group up.</summary>
internal sealed class Census(string property, Weighting weighting)
{
    // A row inside one that is less than this many times as wide is part of that object, such as its core. Inside a wider one, such as
    // a dish, it is an object of its own.
    private const double CoreRatio = 4;

    private readonly Dictionary<string, List<Entry>> groups = [];
    private readonly List<string> order = [];
    private readonly Dictionary<(string?, int, int?), Dictionary<int, double>> frames = [];

    /// <summary>In the order of their first rows.</summary>
    public IReadOnlyList<string> Groups => order;

    /// <summary>1 for a length and 2 for an area; null for a column of the user's.</summary>
    public static int? LengthPowerOf(string property) => MeasuredColumn.Find(property)?.LengthPower;

    public void Add(string group, Specimen specimen)
    {
        ref Dictionary<int, double>? diameters = ref CollectionsMarshal.GetValueRefOrAddDefault(frames, specimen.Place, out _);
        if (specimen.Id is int id && diameters?.TryAdd(id, specimen.Diameter) != true)
        {
            // An id that comes again starts another frame, as among images that have no file.
            diameters = new() { [id] = specimen.Diameter };
        }

        ref List<Entry>? entries = ref CollectionsMarshal.GetValueRefOrAddDefault(groups, group, out bool exists);
        (entries ??= []).Add(new(specimen, diameters));
        if (!exists)
        {
            order.Add(group);
        }
    }

    /// <summary>Those of the group's rows that have a size. It can be summed up only if there is at most one.</summary>
    public string[] UnitsOf(string group) => [.. groups[group].Where(entry => entry.Specimen.HasSize).Select(entry => entry.Specimen.Unit).OfType<string>().Distinct()];

    /// <param name="isNamed">Whether the result shows its group.</param>
    public SizeDistribution Summarize(string group, bool isNamed, CancellationToken cancellation)
    {
        (List<Specimen> counted, LeftOut leftOut) = Select(groups[group]);
        WeightedSample sample = WeightedSample.Of([.. counted.Select(one => one.Value)], [.. counted.Select(WeightOf)]);
        double[]? values = sample.Count > 0 ? sample.Summarize() : null, errors = null;
        if (values is not null && sample.Count > 1)
        {
            values[1] /= Math.Sqrt(Math.Max(1 - 1 / sample.EffectiveCount, 1e-12));
            errors = ErrorsOf(counted, values, SamplingErrors.Of(sample, cancellation));
        }

        return new(sample, values, errors)
        {
            Group = isNamed ? group : null,
            Property = property,
            Weight = weighting.ToString(),
            Unit = LengthPowerOf(property) == 0 ? null : UnitsOf(group).FirstOrDefault() ?? groups[group][0].Specimen.Unit,
            LeftOut = leftOut,
        };
    }

    private (List<Specimen> Counted, LeftOut LeftOut) Select(List<Entry> entries)
    {
        (List<Specimen> counted, int unsized, int empty, int cores, int outside) = ([], 0, 0, 0, 0);
        foreach ((Specimen one, Dictionary<int, double>? diameters) in entries)
        {
            if (one.ParentId is int parent && diameters is not null && diameters.TryGetValue(parent, out double around) && around < CoreRatio * one.Diameter)
            {
                cores++;
            }
            else if (one.IsCenterOutside)
            {
                outside++;
            }
            else if (!one.HasSize)
            {
                unsized++;
            }
            else if (!double.IsFinite(one.Value * one.Value) || WeightOf(one) is not (> 1e-100 and < 1e100))
            {
                empty++;
            }
            else
            {
                counted.Add(one);
            }
        }

        return (counted, new(unsized, empty, cores, outside));
    }

    private double WeightOf(Specimen one) => weighting == Weighting.Number ? 1 : one.Diameter > 0 ? Math.Pow(one.Diameter, (int)weighting) : 0;

    private double[] ErrorsOf(List<Specimen> counted, double[] values, double[] sampling)
    {
        // Each row's own error is already in the scatter. It is a floor for values that happen to agree, or were rounded.
        double floor = Math.Sqrt(counted.Sum(one => Math.Pow(WeightOf(one) * one.Error, 2))) / counted.Sum(WeightOf);

        // The rows of one track are one object. Where there is only one, the distribution is of its states.
        double[] lengths = [.. counted.Where(one => one.TrackId is not null).GroupBy(one => one.TrackId).Select(track => (double)track.Count())];
        double repeats = lengths.Length > 1 ? Math.Sqrt(lengths.Sum(length => length * length) / lengths.Sum()) : 1;

        // The pixel size's error moves all rows together. The tightest of one file's bounds holds for all its rows.
        double scaleError = counted.GroupBy(one => (one.Place.Source, one.IsScaleErrorBound))
            .Sum(file => file.Key.IsScaleErrorBound ? file.Count() * file.Min(one => one.ScaleError) : file.Sum(one => one.ScaleError)) / counted.Count;
        double shared = scaleError * (LengthPowerOf(property) ?? 0);
        return [.. values.Zip(sampling, (value, error) => double.Hypot(Math.Max(repeats * error, floor), shared * value))];
    }

    /// <param name="Diameters">Of the rows of its frame, by their ids.</param>
    private readonly record struct Entry(Specimen Specimen, Dictionary<int, double>? Diameters);
}
