using System.Runtime.ExceptionServices;
using Demon.Cluster.Calls;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Coordinating;

/// <summary>A training to run, and where its end goes.</summary>
internal sealed record TrainingRequest(
    Training Training, CheckpointStore? Store, TrainingCallbacks Callbacks, CancellationToken Interruption)
{
    /// <summary>Null sends every round to the workers as it is.</summary>
    public Caller? Caller { get; init; }

    public TaskCompletionSource<TrainingOutcome> End { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>
/// Runs one training: asks it for rounds, has the dispatcher evaluate them, tells it the answers, and checkpoints it. Its host keeps a
/// mailbox, and passes the messages in it to <see cref="Receive"/> one at a time.
/// </summary>
internal sealed class Coordinator : IDisposable
{
    private readonly TrainingRequest request;
    private readonly Action<object> post;
    private readonly Training training;
    private readonly Checkpointer checkpointer;
    private readonly PendingRounds pending;
    private readonly CancellationTokenRegistration interruption;
    private readonly CancellationTokenRegistration endOfBudget;
    private bool saving;

    // Why the training is stopping early, once it is.
    private Exception? stop;

    // What the search or a callback threw, perhaps halfway through a generation. That state is not worth saving.
    private Exception? thrown;

    /// <param name="request">The training.</param>
    /// <param name="post">Puts a message into this coordinator's mailbox, from any thread.</param>
    /// <param name="dispatch">Sends the dispatcher a message.</param>
    /// <param name="objectiveFailure">Makes the exception for a round that failed for this reason.</param>
    public Coordinator(TrainingRequest request, Action<object> post, Action<object> dispatch, Func<string, Exception> objectiveFailure)
    {
        this.request = request;
        this.post = post;
        training = request.Training;
        checkpointer = new Checkpointer(training, request.Store, request.Callbacks, request.Caller?.Memory);
        IRequest RequestFor(Round round)
        {
            void Complete(double[] numbers, Capacity capacity) => post(new Answer(round, numbers, capacity));
            void Fail(string reason) => post(new Stop(objectiveFailure(reason)));
            return request.Caller?.RequestFor(round, training.Capacity, Complete, Fail) ?? new Request(round, Complete, Fail);
        }

        pending = new PendingRounds(RequestFor, dispatch);

        post(new Begin());
        interruption = request.Interruption.Register(() => post(new Stop(new OperationCanceledException(request.Interruption))));
        endOfBudget = request.Callbacks.EndOfBudget.Register(() => post(new EndBudget()));
    }

    public bool HasEnded => request.End.Task.IsCompleted;

    public void Receive(object message)
    {
        if (HasEnded) return;
        if (message is Saved) saving = false;
        try
        {
            if (thrown is null) React(message);
        }
        catch (Exception error)
        {
            thrown = error;
            Halt(error);
        }

        if (thrown is not null && !saving) request.End.SetException(thrown);
    }

    /// <summary>Fails the training if it has not ended.</summary>
    public void Dispose()
    {
        interruption.Unregister();
        endOfBudget.Unregister();
        request.End.TrySetException(new ObjectDisposedException(nameof(ComputePool)));
    }

    private void React(object message)
    {
        switch (message)
        {
            case Answer answer when pending.Remove(answer.Round):
                training.Capacity = answer.Capacity;
                Report(() => training.Tell(answer.Round, answer.Numbers));
                break;
            case EndBudget:
                training.EndBudget();
                break;
            case Stop stopping:
                Halt(stopping.Reason);
                break;
            case Saved { Error: { } error }:
                ExceptionDispatchInfo.Throw(error);
                break;
        }

        // The first round waits for the first checkpoint, so that a folder that cannot be written wastes no work.
        if (message is not Begin) Advance();
        SaveOrEnd();
    }

    /// <summary>Has the training account for all that it can, and has its next rounds evaluated.</summary>
    private void Advance()
    {
        while (!IsStopping())
        {
            IReadOnlyList<Round> rounds = training.AskAll();
            if (Report(() => training.Account())) continue;
            pending.KeepOnly(rounds);
            return;
        }
    }

    /// <summary>Takes a step of the training. If that adds a generation, it tells the caller and returns true.</summary>
    private bool Report(Action step)
    {
        int before = training.Generation;
        step();
        if (training.Generation > before) request.Callbacks.AfterGeneration?.Invoke(training.History[^1]);
        return training.Generation > before;
    }

    private void SaveOrEnd()
    {
        if (saving) return;
        if (IsStopping() ? checkpointer.HasNews : checkpointer.IsDue)
        {
            checkpointer.SaveAsync().ContinueWith(
                save => post(new Saved(save.Exception?.InnerException)), CancellationToken.None,
                TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
            saving = true;
        }
        else if (training.Outcome is not null)
        {
            request.End.SetResult(training.Outcome);
        }
        else if (stop is not null)
        {
            request.End.SetException(stop);
        }
    }

    private bool IsStopping()
    {
        if (request.Interruption.IsCancellationRequested) Halt(new OperationCanceledException(request.Interruption));
        return stop is not null;
    }

    private void Halt(Exception reason)
    {
        stop ??= reason;
        pending.KeepOnly([]);
    }

    private sealed record Begin;

    private sealed record Answer(Round Round, double[] Numbers, Capacity Capacity);

    private sealed record EndBudget;

    private sealed record Stop(Exception Reason);

    private sealed record Saved(Exception? Error);
}
