using System.ComponentModel;
using System.Globalization;
using EllipseFit.Batch;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.Settings;
using EllipseFit.Batch.Slurm;

namespace EllipseFit.PowerShell.Batching;

/// <summary>Both ends of starting a task on a compute node. It is public only because the task begins as a script.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SlurmTask
{
    /// <summary>Runs the task that the environment describes, and returns its exit code.</summary>
    /// <param name="throttleLimit">At most this many threads, even if the task has more cores.</param>
    public static int Run(int throttleLimit)
    {
        BatchReport report = new();
        try
        {
            ArrayTask task = Environment.GetEnvironmentVariable(Submission.FolderVariable) is string folder && Variable("SLURM_ARRAY_TASK_ID") is int index
                ? new(folder, index)
                : throw new InvalidOperationException("This is not a task that Submit-EllipseBatch started.");

            // Slurm does not always confine a task to its cores, so the machine's count may be far too many.
            int threads = Math.Clamp(Variable("SLURM_CPUS_ON_NODE") ?? 1, 1, Math.Max(1, throttleLimit));
            task.Run(json => BatchHost.Measurer(SettingsJson.Read(json), report), threads, report, CancellationToken.None);
            return 0;
        }
        catch (Exception error) when (error is BatchException or IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(error.Message);
            return 1;
        }
    }

    /// <summary>A job whose tasks run this PowerShell and this copy of the module, unless another PowerShell is named.</summary>
    internal static ArrayOptions Options(int tasks, string[] sbatchArguments, string? powerShell, int throttleLimit)
    {
        // The script is constant but for a number. Assemblies are loaded by path, since Import-Module would read [ ] in one as wildcards.
        string script = FormattableString.Invariant($$"""
            $ErrorActionPreference = 'Stop'; $ErrorView = 'CategoryView'
            foreach ($name in 'EllipseFit.Loader.dll', 'EllipseFit.PowerShell.dll') {
                Import-Module -Assembly ([Reflection.Assembly]::LoadFrom([IO.Path]::Combine($env:{{Submission.LibraryVariable}}, $name)))
            }
            exit [{{typeof(SlurmTask).FullName}}]::{{nameof(Run)}}({{throttleLimit}})
            """);
        string library = Path.GetDirectoryName(typeof(SlurmTask).Assembly.Location)!;
        return new(tasks, sbatchArguments, library, [.. powerShell is null ? ThisShell() : [powerShell], "-NoProfile", "-NonInteractive", "-Command", script]);
    }

    /// <summary>As a .NET tool PowerShell has no program of its own, and in another host it has none at all.</summary>
    private static string[] ThisShell()
    {
        string home = Path.GetDirectoryName(typeof(System.Management.Automation.PSObject).Assembly.Location)!;
        return Path.GetFileNameWithoutExtension(Environment.ProcessPath) switch
        {
            "pwsh" => [Environment.ProcessPath!],
            "dotnet" when File.Exists(Path.Combine(home, "pwsh.dll")) => [Environment.ProcessPath!, Path.Combine(home, "pwsh.dll")],
            _ => ["pwsh"],
        };
    }

    private static int? Variable(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;
}
