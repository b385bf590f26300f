using EllipseFit.Baselines;
using EllipseFit.Experiments;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Text;
using EllipseFit.Published;

namespace EllipseFit.Imaging.Plots;

/// <summary>Gathers the rows of comparisons and experiments, live or saved, by experiment and condition.</summary>
internal sealed class TrialCollector(FrameSource frames, CancellationToken cancellation)
{
    private const string NoExperiment = "Comparison";

    private readonly List<Entry> entries = [];

    public void Add(ComparisonRow row) => entries.Add(row is ExperimentRow trial
        ? new(trial.Experiment, trial.Condition, trial.Snr, trial.Trial, row.Comparison, () => trial.Setting)
        : new(NoExperiment, "", null, 0, row.Comparison, () => null));

    /// <summary>Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public void Add(Row row)
    {
        (string? experiment, string condition, int? seed) = (row.Text("Experiment"), row.Text("Condition") ?? "", row.WholeNumber("Seed"));
        bool hasModel = Enum.TryParse(row.Text("ImageModel"), ignoreCase: true, out ModelKind model);

        // A simulated trial can be made again from its row.
        ExperimentCondition? Setting() => hasModel && seed is int known && Enum.TryParse(experiment, ignoreCase: true, out ExperimentName name)
            ? Array.Find(SyntheticCondition.Of(name, known, model), setting => setting.Name == condition)
            : null;
        entries.Add(new(experiment ?? NoExperiment, condition, row.Number("Snr"), row.WholeNumber("Trial") ?? 0, ComparisonReader.Read(row), Setting));
    }

    public IEnumerable<(string Name, Func<TrialSet> Gather)> GetSets() =>
        entries.GroupBy(entry => entry.Experiment, StringComparer.OrdinalIgnoreCase).Select(set =>
            (set.Key, (Func<TrialSet>)(() => TrialSet.Of(set.Key, [.. set.GroupBy(entry => entry.Condition).Select(group => Gather([.. group]))]))));

    private static FrameAddress AddressOf(Comparison comparison) =>
        new(comparison.Source, comparison.Frame, comparison.Channel, comparison.Image, comparison.Box);

    /// <summary>The sample is the first trial, so that it is never a chosen one.</summary>
    private TrialGroup Gather(Entry[] group)
    {
        Entry first = group[0];
        FrameAddress address = AddressOf(first.Comparison);
        Comparison[] answers = [.. group.Where(entry => entry.Trial == first.Trial && AddressOf(entry.Comparison) == address)
            .Select(entry => entry.Comparison)];
        return new(first.Condition, first.Snr, [.. group.Select(entry => entry.Comparison)])
        {
            Sample = first.Setting() is { } setting ? TrialSample.Of(setting, first.Trial, answers, cancellation)
                : first.Experiment == NoExperiment && frames.MayHave(address) ? new TrialSample(frames.Get(address), answers, null)
                : null,
        };
    }

    private sealed record Entry(string Experiment, string Condition, double? Snr, int Trial, Comparison Comparison, Func<ExperimentCondition?> Setting);
}
