using Demon.Cluster.Calls;
using Demon.Cluster.Hosting;
using Demon.Cluster.Storage;
using Demon.Evolution;

namespace Demon.Cluster.Coordinating;

/// <summary>Decides when a training is saved, and saves it: a copy in memory at once, and the file on a thread of its own.</summary>
internal sealed class Checkpointer(
    Training training, CheckpointStore? store, TrainingCallbacks callbacks, EvaluationMemory? evaluations = null)
{
    private readonly SaveInterval interval = new();
    private (int Generation, long Steps) saved = (-1, 0);
    private double due;

    /// <summary>Progress that rests on failures alone does not count, so that a mended objective starts afresh.</summary>
    public bool HasNews => saved != (training.Generation, training.Steps) && evaluations is not { HasOnlyFailures: true };

    public bool IsDue => HasNews && (ProcessClock.Wall >= due || EndsOrdinarySearch || training.Outcome is not null);

    private bool EndsOrdinarySearch => training.Generation == training.Settings.Generations && training.BudgetUsed is null;

    /// <summary>Starts a save. The training may go on at once, but nothing else here may be used until the task has ended.</summary>
    public Task SaveAsync()
    {
        double start = ProcessClock.Wall;
        int generation = training.Generation;
        bool isStored = store is null || (store.Generation == generation && saved.Steps == training.Steps);
        saved = (generation, training.Steps);
        TrainingSnapshot snapshot = training.Snapshot();
        ReadOnlyMemory<byte>? state = isStored ? null : Copy();
        return Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void Write()
        {
            evaluations?.Flush();
            if (state is { } bytes) store!.Save(generation, bytes);
            callbacks.AfterCheckpoint?.Invoke(snapshot);
            double end = ProcessClock.Wall;
            due = end + interval.After(end - start);
        }
    }

    private ReadOnlyMemory<byte>? Copy()
    {
        using var state = new MemoryStream();
        using var writer = new BinaryWriter(state);
        training.Save(writer, store!.Pages);
        return state.GetBuffer().AsMemory(0, (int)state.Length);
    }
}
