namespace Demon.Cluster.Wire;

/// <summary>What a coordinator sends a standby of its folder.</summary>
internal interface ICopyMessage : IWireMessage
{
    /// <summary>Counts the session's messages from 0, so that a lost one is noticed.</summary>
    long Number { get; }
}

/// <summary>The next bytes of a file, which is named by its path inside the run's folder.</summary>
internal sealed record FilePiece(long Number, string Name, byte[] Bytes, bool IsLast) : ICopyMessage;

internal sealed record FileRemoved(long Number, string Name) : ICopyMessage;

/// <summary>Asks for a <see cref="CopyReceipt"/>.</summary>
/// <param name="Number">Its number in the session.</param>
/// <param name="Run">The run's identity.</param>
/// <param name="IsWhole">Whether the standby now has at least all that the folder held when this pass over it began.</param>
/// <param name="IsExact">Whether it has just that, and is not ahead. It may then delete what the folder does not hold.</param>
/// <param name="SecondsLeft">Of the time that the run was given; NaN if it was given none.</param>
internal sealed record CopyMark(long Number, string Run, bool IsWhole, bool IsExact, double SecondsLeft) : ICopyMessage;

/// <summary>All that came before a <see cref="CopyMark"/> is on the standby's disk, whose checkpoints hold so many generations.</summary>
internal sealed record CopyReceipt(long Progress) : IWireMessage;
