using System.Diagnostics.CodeAnalysis;
using Demon.Evolution.Rounds;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Scenarios;

/// <summary>
/// A kind of problem. It owns its keys, its <see cref="Experiment"/>, its evaluator and its <see cref="Result"/>. Runs, sweeps, the
/// cluster and the command line know it only through these.
/// </summary>
internal abstract class Scenario
{
    private const char EndOfName = ':';

    /// <summary>One word, which starts the text of its jobs.</summary>
    public abstract string Name { get; }

    /// <summary>Completes "… has no meaning for": "steady power in a harmonic trap".</summary>
    public abstract string Description { get; }

    /// <summary>Every key that its files may have.</summary>
    public abstract IReadOnlyList<Key> Keys { get; }

    /// <summary>Small rounds that take its kernel through all its kinds of arithmetic. A worker must match them to the bit.</summary>
    public abstract IReadOnlyList<Round> Probes { get; }

    /// <summary>A result without values, whose fields are the columns of sweep.csv.</summary>
    public abstract Result BlankResult { get; }

    /// <summary>Whether these settings are for this scenario, unless one before it in <see cref="ScenarioTable"/> takes them.</summary>
    public abstract bool Takes(RawSettings settings);

    /// <summary>The experiment that a file gives, with other values laid over it.</summary>
    public abstract Experiment Read(RawSettings given, RawSettings overrides);

    /// <summary>Reads a result.json.</summary>
    public abstract Result ReadResult(string path);

    /// <summary>What a worker runs for one of this scenario's jobs.</summary>
    public abstract IEvaluator BuildEvaluator(string job);

    /// <summary>The <see cref="Workload.Objective"/> that carries a job to a worker.</summary>
    public string ObjectiveOf(string job) => Name + EndOfName + job;

    /// <summary>The job in an objective, if that is one of this scenario's.</summary>
    public bool TryGetJob(string objective, [NotNullWhen(true)] out string? job)
    {
        string start = Name + EndOfName;
        job = objective.StartsWith(start, StringComparison.Ordinal) ? objective[start.Length..] : null;
        return job is not null;
    }
}
