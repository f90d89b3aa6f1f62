using Demon.Physics.Formulas;
using Demon.Physics.Harmonic.Theory;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>
/// Samples an equilibrium with no error of a step, and jumps over barriers. The positions are μ + R z, for a Gaussian that is fitted to
/// the given states. A proposal z′ = √(1 − β²) z + β ξ leaves that Gaussian as it is, and is accepted by the change of U/T − |z|²/2.
/// </summary>
internal sealed unsafe class MetropolisChain : Chain
{
    // A move has one proposal at each β. The first may land in any well.
    private static readonly double[] Reaches = [1, 0.5, 0.15];

    private readonly NoisyLoop loop;

    public MetropolisChain(Equations equations, IReadOnlyList<double[]> states)
    {
        TermGraph graph = equations.Graph;
        Equation[] drawn = [.. equations.All.Where(equation => equation.Coordinate.Start is null)];
        (double[] mean, Matrix root) = Fit([.. states.Select(state => drawn.Select(equation => state[equation.Row]).ToArray())]);
        Term[] normal = [.. drawn.Select((_, i) => graph.Leaf(Operation.State, equations.Layout.Rows + i))];
        Term excess = graph.Leaf(Operation.State, equations.Layout.Rows + drawn.Length);
        Rows = excess.Index + 1;

        Term Noise(int index) => graph.Leaf(Operation.Noise, index);
        Term HalfSquares(IEnumerable<Term> terms) => 0.5 * terms.Select(term => term * term).Aggregate(Algebra.Add);
        (Term kept, Term reach) = (graph.Leaf(Operation.Setting, 0), graph.Leaf(Operation.Setting, 1));
        Term[] proposal = [.. normal.Select((z, i) => kept * z + reach * Noise(i))];
        Dictionary<Term, Term> proposed = normal.Zip(proposal).ToDictionary();
        foreach ((int i, Equation equation) in drawn.Index())
            proposed[equation.Position] =
                Enumerable.Range(0, i + 1).Aggregate(graph.Number(mean[i]), (sum, j) => sum + root[i, j] * proposal[j]);

        // A force that is the same everywhere only tilts the energy.
        Term tilted = drawn.Aggregate(equations.Energy, (sum, equation) => sum - equation.Force * equation.Position);
        Term energy = Equations.AtControls(tilted / drawn[0].Temperature, equations.Task.StartValues());
        proposed[excess] = TermGraph.Substitute(energy, proposed.GetValueOrDefault) - HalfSquares(proposal);

        // Half the sum of two squared normal numbers is exponentially distributed. A row of zeros has no excess yet, and takes any.
        Term allowed = Algebra.IfLess(graph.Number(0), HalfSquares(normal), excess, graph.Number(double.PositiveInfinity));
        Term accepted =
            Algebra.Apply(Operation.Less, proposed[excess], allowed + HalfSquares([Noise(drawn.Length), Noise(drawn.Length + 1)]));
        var move = proposed.ToDictionary(row => row.Key, row => Lowering.Expand(Algebra.Choose(accepted, row.Value, row.Key)));
        loop = new NoisyLoop(new LaneProgram([], move, SharedControls: 0));
    }

    public override int Rows { get; }

    public override bool MovesVelocities => false;

    /// <summary>Says whether the coordinates that are drawn are in an equilibrium, with the controls at their start.</summary>
    public static bool Suits(Equations equations)
    {
        Equation[] drawn = [.. equations.All.Where(equation => !SteadyStart.IsHeld(equation))];
        double[] temperatures = new Interpreter([.. drawn.Select(equation => equation.Temperature)]).All([], equations.Task.StartValues());
        return drawn.Length > 0 && temperatures.All(temperature => temperature > 0 && temperature == temperatures[0])
            && drawn.All(equation => equation is { Flips: null, Force.Moves: false, Coordinate.Period: null });
    }

    public override void Advance(float* rows, Sampler noise, long moves, int refinement, CancellationToken cancellation)
    {
        // A few proposals of one reach follow each other, which saves calls.
        const int AtOnce = 4;
        for (long done = 0; done < moves; done += AtOnce)
        {
            foreach (double reach in Reaches) loop.Run(rows, [Math.Sqrt(1 - reach * reach), reach], noise, AtOnce, cancellation);
        }
    }

    private static (double[] Mean, Matrix Root) Fit(double[][] points)
    {
        double[] mean = [.. points[0].Select((_, i) => points.Average(point => point[i]))];
        var deviations =
            new Matrix(points.Length, mean.Length, [.. points.SelectMany(point => point.Select((value, i) => value - mean[i]))]);
        return (mean, (deviations.Transposed * deviations / points.Length).Root);
    }
}
