using EllipseFit.Imaging.Writing;

namespace EllipseFit.Batch.State;

/// <summary>Where a destination keeps its state: a folder beside the CSV, named after it.</summary>
internal sealed class StateFolder
{
    public const string Suffix = ".batch";

    public StateFolder(string destination)
    {
        // Two links to one CSV must share one lock, and a rename must not replace the link.
        FileInfo file = new(destination);
        Csv = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    public string Csv { get; }

    public string Folder => Csv + Suffix;

    public string Journal => Path.Combine(Folder, "journal");

    public string Slurm => Path.Combine(Folder, "slurm");

    public bool Exists => File.Exists(Journal);

    private string LockFile => Path.Combine(Folder, "lock");

    /// <summary>Takes the destination for one run. The operating system lets go when the process ends, so no lock is ever stale.</summary>
    public IDisposable Lock()
    {
        Directory.CreateDirectory(Folder);
        try
        {
            return File.OpenHandle(LockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (HeldFile.IsLocked(error))
        {
            throw new BatchException(BatchProblem.DestinationInUse, $"'{Csv}' is in use by another run. Wait for it to end, or choose another destination.", error);
        }
    }

    /// <summary>Refuses a destination that something else made, unless it is to be replaced.</summary>
    public void CheckOwnership(bool force)
    {
        if (Directory.Exists(Csv))
        {
            throw new BatchException(BatchProblem.DestinationExists, $"'{Csv}' is a folder. The destination is the path of one CSV file.");
        }

        if (!force && File.Exists(Csv) && !Exists)
        {
            throw new BatchException(
                BatchProblem.DestinationExists,
                $"'{Csv}' exists, but has no batch state in '{Folder}' to resume from. Choose another destination, or replace it with -Force.");
        }
    }

    /// <summary>Deletes the half-written files of a run that was killed. The caller holds the lock.</summary>
    public void Sweep()
    {
        foreach (string leftover in Directory.GetFiles(Folder, "*" + PendingFile.Extension))
        {
            File.Delete(leftover);
        }
    }

    /// <summary>Deletes the folder, and lets go of its lock.</summary>
    public void Delete(IDisposable hold)
    {
        File.Delete(Journal);
        if (Directory.Exists(Slurm))
        {
            Directory.Delete(Slurm, recursive: true);
        }

        // Windows deletes no file that is open. Elsewhere, letting go first could delete the lock of a run that has just begun.
        if (OperatingSystem.IsWindows())
        {
            hold.Dispose();
        }

        try
        {
            File.Delete(LockFile);
            hold.Dispose();
            Directory.Delete(Folder);
        }
        catch (IOException)
        {
            // Another run has taken the destination.
        }
    }
}
