namespace Demon.Cluster.Dispatching;

internal enum WorkerState
{
    Working,
    Idle,

    /// <summary>Not heard from for so long that its jobs went to others.</summary>
    Silent,
}

/// <summary>A worker at one moment.</summary>
/// <param name="Name">Its host and process, or "local".</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="State">What it is doing.</param>
/// <param name="Rate">Evaluations of one genome on one segment a second, of late.</param>
/// <param name="Evaluations">All that it has contributed.</param>
internal sealed record WorkerStatus(string Name, int Threads, WorkerState State, double Rate, long Evaluations);
