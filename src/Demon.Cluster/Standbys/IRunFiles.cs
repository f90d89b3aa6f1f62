namespace Demon.Cluster.Standbys;

/// <summary>
/// The folder of a run or a sweep, as a standby copies it. Files are named by their path inside it, with forward slashes.
/// </summary>
internal interface IRunFiles
{
    string Path { get; }

    /// <summary>The same in all copies of one run. It is null in a standby's folder until the first copy comes.</summary>
    string? Id { get; set; }

    /// <summary>What <see cref="CountProgress"/> gave a moment ago.</summary>
    long RecentProgress { get; }

    /// <summary>Whether the folder holds all its results.</summary>
    bool IsFinished { get; }

    /// <summary>What is left of the time that the run was given, if it was given one.</summary>
    TimeSpan? TimeLeft { get; set; }

    /// <summary>The generations that its newest checkpoints hold, summed over a sweep's runs.</summary>
    long CountProgress();

    /// <summary>The files that make the run, in an order in which a copy that stops anywhere can still be resumed.</summary>
    IEnumerable<string> List();

    /// <summary>Whether a run has files of this name. No other is ever written by a copy.</summary>
    bool Includes(string name);

    /// <summary>What a copy may store of a file that it was sent.</summary>
    /// <exception cref="InvalidDataException">None of it.</exception>
    byte[] Vetted(string name, byte[] content);

    /// <summary>Whether a change of this file is not worth sending now, because a checkpoint can make it again.</summary>
    bool CanWait(string name, long length);
}
