using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>
/// Each draw sets out from one of a <see cref="Pilot"/>'s states, and follows a chain until it has forgotten which. An equilibrium is
/// sampled by the rule of Metropolis, and any other system settles by its own motion.
/// </summary>
internal sealed unsafe class ChainStart : SteadyStart
{
    // A draw follows the chain for so many relaxations.
    private const double Relaxations = 7;

    // One run of a pilot has at most so many moves. Where Metropolis follows, the motion need only find the wells.
    private const long MostSteps = 1 << 17;
    private const long MostStepsToFindWells = 1 << 14;
    private const long MostProposals = 1 << 11;

    private const int TypicalStates = 128;

    // A state is high on a wall if a change of the controls lifts it by so many kT more than another.
    private const double HighOnWall = 100;

    // A pilot takes up to seconds, and the points of a sweep share most. So the recent ones are kept.
    private const int MostKept = 64;
    private static readonly ConcurrentDictionary<string, Lazy<ChainStart?>> Kept = new();

    private readonly Chain chain;
    private readonly double[][] states;
    private readonly int variables;

    private ChainStart(Equations equations, Pilot pilot, double movesToRelax, double relaxationTime)
        : base(equations, equations.Task.StartValues(), pilot.Chain.MovesVelocities ? equations.All.Where(IsHeld) : equations.All)
    {
        (chain, states, variables) = (pilot.Chain, pilot.States, equations.Layout.Rows);
        Cost = (long)Math.Ceiling(Relaxations * movesToRelax);
        RelaxationTime = relaxationTime;
        Typical = [.. states.Take(TypicalStates).Select(state => state[..variables])];
    }

    public override IReadOnlyList<double[]> Typical { get; }

    public override double RelaxationTime { get; }

    public override long Cost { get; }

    public static ChainStart? Find(Equations equations)
    {
        PotentialTask task = equations.Task;
        IEnumerable<object> controls = task.Controls.Select(object (control) => (control.Name, control.Start, control.IsFixed));
        double leastRate = TimeScales.AtLeastUsual(0, task);
        string key = string.Join('\n', [task.Energy, task.Damping, task.Apparatus.Quality, leastRate, .. task.Coordinates, .. controls]);
        if (Kept.Count >= MostKept) Kept.Clear();
        return Kept.GetOrAdd(key, new Lazy<ChainStart?>(() => Search(new Equations(task)))).Value;
    }

    /// <summary>Controls that put the typical states high on a wall are judged by their own steady state.</summary>
    public override Func<double[], double> QuickestRate(Equations equations)
    {
        PotentialTask task = equations.Task;
        var scales = new TimeScales(equations);
        var energy = new Interpreter(equations.Energy);
        return controls =>
        {
            double rate = scales.QuickestRate(Typical, controls, ShareSuited);
            double[] rises = [.. Typical.Select(state => energy.At(state, controls) - energy.At(state, task.StartValues()))];
            if (rises.Max() - rises.Min() < HighOnWall) return rate;
            PotentialTask there = task with { Controls = [.. task.Controls.Select((old, i) => old with { Start = controls[i] })] };
            return Find(new Equations(there)) is { } own ? Math.Min(rate, scales.QuickestRate(own.Typical, controls, ShareSuited)) : rate;
        };
    }

    [MethodImpl(Compile.Loop)]
    protected override void DrawState(Sampler noise, float* rows, int refinement, CancellationToken cancellation)
    {
        float* own = stackalloc float[chain.Rows * Lanes];
        for (int lane = 0; lane < Lanes; lane++) Rows.Scatter(states[(int)(noise.NextUniform() * states.Length)], own, lane);
        chain.Advance(own, noise.Undistorted, Cost, refinement, cancellation);
        for (int row = 0; row < variables; row++) Rows.Copy(own + row * Lanes, rows + row * Lanes);
    }

    private static ChainStart? Search(Equations equations)
    {
        bool isEquilibrium = MetropolisChain.Suits(equations);
        var motion = new Pilot(equations, new SettlingChain(equations), Pilot.SpreadStates(equations));
        long mostSteps = isEquilibrium ? MostStepsToFindWells : MostSteps;
        double? steps = motion.MovesToRelax(mostSteps);
        if (motion is { IsSpreading: false, HasLeftOrigin: true })
        {
            motion = new Pilot(equations, motion.Chain, Pilot.SpreadStates(equations, motion.Centre));
            steps = motion.MovesToRelax(mostSteps);
        }

        if (!motion.IsSpreading && new FarWells(equations).MissedBy(motion.States) is [_, ..] missed)
        {
            double[][] inAllWells = [.. motion.States.Select((state, i) => i % 2 == 0 ? state : missed[i / 2 % missed.Length])];
            motion = new Pilot(equations, motion.Chain, inAllWells);
            steps = motion.MovesToRelax(mostSteps);
        }

        double time = steps * ((SettlingChain)motion.Chain).Step ?? 0;
        if (isEquilibrium && !motion.IsSpreading)
        {
            double[][] inWells = [.. motion.States.Select(state => state[..equations.Layout.Rows])];
            var sampling = new Pilot(equations, new MetropolisChain(equations, inWells), inWells);
            if (sampling.MovesToRelax(MostProposals) is { } moves) return new ChainStart(equations, sampling, moves, time);
        }

        return steps is null ? null : new ChainStart(equations, motion, steps.Value, time);
    }
}
