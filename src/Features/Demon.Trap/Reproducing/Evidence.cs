using Demon.Physics;
using Demon.Reports.Scenarios;
using Demon.Trap.Analysis;
using Demon.Trap.Report;

namespace Demon.Trap.Reproducing;

/// <summary>A finished training. Its experiment holds the champion's parameters.</summary>
internal sealed record Trained(PowerExperiment Experiment, PowerResult Result)
{
    public Estimate Power => Result.PowerEstimate();
}

/// <summary>The trained protocols of a reproduction, and what is then measured on them and on the paper's own.</summary>
internal sealed class Evidence(
    IReadOnlyDictionary<string, Trained> trained, Dictionary<string, Explanation?> explanations, Dictionary<string, Estimate> eulerPowers)
{
    /// <summary>The gain that the paper reads off its network, and its two gains for the entropy theorem.</summary>
    public const double PaperGain = 7, WeakGain = 0.1, StrongGain = 6;

    /// <summary>With fewer, the law of work cannot be tested.</summary>
    private const long LeastEvents = 100_000;

    public static Apparatus Paper { get; } = new();

    /// <summary>The paper does not state its step. These are 0.001/ω₀ each.</summary>
    public static Apparatus Euler { get; } = new() { EulerSubsteps = 200 };

    /// <summary>Feedback 200 times faster than the paper's, for its statements about the continuous limit.</summary>
    public static Apparatus FastFeedback { get; } = new() { Interval = 1e-4 };

    /// <summary>Events in each distribution and comparison.</summary>
    public required long Events { get; init; }

    public required Explanation Linear { get; init; }

    public required Estimate LinearPower { get; init; }

    public required Estimate PaperThreshold { get; init; }

    /// <summary>Linear protocols with <see cref="FastFeedback"/>, by gain.</summary>
    public required IReadOnlyDictionary<double, Measurement> Fast { get; init; }

    public required TheoremEvidence Theorems { get; init; }

    public Trained this[string name] => trained[name];

    public static Evidence Simulate(IReadOnlyDictionary<string, Trained> trained, Sampling sampling, ParallelOptions parallel)
    {
        PowerExperiment reference = trained[ReproductionPlan.Velocity].Experiment;
        long events = Math.Max(reference.Events, LeastEvents);
        ulong noise = AnalysisNoise.Trajectory(reference.Seed);
        Explanation? Explain(Apparatus apparatus, Protocol protocol) =>
            Explanation.Of(apparatus, protocol, events, noise, burnIn: null, parallel.CancellationToken);
        Measurement Measure(Apparatus apparatus, Protocol protocol) =>
            Simulation.Measure(apparatus, protocol, events, noise, parallel.CancellationToken);
        Protocol Damping(double gain) => new VelocityFeedback(gain).Protocol;

        string[] names = [ReproductionPlan.Threshold, ReproductionPlan.Position, ReproductionPlan.Velocity];
        var explanations = names.AsParallel()
            .WithDegreeOfParallelism(Math.Min(parallel.MaxDegreeOfParallelism, names.Length)).WithCancellation(parallel.CancellationToken)
            .Select(name => (name, Explain(trained[name].Experiment.Apparatus, trained[name].Experiment.Protocol))).ToDictionary();
        var eulerPowers = names.ToDictionary(name => name, name => PowerOf(Measure(Euler, trained[name].Experiment.Protocol)));
        return new Evidence(trained, explanations, eulerPowers)
        {
            Events = events,
            Linear = Explain(Paper, Damping(PaperGain))!,
            LinearPower = PowerOf(Measure(Paper, Damping(PaperGain))),
            PaperThreshold = PowerOf(Measure(Paper, Protocol.Threshold(0.451, 0.504))),
            Fast = new[] { PaperGain, WeakGain, StrongGain }.ToDictionary(gain => gain, gain => Measure(FastFeedback, Damping(gain))),
            Theorems = TheoremEvidence.Simulate(explanations[ReproductionPlan.Velocity]?.Fit, sampling, reference.Seed, parallel),
        };
    }

    public static Estimate PowerOf(Measurement measurement) => new(measurement.Power, measurement.PowerError);

    /// <summary>Gives null for a champion without a steady state.</summary>
    public Explanation? Explained(string name) => explanations[name];

    /// <summary>A champion measured with the Euler scheme. None is trained with it: a search would learn to use its heating.</summary>
    public Estimate EulerPower(string name) => eulerPowers[name];
}
