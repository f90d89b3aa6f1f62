namespace Demon.Cluster;

/// <summary>
/// An address, a set of keys, a configuration or a folder cannot be used. The message names the cause and the cure; no work was lost.
/// </summary>
/// <param name="message">The cause and the cure.</param>
/// <param name="innerException">The error underneath, if any.</param>
public sealed class SetupException(string message, Exception? innerException = null) : Exception(message, innerException);

/// <summary>The objective threw, or ran past its time limit, on every attempt. The message quotes a failure, and its genome.</summary>
/// <param name="message">What failed, and where.</param>
/// <param name="innerException">What the objective threw, if it threw in this process.</param>
public sealed class ObjectiveException(string message, Exception? innerException = null) : Exception(message, innerException);

/// <summary>A worker gave up: it found no coordinator in time, or the coordinator refused it.</summary>
/// <param name="message">The reason.</param>
public sealed class WorkerException(string message) : Exception(message);
