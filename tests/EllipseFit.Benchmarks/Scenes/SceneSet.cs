using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>
/// One set of images in the benchmark <c>Scenes</c>, which runs every class that derives from this one.
/// <c>Scenes:hard-cases</c> runs one set, and <c>Scenes:hard-cases:washer:foam</c> some of its parts.
/// </summary>
internal abstract class SceneSet
{
    public abstract string Name { get; }

    /// <param name="choice">Nothing, or a set's name and then any of its parts.</param>
    public static void RunChosen(string[] choice)
    {
        SceneSet[] sets =
        [
            .. typeof(SceneSet).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(SceneSet)) && !type.IsAbstract)
                .Select(type => (SceneSet)Activator.CreateInstance(type)!).OrderBy(set => set.Name, StringComparer.Ordinal),
        ];
        SceneSet[] chosen = Array.FindAll(sets, set => choice.Length == 0 || set.Name.Equals(choice[0], StringComparison.OrdinalIgnoreCase));
        if (SharedData.SkipReason is not null || chosen.Length == 0)
        {
            Console.WriteLine($"Skipped. {SharedData.SkipReason ?? $"The sets are: {string.Join(", ", sets.Select(set => set.Name))}."}");
            return;
        }

        foreach (SceneSet set in chosen)
        {
            Console.WriteLine($"\n{set.Name}");
            set.Run([.. choice.Skip(1)]);
        }
    }

    /// <summary>Prints the set's scores.</summary>
    /// <param name="parts">Those to run, or none for all.</param>
    public abstract void Run(string[] parts);
}
