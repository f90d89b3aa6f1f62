namespace Demon.Physics.Formulas;

/// <summary>Takes all lanes through one step or more. A step is a change of the controls, and then any number of substeps.</summary>
/// <remarks>
/// The state has a row for each <see cref="Operation.State"/>, and the settings a number for each <see cref="Operation.Setting"/>. The
/// previous controls are those before the first step. Shared controls of later steps follow those of the first. The noise has
/// <see cref="LaneProgram.Noises"/> rows for each substep of each step.
/// </remarks>
internal unsafe delegate void LaneLoop(
    float* state, float* previous, float* controls, float* settings, float* noise, nint steps, nint substeps);

/// <summary>Gives the new values of rows of the state at the start of each step and in each substep, all from the old ones.</summary>
/// <remarks>The terms are expanded. If all lanes share the controls, their number is given; otherwise each control is a row.</remarks>
internal sealed record LaneProgram(Dictionary<Term, Term> AtStep, Dictionary<Term, Term> AtSubstep, int? SharedControls)
{
    /// <summary>
    /// If it is set, the loop runs a second protocol beside the first, on the same noise. Its state lies so many singles further on, and
    /// so do its shared controls.
    /// </summary>
    public (int State, int Controls)? Second { get; init; }

    public int Noises =>
        TermGraph.InOrder(AtSubstep.Values).Where(term => term.Operation == Operation.Noise).Max(term => (int?)term.Index + 1) ?? 0;
}
