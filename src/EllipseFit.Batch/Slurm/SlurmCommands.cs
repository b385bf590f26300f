using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace EllipseFit.Batch.Slurm;

/// <summary>Slurm through sbatch, squeue and scontrol. Arguments go to them as a list, so no shell ever reads one.</summary>
/// <param name="searchPath">The folders to look for them in, written as PATH is.</param>
internal sealed partial class SlurmCommands(string? searchPath) : ISlurm
{
    private const int DefaultLargestArray = 1001;

    public bool IsInstalled => Locate("sbatch") is not null && Locate("squeue") is not null;

    /// <summary>Returns the arguments, or throws an <see cref="ArgumentException"/> for those that would take the job array out of our hands.</summary>
    public static string[] CheckArguments(string[] sbatchArguments)
    {
        if (sbatchArguments is [{ } first, ..] && !first.StartsWith('-'))
        {
            throw new ArgumentException($"sbatch would take '{first}' for the script to run. Give options, each as one item: '--time=1:00:00', '--mem=2G'.");
        }

        if (sbatchArguments.FirstOrDefault(argument => Reserved().IsMatch(argument)) is { } reserved)
        {
            throw new ArgumentException(
                $"'{reserved}' cannot be passed to sbatch: the batch sets the array and the command itself. Use -Tasks for the number of tasks, and -ConcurrentTasks for how many run at once.");
        }

        return sbatchArguments.Any(argument => argument.Contains('\0', StringComparison.Ordinal))
            ? throw new ArgumentException("An argument for sbatch holds a NUL character, which no command line can carry.")
            : sbatchArguments;
    }

    public int LargestArray(CancellationToken cancellation)
    {
        // Some sites keep scontrol from their users.
        MatchCollection limits = ArrayLimit().Matches(Locate("scontrol") is null ? "" : Run("scontrol", ["show", "config"], cancellation).Output);
        return limits.Select(limit => int.Parse(limit.Groups[1].ValueSpan, CultureInfo.InvariantCulture)).Where(limit => limit > 0).DefaultIfEmpty(DefaultLargestArray).Min();
    }

    public SlurmJob Submit(string script, IReadOnlyList<string> arguments, ArraySize size, IReadOnlyList<string> sbatchArguments, CancellationToken cancellation)
    {
        string folder = Path.GetDirectoryName(script)!;

        // In a log's name % starts a pattern, and a backslash turns all patterns off with no way to escape it.
        string log = folder.Contains('\\', StringComparison.Ordinal) ? "/dev/null" : Path.Combine(folder.Replace("%", "%%", StringComparison.Ordinal), "%a.log");

        // All that --quiet would hide is the job's id, since nothing else that sbatch says is shown.
        IEnumerable<string> given = sbatchArguments.Where(argument => argument is not ("-Q" or "--qui" or "--quie" or "--quiet"));

        // Of two options the later wins. The array comes last, so that an option that lacks its value cannot swallow the script.
        string array = $"--array=0-{size.Tasks - 1}{(size.Concurrent is int limit ? $"%{limit}" : "")}";
        (int exit, string output, string error) = Run(
            "sbatch", [$"--output={log}", "--open-mode=append", $"--chdir={folder}", .. given, "--parsable", array, script, .. arguments], cancellation);
        return (exit == 0 ? ParseJob(output) ?? FindJob(script, cancellation) : null) ?? throw Failure("sbatch did not submit the job", error + output);
    }

