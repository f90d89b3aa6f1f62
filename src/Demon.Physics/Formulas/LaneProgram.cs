namespace Demon.Physics.Formulas;

/// <summary>Takes all lanes through one step or more. A step is a change of the controls, and then any number of substeps.</summary>
/// <param name="state">A row for each <see cref="Operation.State"/>.</param>
/// <param name="previous">The controls before the first step.</param>
/// <param name="controls">The controls of the first step. Shared controls of later steps follow them.</param>
/// <param name="settings">A number for each <see cref="Operation.Setting"/>.</param>
/// <param name="noise">For each substep of each step, <see cref="LaneProgram.Noises"/> rows.</param>
/// <param name="steps">At least 1.</param>
/// <param name="substeps">In each step.</param>
internal unsafe delegate void LaneLoop(
    float* state, float* previous, float* controls, float* settings, float* noise, nint steps, nint substeps);

/// <summary>What a <see cref="LaneLoop"/> computes, in expanded terms.</summary>
/// <param name="AtStep">The new values of rows of the state at the start of each step, all from the old ones.</param>
/// <param name="AtSubstep">The same for each substep.</param>
/// <param name="SharedControls">How many controls a step has if all lanes share them. Null if each control is a row.</param>
internal sealed record LaneProgram(IReadOnlyDictionary<Term, Term> AtStep, IReadOnlyDictionary<Term, Term> AtSubstep, int? SharedControls)
{
    /// <summary>A substep takes so many rows of noise.</summary>
    public int Noises =>
        TermGraph.InOrder(AtSubstep.Values).Where(term => term.Operation == Operation.Noise).Max(term => (int?)term.Index + 1) ?? 0;
}
