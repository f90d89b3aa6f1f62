namespace Demon.Cluster.Dispatching;

/// <summary>A batch that one worker has been given.</summary>
/// <param name="Id">The id of its job on the wire.</param>
/// <param name="JobBlock">The cells.</param>
/// <param name="Worker">Who computes them.</param>
/// <param name="Threads">How many of its threads share them.</param>
/// <param name="Since">When it was sent.</param>
/// <param name="Expected">The seconds that it should take on each of those threads.</param>
/// <param name="Due">After this time it is a straggler, and may be copied to another worker.</param>
internal sealed record Lease(long Id, JobBlock JobBlock, WorkerRecord Worker, int Threads, double Since, double Expected, double Due);
