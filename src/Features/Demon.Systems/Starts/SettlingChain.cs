using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Integrators;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>Its move is one step of the system's own motion, with the controls at their start.</summary>
internal sealed unsafe class SettlingChain : Chain
{
    // The step suits nearly all states, since the first ones may lie high on a wall.
    private const double ShareSuited = 0.95;

    private readonly StepTerms terms;
    private readonly NoisyLoop loop;
    private readonly int[] waitingRows;
    private readonly Func<IReadOnlyList<double[]>, double> stepFor;

    public SettlingChain(Equations equations)
    {
        double[] controls = equations.Task.StartValues();
        Term Lower(Term formula) => Lowering.Expand(Lowering.Gather(Equations.AtControls(formula, controls), equations.Layout));
        terms = equations.Terms;
        var integrator = new Integrator(equations, terms, Lower, SteadyStart.IsHeld);
        loop = new NoisyLoop(new LaneProgram([], integrator.Next, SharedControls: 0));
        waitingRows = equations.WaitingRows();
        var scales = new TimeScales(equations);
        double share = TimeGrid.ShareOfQuickestTime(equations);
        stepFor = states => share / scales.QuickestRate(states, controls, ShareSuited);
    }

    public double Step { get; private set; }

    public override int Rows => terms.Rows;

    public override SettlingChain AdaptedTo(IReadOnlyList<double[]> states)
    {
        var adapted = (SettlingChain)MemberwiseClone();
        adapted.Step = stepFor(states);
        return adapted;
    }

    public override void Advance(float* rows, Sampler noise, long moves, int refinement, CancellationToken cancellation)
    {
        // Many draws set out from one state, and must not share the time of its next flip.
        foreach (int row in waitingRows) noise.FillExponential(rows + row * Ensemble.Lanes);
        loop.Run(rows, terms.CoefficientsAt(Step / refinement), noise, moves * refinement, cancellation);
    }
}
