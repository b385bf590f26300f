using System.Globalization;
using System.Text.RegularExpressions;

namespace EllipseFit.Tracking;

/// <summary>Where a frame came from.</summary>
internal readonly record struct FramePlace(string Source, int Frame, int? Channel = null, int? Slice = null, int? TimePoint = null);

/// <summary>A frame's place in time, within a series: one channel and slice.</summary>
internal readonly record struct Moment(int Series, long Step);

/// <summary>Puts frames in the order of time: by source in natural order, and within a source by frame or time point.</summary>
internal static partial class Timeline
{
    // Numbers that would leave more than nine frames in ten empty are times or dates, and no count of frames.
    private const int Sparsest = 10;

    public static Dictionary<FramePlace, Moment> Of(IReadOnlyCollection<FramePlace> frames)
    {
        // A hyperstack with one time point is a film that was saved as slices.
        bool hasTime = frames.Any(frame => frame.TimePoint > 0);
        int Local(FramePlace frame) => (hasTime ? frame.TimePoint : frame.Slice) ?? frame.Frame;
        (int, int) Plane(FramePlace frame) => (frame.Channel ?? 0, hasTime ? frame.Slice ?? 0 : 0);
        Dictionary<(int, int), int> series = frames.Select(Plane).Distinct().Order().Select((plane, index) => (plane, index)).ToDictionary();
        (string[] Parts, FramePlace[] Frames)[] sources = [.. frames.GroupBy(frame => frame.Source)
            .Select(source => (Parts: Digits().Split(source.Key), Frames: source.ToArray())).OrderBy(source => source.Parts, Comparer<string[]>.Create(CompareNaturally))];
        long[]? numbered = frames.All(frame => Local(frame) == 0) ? StepsByNumber(Array.ConvertAll(sources, source => source.Parts)) : null;
        Dictionary<FramePlace, Moment> moments = [];
        long next = 0;
        for (int i = 0; i < sources.Length; i++)
        {
            long start = numbered?[i] ?? next;
            Array.ForEach(sources[i].Frames, frame => moments[frame] = new(series[Plane(frame)], start + Local(frame)));
            next = start + sources[i].Frames.Max(Local) + 1;
        }

        return moments;
    }

    /// <summary>Compares names that are split into text and, at the odd places, digits.</summary>
    private static int CompareNaturally(string[] left, string[] right)
    {
        for (int i = 0; i < Math.Min(left.Length, right.Length); i++)
        {
            (string a, string b) = i % 2 == 0 ? (left[i], right[i]) : (left[i].TrimStart('0'), right[i].TrimStart('0'));
            if ((i % 2 == 1 && a.Length != b.Length ? a.Length - b.Length : string.Compare(a, b, StringComparison.OrdinalIgnoreCase)) is not 0 and int order)
            {
                return order;
            }
        }

        return left.Length != right.Length ? left.Length - right.Length : string.CompareOrdinal(string.Concat(left), string.Concat(right));
    }

    /// <summary>The steps of files whose names differ in one number that counts frames; otherwise null.</summary>
    private static long[]? StepsByNumber(string[][] names)
    {
        if (names.Length < 2 || Array.Exists(names, name => name.Length != names[0].Length)
            || Enumerable.Range(0, names[0].Length).Where(part => Array.Exists(names, name => name[part] != names[0][part])).ToArray() is not [int counter]
            || counter % 2 == 0 || Array.Exists(names, name => name[counter].Length > 18))
        {
            return null;
        }

        long[] numbers = Array.ConvertAll(names, name => long.Parse(name[counter], CultureInfo.InvariantCulture));
        long[] rises = [.. numbers.Zip(numbers.Skip(1), (before, after) => after - before)];
        long least = rises.Min();

        // Files may be numbered in tens, or by a steady clock.
        long stride = least > 1 && Array.TrueForAll(rises, rise => rise % least == 0) && rises.Count(rise => rise == least) > Math.Max(1, rises.Length / 2) ? least : 1;
        long[] steps = Array.ConvertAll(numbers, number => (number - numbers[0]) / stride);
        return least > 0 && steps[^1] < Sparsest * (long)names.Length ? steps : null;
    }

    [GeneratedRegex("([0-9]+)")]
    private static partial Regex Digits();
}
