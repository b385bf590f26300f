using System.Runtime.InteropServices;
using EllipseFit.Benchmarks;
using OpenCvSharp;

Dictionary<string, Action> benchmarks = new(StringComparer.OrdinalIgnoreCase)
{
    ["Fit"] = SingleFits.Small,
    ["Large"] = SingleFits.Large,
    ["Boards"] = Boards.Run,
    ["Lenses"] = Lenses.Accuracy,
    ["LensFiles"] = Lenses.Files,
    ["LensScale"] = Lenses.Scale,
    ["Scale"] = Scaling.Run,
    ["Stacks"] = LongStacks.Run,
    ["Links"] = Linking.Accuracy,
    ["LinkScale"] = Linking.Scale,
    ["Distributions"] = Distributions.Run,
    ["Border"] = Distributions.Border,
    ["Spots"] = Spots.Simulated,
    ["RealSpots"] = Spots.Real,
    ["SpotSpeed"] = Spots.Speed,
    ["Published"] = SingleFits.Published,
    ["Accuracy"] = Accuracy.Simulated,
    ["Real"] = Accuracy.Real,
    ["Optics"] = Realism.Optics,
    ["Mixed"] = Realism.Mixed,
    ["Tone"] = Realism.Tone,
    ["Sensor"] = Realism.Sensor,
    ["Interiors"] = Realism.Interiors,
    ["Workshop"] = Workshop.Run,
    ["Scenes"] = () => SceneSet.RunChosen([]),
};

foreach (string choice in args.Where(name => name.StartsWith("Scenes:", StringComparison.OrdinalIgnoreCase)))
{
    benchmarks[choice] = () => SceneSet.RunChosen(choice.Split(':')[1..]);
}

if (args.FirstOrDefault(name => !benchmarks.ContainsKey(name)) is string unknown)
{
    Console.Error.WriteLine($"There is no benchmark '{unknown}'. The library's are: {string.Join(", ", benchmarks.Keys)}.");
    return 1;
}

Cv2.SetNumThreads(1);
Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}, OpenCV {Cv2.GetVersionString()}; timed on one thread each.");
foreach (string name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    Console.WriteLine($"\n{name}");
    benchmarks[name]();
}

return 0;
