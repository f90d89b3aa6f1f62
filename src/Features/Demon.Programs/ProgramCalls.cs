using Demon.Cluster.Calls;
using Demon.Evolution.Rounds;
using Demon.Programs.Keys;
using Demon.Programs.Running;

namespace Demon.Programs;

/// <summary>Turns genomes into a program's questions, and its answers into scores. It starts no process.</summary>
internal sealed class ProgramCalls(ProgramExperiment experiment) : ICallable
{
    public Workload Calls { get; } = WorkloadOf(experiment, isProbe: false);

    public IReadOnlyList<string> Columns { get; } =
        [.. experiment.Elements.Select(element => element.Name), ProgramCommand.Seed, .. experiment.Command.Outputs];

    public bool FailuresRankLast => true;

    /// <summary>The start, and a point within a step of it, since many models are 0 at their start whatever their constants.</summary>
    public Round Probe()
    {
        double[] start = experiment.Problem().Space.Start;
        double Share(int i) => 2 * NoiseKey.Uniform(NoiseKey.Derive(0, (ulong)i)) - 1;
        double[] near = [.. start.Select((gene, i) => gene + Share(i) * experiment.Elements[i].Step)];
        return Round.Of(WorkloadOf(experiment, isProbe: true), [Question(start, noise: 0), Question(near, noise: 0)], key: 0);
    }

    public IEvaluator EvaluatorOf(Workload workload, Func<double[], double[]?> ask)
    {
        double[]? Quantities(ReadOnlySpan<double> genome, ulong noise)
        {
            double[] question = Question(genome, noise);
            return ask(question) is { } answer ? experiment.Formulas.Evaluate(question, answer) : null;
        }

        void ScoreOne(ReadOnlySpan<double> genome, ulong noise, Span<double> results) => Score(Quantities(genome, noise), results);
        void MeasureOne(ReadOnlySpan<double> genome, ulong noise, Span<double> results) =>
            ProgramMeasurement.Write(Quantities(genome, noise), Quantities(genome, NoiseKey.Derive(noise, 0)), results);
        return new EachGenome(workload.Width, workload.Objective == ProgramMeasurement.Objective ? MeasureOne : ScoreOne);
    }

    public string Describe(double[] question, string failure) => $"{failure}\nTo repeat it: {experiment.Command.ByHand(question)}";

    private static Workload WorkloadOf(ProgramExperiment experiment, bool isProbe)
    {
        var job = new ProgramJob(experiment.Command.Layout, experiment.TimeLimit, isProbe);
        return new Workload(ProgramScenario.Instance.ObjectiveOf(job.Text()), Segments: 1, experiment.Command.Outputs.Count);
    }

    /// <summary>The seed is never 0, which some generators cannot take. Without noise it is the same for a whole run.</summary>
    private double[] Question(ReadOnlySpan<double> genome, ulong noise)
    {
        ulong key = experiment.IsNoisy ? noise : NoiseKey.For(experiment.Seed, Purpose.Scoring);
        return [.. experiment.ValuesOf(genome), 1 + key % (int.MaxValue - 1)];
    }

    private void Score(double[]? quantities, Span<double> results)
    {
        double objective = quantities?[0] ?? double.NaN;
        double[] zeros = new double[experiment.Formulas.Requirements.Count];
        var tally = new Tally(experiment.Formulas.MoreIsBetter ? objective : -objective, objective, Contrast: 0, Cost: 1)
        {
            Excesses = quantities?[1..(1 + zeros.Length)] ?? zeros,
            ExcessContrasts = zeros,
        };
        tally.Write(results, genome: 0);
    }

    private sealed class EachGenome(int width, Action<ReadOnlySpan<double>, ulong, Span<double>> evaluate) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            int count = results.Length / width;
            int dimension = genomes.Length / count;
            for (int i = 0; i < count; i++) evaluate(genomes.Slice(i * dimension, dimension), noise, results.Slice(i * width, width));
        }
    }
}