    public IReadOnlyDictionary<int, string> Queue(string script, SlurmJob? job, CancellationToken cancellation)
    {
        string name = Path.GetFileName(script);
        if ((job ?? FindJob(script, cancellation)) is not { } known)
        {
            return new Dictionary<int, string>();
        }

        string[] cluster = known.Cluster is null ? [] : [$"--clusters={known.Cluster}"];
        (int exit, string output, string error) = Run("squeue", ["--noheader", "--array", "--all", "--format=%K|%T|%o", $"--jobs={known.Id}", .. cluster], cancellation);
        if (exit != 0 && !error.Contains("Invalid job id", StringComparison.Ordinal))
        {
            throw Failure("squeue could not say whether the batch's job has ended", error);
        }

        // Ids are reused, but our script's name is not.
        return QueueLine().Matches(output.Contains(name, StringComparison.Ordinal) ? output : "")
            .DistinctBy(line => line.Groups["index"].Value)
            .ToDictionary(line => int.Parse(line.Groups["index"].ValueSpan, CultureInfo.InvariantCulture), line => line.Groups["state"].Value);
    }

    private static SlurmJob? ParseJob(string output) => JobLine().Match(output) is { Success: true } match
        ? new(long.Parse(match.Groups["id"].ValueSpan, CultureInfo.InvariantCulture), match.Groups["cluster"] is { Success: true } cluster ? cluster.Value : null)
        : null;

    private static BatchException Failure(string what, string said) => new(BatchProblem.SlurmFailed, $"{what}: {said.Trim().ReplaceLineEndings(" ")}");

    [GeneratedRegex("^(-a|--(arr|arra|array|wr|wra|wrap)(=|$)|--$)")]
    private static partial Regex Reserved();

    [GeneratedRegex(@"(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)([0-9]{1,9})\b", RegexOptions.Multiline)]
    private static partial Regex ArrayLimit();

    [GeneratedRegex(@"^(?<id>[0-9]{1,18})(;(?<cluster>\S+))?$", RegexOptions.Multiline)]
    private static partial Regex JobLine();

    [GeneratedRegex(@"^(?<index>[0-9]{1,9})\|(?<state>[A-Z_]+)\|", RegexOptions.Multiline)]
    private static partial Regex QueueLine();

    [GeneratedRegex(@"^([0-9]{1,18})\|/", RegexOptions.Multiline | RegexOptions.RightToLeft)]
    private static partial Regex LastJobId();

    /// <summary>Finds a job by its script, which no option can change as it can the job's name. Slurm remembers ended jobs for some minutes.</summary>
    private SlurmJob? FindJob(string script, CancellationToken cancellation)
    {
        (int exit, string output, string error) = Run("squeue", ["--noheader", "--all", "--states=all", "--format=%F|%o"], cancellation);
        if (exit != 0)
        {
            throw Failure("squeue could not say whether the batch has a job", error);
        }

        int place = output.IndexOf(Path.GetFileName(script), StringComparison.Ordinal);
        return place < 0 ? null : ParseJob(LastJobId().Match(output, place).Groups[1].Value);
    }

    private string? Locate(string program) => (searchPath ?? "")
        .Split(Path.PathSeparator)
        .Where(Path.IsPathRooted)
        .Select(folder => Path.Combine(folder, program))
        .FirstOrDefault(File.Exists);

    private (int Exit, string Output, string Error) Run(string program, IEnumerable<string> arguments, CancellationToken cancellation)
    {
        string path = Locate(program) ?? throw new BatchException(
            BatchProblem.SlurmNotFound, $"This batch has a Slurm job, but {program} is not on the PATH. Go on with it on the cluster, or start again with -Force.");
        ProcessStartInfo start = new(path, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };

        // A user's defaults for squeue could hide running tasks.
        foreach (string variable in start.Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal)).ToArray())
        {
            start.Environment.Remove(variable);
        }

        try
        {
            using Process process = Process.Start(start)!;
            using CancellationTokenRegistration stop = cancellation.Register(process.Kill);
            process.StandardInput.Close();
            Task<string> error = process.StandardError.ReadToEndAsync(cancellation);
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            cancellation.ThrowIfCancellationRequested();
            return (process.ExitCode, output, error.GetAwaiter().GetResult());
        }
        catch (Win32Exception error)
        {
            throw Failure($"'{path}' could not be started", error.Message);
        }
    }
}
