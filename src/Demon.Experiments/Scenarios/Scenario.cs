using System.Diagnostics.CodeAnalysis;
using Demon.Evolution.Rounds;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Scenarios;

/// <summary>The section that makes a file one scenario's.</summary>
/// <param name="Name">Its name, without brackets.</param>
/// <param name="Example">Completes "… needs ", for a file that has the scenario's other keys and lacks this section.</param>
internal sealed record ScenarioSection(string Name, string Example)
{
    /// <summary>A section that does the same, for files that need none of the first.</summary>
    public string? Alternative { get; init; }

    public bool Has(Key key) => key.Section == Name || key.Section == Alternative;
}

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

    /// <summary>
    /// The section by which its files are known. Null marks the one scenario that takes the files without any such section.
    /// </summary>
    public abstract ScenarioSection? Section { get; }

    /// <summary>The names of the files in its project's folder Presets, without their ending.</summary>
    public virtual IReadOnlyList<string> Presets => [];

    /// <summary>Every key that its files may have.</summary>
    public abstract IReadOnlyList<Key> Keys { get; }

    /// <summary>Small rounds that take its kernel through all its kinds of arithmetic. A worker must match them to the bit.</summary>
    public abstract IReadOnlyList<Round> Probes { get; }

    /// <summary>A result without values, whose fields are the columns of sweep.csv.</summary>
    public abstract Result BlankResult { get; }

    /// <summary>Whether a file of this scenario may have the setting.</summary>
    public virtual bool Accepts(Setting setting) => Keys.Any(key => key.Covers(setting.Key));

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
