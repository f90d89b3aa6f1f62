using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Integrators;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>
/// The stiffness of typical states says nothing of a steep wall beside them, into which one kick of the noise may carry a coordinate
/// without mass. So a step is tried out, with the controls at their start. The noise is its own, so the answer depends on the task alone.
/// </summary>
internal sealed unsafe class StepTrial
{
    private const int Lanes = Ensemble.Lanes;
    private const int Steps = 8192;
    private const int MostHalvings = 8;

    // The error may be so many kT by the deadline, or in a relaxation time. That is half of what a score tolerates.
    private const double ToleratedError = 0.05;

    private readonly StepTerms terms;
    private readonly IReadOnlyList<double[]> states;
    private readonly int[] waitingRows;
    private readonly int errorRow;
    private readonly double time;
    private readonly NoisyLoop? loop;

    public StepTrial(PotentialTask task, SteadyStart start)
    {
        var equations = new Equations(task);
        (terms, states, waitingRows) = (equations.Terms, start.Typical, equations.WaitingRows());
        time = task.Kind.HasDeadline ? task.Duration : task.RelaxationTime;
        if (equations.IsLinear()) return;

        Term Lower(Term formula) => Lowering.Expand(Lowering.Gather(Equations.AtControls(formula, task.StartValues()), equations.Layout));
        var integrator = new Integrator(equations, terms, Lower, isHeld: _ => false);
        Term error = terms.Row(StateRow.StepError);
        errorRow = error.Index;
        Dictionary<Term, Term> move = new(integrator.Next) { [error] = integrator.StepError(error) };
        if (move[error] != error) loop = new NoisyLoop(new LaneProgram([], move, SharedControls: 0));
    }

    /// <summary>Halves a step until its error is tolerable. It stays if that never helps, as for a system that runs away.</summary>
    public double Shortened(double step) => loop is null
        ? step
        : Enumerable.Range(0, MostHalvings + 1).Select(halvings => step / (1 << halvings)).FirstOrDefault(IsTolerable, step);

    private bool IsTolerable(double step)
    {
        using var noise = new Sampler(1, VectorWidth.WidestBits);
        float[] rows = new float[terms.Rows * Lanes];
        fixed (float* first = rows)
        {
            for (int lane = 0; lane < Lanes; lane++) Rows.Scatter(states[lane], first, lane);
            foreach (int row in waitingRows) noise.FillExponential(first + row * Lanes);
            loop!.Run(first, terms.CoefficientsAt(step), noise, Steps, CancellationToken.None);
        }

        return rows.Skip(errorRow * Lanes).Take(Lanes).Average(error => (double)error) * time / (Steps * step) < ToleratedError;
    }
}
