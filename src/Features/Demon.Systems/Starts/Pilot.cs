using Demon.Evolution.Optimisers;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>
/// Takes a few hundred states through a chain, for twice as many moves each time, until they no longer show where they were before. Its
/// noise is its own, so what it finds depends on the system alone.
/// </summary>
internal sealed unsafe class Pilot(Equations equations, Chain chain, double[][] states)
{
    private const int Lanes = Ensemble.Lanes;
    private const int Count = 8 * Lanes;
    private const int FirstMoves = 4;

    // The first states are spread this widely, so that they fall into all wells nearby.
    private const double FirstSpread = 4;
    private const double LeastShare = 0.01;

    // A regression on the earlier state has forgotten it below the first slope. Its noise hides any slope below the second.
    private const double Forgotten = 0.25;
    private const double Unresolved = 0.1;

    // A variance below this is rounding.
    private const double LeastVariance = 1e-8;

    // A variance that changes by this factor in one run of moves has not settled.
    private const double Unsettled = 1.4;

    private ulong key;

    public Chain Chain { get; private set; } = chain;

    public double[][] States { get; private set; } = states;

    /// <summary>Says whether the states were still spreading or escaping in the last run of moves.</summary>
    public bool IsSpreading { get; private set; }

    /// <summary>It is the mean of each coordinate.</summary>
    public double[] Centre => [.. equations.All.Select(equation => States.Average(state => state[equation.Row]))];

    /// <summary>Says whether the states have gone so far that the first ones, around the origin, may have missed a well nearby.</summary>
    public bool HasLeftOrigin => equations.All.Zip(Centre)
        .Any(pair => pair.First.Coordinate is { Start: null, Period: null } && Math.Abs(pair.Second) > FirstSpread);

    /// <summary>Without a centre, they lie around the origin.</summary>
    public static double[][] SpreadStates(Equations equations, double[]? centre = null)
    {
        var random = new NormalStream(1);
        var energy = new Interpreter(equations.Energy);
        double Position(Equation equation, double normal) => equation.Coordinate switch
        {
            { IsSwitch: true } => normal < 0 ? -1 : 1,
            { Period: { } period } => period * (FirstSpread * normal - Math.Floor(FirstSpread * normal)),
            _ => (centre?[equation.Row] ?? 0) + FirstSpread * normal,
        };
        double[] Draw(double share) =>
        [
            .. equations.All.Select(equation => SteadyStart.HeldAt(equation) ?? Position(equation, share * random.Next())),
            .. equations.Layout.Velocities.Select(_ => random.Next()),
        ];

        // Where the energy has no value, as beyond the length of a bond, a state is drawn again nearer to the centre.
        double[] State(double share) =>
            Draw(share) is var state && share > LeastShare && double.IsNaN(energy.At(state, equations.Task.StartValues()))
                ? State(0.8 * share)
                : state;
        return [.. Enumerable.Range(0, Count).Select(_ => State(share: 1))];
    }

    /// <summary>
    /// Gives the number of moves in which the slowest motion decays by a factor of e, or null if a run of the most moves does not show it.
    /// The first search brings the states near the steady one, and the second measures there.
    /// </summary>
    public double? MovesToRelax(long most) => Forget(most) is null ? null : Forget(most);

    private static double Covariance(double[] a, double[] b)
    {
        (double meanA, double meanB) = (a.Average(), b.Average());
        return a.Zip(b, (x, y) => (x - meanA) * (y - meanB)).Average();
    }

    private static double Variance(double[] values) => Covariance(values, values) + LeastVariance;

    private static double[] Squares(double[] values) => Array.ConvertAll(values, value => value * value);

    private double? Forget(long most)
    {
        for (long moves = FirstMoves; moves <= most; moves *= 2)
        {
            Chain = Chain.AdaptedTo(States);
            (double[] Before, double[] After)[] kept = [.. States.Zip(Advanced(moves)).Where(pair => IsWithinReach(pair.Second))];
            IsSpreading = kept.Length < 0.99 * Count;
            if (kept.Length == 0) return null;

            double memory = 0;
            bool isCooling = false;
            foreach (Equation equation in equations.All.Where(equation => equation.Coordinate.Start is null))
            {
                double[][] before = Features(equation, [.. kept.Select(pair => pair.Before)]);
                double[][] after = Features(equation, [.. kept.Select(pair => pair.After)]);
                memory = Math.Max(memory, Memory(before, after));
                IsSpreading |= Variance(after[0]) > Unsettled * Variance(before[0]);
                if (!HasVelocity(equation)) continue;

                // Oscillations of different sizes fall out of step long before they lose their energy, which the squared velocity shows.
                memory = Math.Max(memory, Memory([Squares(before[^1])], [Squares(after[^1])]));
                isCooling |= Variance(before[^1]) > Unsettled * Variance(after[^1]);
            }

            States = [.. Enumerable.Range(0, Count).Select(i => kept[i % kept.Length].After)];
            if (memory < Forgotten && !IsSpreading && !isCooling) return moves / -PortableMath.Log(Math.Max(memory, Unresolved));
        }

        return null;
    }

    /// <summary>An oscillation moves its memory between the features of a coordinate, so their slopes are added as squares.</summary>
    private static double Memory(double[][] before, double[][] after) => after.Index().Max(later => Math.Sqrt(before.Sum(earlier =>
        Covariance(earlier, later.Item) * Covariance(earlier, later.Item) / (Variance(earlier) * Variance(before[later.Index])))));

    private double[][] Features(Equation equation, double[][] states)
    {
        double[] positions = Array.ConvertAll(states, state => state[equation.Row]);
        double[]? angles = equation.Coordinate.Period is { } period ? Array.ConvertAll(positions, q => Math.Tau * q / period) : null;
        double[][] places = angles is null ? [positions] : [[.. angles.Select(PortableMath.Cos)], [.. angles.Select(PortableMath.Sin)]];
        return HasVelocity(equation) ? [.. places, Array.ConvertAll(states, state => state[equation.Velocity!.Index])] : places;
    }

    private bool HasVelocity(Equation equation) => equation.Mass > 0 && Chain.MovesVelocities;

    private bool IsWithinReach(double[] state) => state.Take(equations.Layout.Rows).All(value => Math.Abs(value) < Equilibrium.Reach);

    private IEnumerable<double[]> Advanced(long moves)
    {
        using var noise = new Sampler(++key, VectorWidth.WidestBits);
        return [.. States.Chunk(Lanes).SelectMany(group => Advanced(group, noise, moves))];
    }

    private double[][] Advanced(double[][] group, Sampler noise, long moves)
    {
        float[] rows = new float[Chain.Rows * Lanes];
        fixed (float* first = rows)
        {
            for (int lane = 0; lane < Lanes; lane++) Rows.Scatter(group[lane], first, lane);
            Chain.Advance(first, noise, moves, refinement: 1, CancellationToken.None);
        }

        return [.. group.Select((_, lane) => Enumerable.Range(0, Chain.Rows).Select(row => (double)rows[row * Lanes + lane]).ToArray())];
    }
}
