using System.Diagnostics;
using Demon.Cluster;
using Demon.Cluster.Calls;
using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;

namespace Demon.Experiments.Runs;

/// <summary>Measures an experiment's protocol without training it.</summary>
internal static class Measuring
{
    /// <summary>On the noise of a training's validation with this seed, so that evaluating a run repeats its result.</summary>
    public static async Task<Result> MeasureAsync(Experiment experiment, RunContext context)
    {
        PlannedMeasurement measurement = experiment.Measurement();
        double[] parameters = experiment.Parameters!;
        var round = new Round(measurement.Workload, parameters, parameters.Length, NoiseKey.For(experiment.Seed, Purpose.Validation));
        using Caller? caller = experiment.Callable() is { } callable ? new Caller(callable) : null;
        double[] answer = await EvaluateWithProgressAsync(round, context, caller);
        if (caller?.TotalFailure is { } reason) throw new ObjectiveException(reason);
        Result result = experiment.ResultOf(measurement, answer);
        return caller is null ? result : result.Counting(caller.Memory);
    }

    /// <summary>Logs how far a long round has come, ever more rarely. All that the pool does meanwhile counts as this round's.</summary>
    private static async Task<double[]> EvaluateWithProgressAsync(Round round, RunContext context, Caller? caller)
    {
        async Task<long> SegmentsAsync() => (await context.Pool.WorkersAsync()).Sum(worker => worker.Evaluations);
        long before = await SegmentsAsync();
        var clock = Stopwatch.StartNew();
        Task<double[]> answer = context.Pool.EvaluateAsync(round, context.Interruption, caller);
        Task Pause() => Task.Delay(TimeSpan.FromSeconds(Math.Clamp(clock.Elapsed.TotalSeconds / 4, 2, 60)));
        while (await Task.WhenAny(answer, Pause()) != answer)
        {
            double done = (double)(await SegmentsAsync() - before) / (caller is null ? round.Workload.Segments : round.Workload.Cost);
            string left = done is > 0 and < 1 ? $"  {Progress.Duration(clock.Elapsed.TotalSeconds * (1 - done) / done)} left" : "";
            context.Log.Information("measuring {Percent:0.0}%{Left:l}", 100 * done, left);
        }

        return await answer;
    }
}
