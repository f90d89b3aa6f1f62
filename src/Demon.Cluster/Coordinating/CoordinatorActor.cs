using System.Runtime.ExceptionServices;
using Akka.Actor;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Hosting;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Coordinating;

/// <summary>A training to run, and where its end goes.</summary>
internal sealed record TrainingRequest(
    Training Training, CheckpointStore? Store, TrainingCallbacks Callbacks, CancellationToken Interruption)
{
    public TaskCompletionSource<TrainingOutcome> End { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>Runs one training: asks it for rounds, has the dispatcher evaluate them, tells it the answers, and checkpoints it.</summary>
internal sealed class CoordinatorActor : UntypedActor
{
    private readonly TrainingRequest request;
    private readonly Training training;
    private readonly Checkpointer checkpointer;
    private readonly PendingRounds pending;
    private CancellationTokenRegistration interruption;
    private bool saving;

    // Why the training is stopping early, once it is.
    private Exception? stop;

    public CoordinatorActor(TrainingRequest request, IActorRef dispatcher, Func<string, Exception> objectiveFailure)
    {
        this.request = request;
        training = request.Training;
        checkpointer = new Checkpointer(training, request.Store, request.Callbacks);
        IActorRef self = Self;
        Request RequestFor(Round round) =>
            new(round, numbers => self.Tell(new Answer(round, numbers)), reason => self.Tell(new Stop(objectiveFailure(reason))));
        pending = new PendingRounds(RequestFor, dispatcher.Tell);
    }

    public static Props For(TrainingRequest request, IActorRef dispatcher, Func<string, Exception> objectiveFailure) =>
        Props.Create<CoordinatorActor>(request, dispatcher, objectiveFailure).WithDispatcher(InlineDispatcher.Dispatcher);

    protected override void PreStart()
    {
        IActorRef self = Self;
        self.Tell(new Begin());
        interruption = request.Interruption.Register(() => self.Tell(new Stop(new OperationCanceledException(request.Interruption))));
    }

    protected override void PostStop()
    {
        interruption.Unregister();
        request.End.TrySetException(new ObjectDisposedException(nameof(ComputePool)));
    }

    protected override void OnReceive(object message)
    {
        if (request.End.Task.IsCompleted) return;
        try
        {
            Handle(message);

            // The first round waits for the first checkpoint, so that a folder that cannot be written wastes no work.
            if (message is not Begin) Advance();
            SaveOrEnd();
        }
        catch (Exception error)
        {
            // The search or a callback threw, perhaps halfway through a generation: that state is not worth saving.
            Halt(error);
            if (!saving) End(error);
            else Context.Become(next => { if (next is Saved) End(error); });
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case Answer answer:
                pending.Receive(answer.Round, answer.Numbers);
                break;
            case Stop stopping:
                Halt(stopping.Reason);
                break;
            case Saved saved:
                saving = false;
                if (saved.Error is not null) ExceptionDispatchInfo.Throw(saved.Error);
                break;
        }
    }

    /// <summary>Tells the training every answer that it is ready for, and has its next rounds evaluated.</summary>
    private void Advance()
    {
        while (!IsStopping())
        {
            IReadOnlyList<Round> rounds = training.AskAll();
            pending.KeepOnly(rounds);
            if (rounds.Count == 0 || pending.TakeAnswer(rounds[0]) is not { } answer) return;

            int before = training.Generation;
            training.Tell(answer);
            if (training.Generation > before) request.Callbacks.AfterGeneration?.Invoke(training.History[^1]);
        }
    }

    private void SaveOrEnd()
    {
        if (saving) return;
        if (IsStopping() ? !checkpointer.IsSaved : checkpointer.IsDue)
        {
            IActorRef self = Self;
            checkpointer.SaveAsync().ContinueWith(
                save => self.Tell(new Saved(save.Exception?.InnerException)), CancellationToken.None,
                TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
            saving = true;
        }
        else if (stop is not null || training.Outcome is not null)
        {
            End(training.Outcome is null ? stop : null);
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

    private void End(Exception? error)
    {
        if (error is null) request.End.SetResult(training.Outcome!);
        else request.End.SetException(error);
        Context.Stop(Self);
    }

    private sealed record Begin;

    private sealed record Answer(Round Round, double[] Numbers);

    private sealed record Stop(Exception Reason);

    private sealed record Saved(Exception? Error);
}
