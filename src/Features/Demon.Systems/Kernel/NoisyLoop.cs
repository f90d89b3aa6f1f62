using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Systems.Kernel;

/// <summary>Runs the substeps of a program that has no controls, on noise that it takes as it goes. Threads may share it.</summary>
internal sealed unsafe class NoisyLoop(LaneProgram program)
{
    private readonly LaneLoop loop = LoopCompiler.Compile(program, VectorWidth.WidestBits);
    private readonly int noises = program.Noises;

    [MethodImpl(Compile.Loop)]
    public void Run(float* state, ReadOnlySpan<double> settings, Sampler noise, long substeps, CancellationToken cancellation)
    {
        float* singles = stackalloc float[settings.Length];
        for (int i = 0; i < settings.Length; i++) singles[i] = (float)settings[i];
        int atOnce = Sampler.SubstepsAtOnce(noises);
        for (long done = 0; done < substeps; done += atOnce)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(atOnce, substeps - done);
            loop(state, null, null, singles, noise.Take(count * noises), 1, count);
        }
    }
}
