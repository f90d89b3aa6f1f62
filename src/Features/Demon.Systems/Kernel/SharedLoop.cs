using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Integrators;

namespace Demon.Systems.Kernel;

/// <summary>
/// Runs a program whose lanes share their controls, for all protocols of a batch. Each step of one protocol waits for the step before, so
/// two go side by side where their states fit the registers. That changes no result. Threads may share it.
/// </summary>
internal sealed unsafe class SharedLoop
{
    // The 32 registers of AVX-512 hold so many rows of two protocols, and the constants.
    private const int MostRowsOfTwo = 3;

    private readonly Lazy<LaneLoop> one;
    private readonly Lazy<LaneLoop>? two;
    private readonly StepTerms terms;
    private readonly int controlsLength;

    /// <summary>The controls of each protocol lie so many singles after those of the one before.</summary>
    public SharedLoop(LaneProgram program, StepTerms terms, int controlsLength, int bits)
    {
        (this.terms, this.controlsLength) = (terms, controlsLength);
        one = new(() => LoopCompiler.Compile(program, bits));
        if (bits < 512 || program.AtStep.Keys.Union(program.AtSubstep.Keys).Count() > MostRowsOfTwo) return;
        two = new(() => LoopCompiler.Compile(program with { Second = (StateLength, controlsLength) }, bits));
    }

    private int StateLength => terms.Rows * Ensemble.Lanes;

    [MethodImpl(Compile.Loop)]
    public void Run(int protocols, float* states, float* previous, float* controls, float* settings, float* noise, int steps, int substeps)
    {
        int stateLength = StateLength;
        for (int protocol = 0; protocol < protocols;)
        {
            bool isPair = two is not null && protocol + 1 < protocols;
            long offset = (long)protocol * controlsLength;
            LaneLoop loop = (isPair ? two! : one).Value;
            loop(states + protocol * stateLength, previous + offset, controls + offset, settings, noise, steps, substeps);
            protocol += isPair ? 2 : 1;
        }
    }
}
