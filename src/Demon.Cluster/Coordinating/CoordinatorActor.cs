using Akka.Actor;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Hosting;
using Demon.Cluster.Storage;
using Demon.Evolution;

namespace Demon.Cluster.Coordinating;

/// <summary>A training to run, and where its end goes.</summary>
internal sealed record TrainingRequest(Training Training, CheckpointStore? Store, TrainingCallbacks Callbacks, CancellationToken Interruption)
{
    public TaskCompletionSource<TrainingOutcome> End { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>Runs one training: asks it for rounds, has the dispatcher evaluate them, tells it the answers, and checkpoints it.</summary>
internal sealed class CoordinatorActor(TrainingRequest commission, IActorRef dispatcher, Func<string, Exception> objectiveFailure) : UntypedActor
{
    private readonly Training training = commission.Training;
    private readonly Checkpointer checkpointer = new(commission.Training, commission.Store, commission.Callbacks);
    private CancellationTokenRegistration interruption;
    private Request? request;
    private bool saving;

    // Why the training is stopping early, once it is.
    private Exception? stop;

    public static Props For(TrainingRequest commission, IActorRef dispatcher, Func<string, Exception> objectiveFailure) =>
        Props.Create<CoordinatorActor>(commission, dispatcher, objectiveFailure).WithDispatcher(InlineDispatcher.Dispatcher);

    protected override void PreStart()
    {
        IActorRef self = Self;
        self.Tell(new Begin());
        interruption = commission.Interruption.Register(() => self.Tell(new Stop(new OperationCanceledException(commission.Interruption))));
    }

    protected override void PostStop()
    {
        interruption.Unregister();
        commission.End.TrySetException(new ObjectDisposedException(nameof(ComputePool)));
    }

    protected override void OnReceive(object message)
    {
        if (commission.End.Task.IsCompleted) return;
        try
        {
            Handle(message);
            Proceed(evaluate: message is not Begin);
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
            case Answer answer when stop is null:
                request = null;
                int before = training.Generation;
                training.Tell(answer.Numbers);
                if (training.Generation > before) commission.Callbacks.AfterGeneration?.Invoke(training.History[^1]);
                break;
            case Stop stopping:
                Halt(stopping.Reason);
                break;
            case Saved saved:
                saving = false;
                if (saved.Error is not null) System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(saved.Error);
                break;
        }
    }

    // The first round waits for the first checkpoint, so that a folder that cannot be written wastes no work.
    private void Proceed(bool evaluate)
    {
        IActorRef self = Self;
        if (commission.Interruption.IsCancellationRequested) Halt(new OperationCanceledException(commission.Interruption));
        if (evaluate && stop is null && request is null && training.Ask() is { } round)
        {
            request = new Request(
                round, numbers => self.Tell(new Answer(numbers)), reason => self.Tell(new Stop(objectiveFailure(reason))));
            dispatcher.Tell(request);
        }

        if (saving) return;
        if (stop is null ? checkpointer.IsDue : !checkpointer.IsSaved)
        {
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

    private void Halt(Exception reason)
    {
        stop ??= reason;
        if (request is not null) dispatcher.Tell(new Withdraw(request));
        request = null;
    }

    private void End(Exception? error)
    {
        if (error is null) commission.End.SetResult(training.Outcome!);
        else commission.End.SetException(error);
        Context.Stop(Self);
    }

    private sealed record Begin;

    private sealed record Answer(double[] Numbers);

    private sealed record Stop(Exception Reason);

    private sealed record Saved(Exception? Error);
}
