using EllipseFit.Batch;
using EllipseFit.Batch.Slurm;

namespace EllipseFit.Tests.Batch;

/// <summary>A queue whose tasks run, or vanish, only when a test says so. The Pester tests use a real Slurm.</summary>
internal sealed class FakeSlurm : ISlurm
{
    public Dictionary<ArrayTask, string> Tasks { get; } = [];

    public bool IsDown { get; set; }

    public int LargestArray(CancellationToken cancellation) => 5;

    public SlurmJob Submit(string script, IReadOnlyList<string> arguments, ArraySize size, IReadOnlyList<string> sbatchArguments, CancellationToken cancellation)
    {
        ThrowIfDown();
        for (int index = 0; index < size.Tasks; index++)
        {
            Tasks.Add(new ArrayTask(arguments[0], index), "PENDING");
        }

        return new(7, null);
    }

    public IReadOnlyDictionary<int, string> Queue(string script, SlurmJob? job, CancellationToken cancellation)
    {
        ThrowIfDown();
        return Tasks.Where(task => task.Key.Folder == Path.GetDirectoryName(script)).ToDictionary(task => task.Key.Index, task => task.Value);
    }

    private void ThrowIfDown()
    {
        if (IsDown)
        {
            throw new BatchException(BatchProblem.SlurmFailed, "No answer.");
        }
    }
}
