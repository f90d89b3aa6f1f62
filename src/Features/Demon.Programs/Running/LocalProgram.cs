using Demon.Cluster;
using Demon.Cluster.Calls;
using Demon.Evolution.Rounds;
using Serilog;

namespace Demon.Programs.Running;

/// <summary>
/// The one program that a process may run. Only the command line makes one, from a file that its user has named. A job chooses the
/// numbers that the program is given, and never the program.
/// </summary>
/// <exception cref="BadInputException">The program is missing, or cannot be run.</exception>
internal sealed class LocalProgram(ProgramExperiment experiment, ILogger log) : IDisposable
{
    // A program may fail at random, and that must not keep a worker out.
    private const int AttemptsAtProbe = 3;

    private readonly ProgramRunner runner = new(experiment.Command);

    /// <summary>The settings that say what it runs.</summary>
    public RawSettings Settings { get; } = experiment.ToSettings().Where(key => key.IsLocal);

    /// <summary>The questions by whose answers a coordinator knows that a worker has the same program.</summary>
    public Round Probe => new ProgramCalls(experiment).Probe();

    /// <summary>The program of the file that --program names.</summary>
    public static LocalProgram Load(string file, ILogger log) => Experiment.Load(file) is ProgramExperiment experiment
        ? new LocalProgram(experiment, log)
        : throw new BadInputException($"--program needs an experiment file with a [program] section, and {file} has none.");

    /// <summary>Whether the experiment's questions are for this program.</summary>
    public bool Serves(Experiment other) => other is ProgramExperiment { Command: var command }
        && command.Layout == experiment.Command.Layout && !experiment.Differences(other).Any(key => key.IsLocal);

    /// <summary>What a worker runs for an objective; null if that is not of a program.</summary>
    public IEvaluator? EvaluatorOf(string objective)
    {
        if (!ProgramScenario.Instance.TryGetJob(objective, out string? text)) return null;
        var job = ProgramJob.Parse(text);
        if (job.Layout == experiment.Command.Layout) return new Evaluator(runner, job, log);
        throw new ObjectiveException(
            $"The run has \"{job.Layout}\", and the file of --program has \"{experiment.Command.Layout}\". Make them agree.");
    }

    public void Dispose() => runner.Dispose();

    /// <summary>Each call of it is one question.</summary>
    private sealed class Evaluator(ProgramRunner runner, ProgramJob job, ILogger log) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            for (int attempt = 1; ; attempt++)
            {
                try
                {
                    runner.Ask(genomes, job.TimeLimit, results, cancellation);
                    return;
                }
                catch (CallFailedException failure) when (job.IsProbe)
                {
                    if (attempt < AttemptsAtProbe) continue;
                    log.Warning("A test question has no answer here, which counts as NaN. {Reason:l}", failure.Message);
                    results.Fill(double.NaN);
                    return;
                }
            }
        }
    }
}
