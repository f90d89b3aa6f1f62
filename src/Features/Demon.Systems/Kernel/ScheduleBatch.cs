using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Kernel;

/// <summary>Runs schedules. All lanes share the controls, so whatever depends on them alone is tabulated once.</summary>
internal sealed unsafe class ScheduleBatch : TrajectoryBatch
{
    private readonly int termCount;
    private readonly float* settings;

    // These are the steps, with one before the first and one after the last.
    private readonly int places;

    // Each protocol has all places of each control in turn, and the shared terms of each place in turn.
    private readonly double* controls;
    private readonly float* tables;

    [MethodImpl(Compile.Loop)]
    public ScheduleBatch(Dynamics dynamics, TimeGrid grid, ReadOnlySpan<double> genomes, Sampler noise, CancellationToken cancellation)
        : base(dynamics, grid, genomes.Length / dynamics.Shape.ParameterCount, noise, cancellation)
    {
        ControlShape shape = dynamics.Shape;
        termCount = dynamics.SharedTerms.Count;
        settings = Arena.Singles(dynamics.SettingsOf(Task.Step / grid.Substeps));
        places = Task.Steps + 2;
        controls = Arena.Take<double>((long)Count * shape.Controls * places);
        tables = Arena.Take<float>((long)Count * places * termCount);
        for (int protocol = 0; protocol < Count; protocol++)
        {
            for (int control = 0; control < shape.Controls; control++)
            {
                var values = new Span<double>(ControlsOf(protocol) + control * places, places);
                Schedules.Write(Task, shape, genomes.Slice(protocol * shape.ParameterCount, shape.ParameterCount), control, values[1..^1]);

                // In a cycle, the first step follows the last.
                values[0] = Task.Kind.HasDeadline ? Task.Controls[control].Start : values[^2];
                values[^1] = Task.Controls[control].End;
            }

            dynamics.SharedTerms.Tabulate(
                new Span<double>(ControlsOf(protocol), shape.Controls * places), places,
                new Span<float>(Terms(protocol, -1), places * termCount));
        }
    }

    public override double Control(int protocol, int control, int lane) => ControlsOf(protocol)[control * places + Step];

    [MethodImpl(Compile.Loop)]
    public override void Advance(int steps)
    {
        if (Task.Kind.HasDeadline) ArgumentOutOfRangeException.ThrowIfGreaterThan(Clock + steps, Task.Steps);
        int noises = Dynamics.Noises;
        int substepsAtOnce = Sampler.SubstepsAtOnce(noises);
        int stepsAtOnce = Math.Max(1, substepsAtOnce / Grid.Substeps);
        for (long end = Clock + steps; Clock < end;)
        {
            int step = Step;
            int count = (int)Math.Min(Math.Min(stepsAtOnce, end - Clock), Task.Steps - step);

            // A step with more substeps than the noise has rows is done in parts. Only the first of them changes the controls.
            for (int done = 0; done < Grid.Substeps; done += substepsAtOnce)
            {
                Cancellation.ThrowIfCancellationRequested();
                int substeps = Math.Min(substepsAtOnce, Grid.Substeps - done);
                Run(done == 0 ? step - 1 : step, step, Noise.Take(count * substeps * noises), count, substeps);
            }

            Clock += count;
        }
    }

    protected override void JumpToEnd() => Run(Step - 1, Step, null, steps: 1, substeps: 0);

    private double* ControlsOf(int protocol) => controls + (long)protocol * Dynamics.Shape.Controls * places;

    private float* Terms(int protocol, int step) => tables + ((long)protocol * places + step + 1) * termCount;

    [MethodImpl(Compile.Loop)]
    private void Run(int previousStep, int step, float* noise, int steps, int substeps) =>
        Dynamics.Scheduled.Run(Count, State(0), Terms(0, previousStep), Terms(0, step), settings, noise, steps, substeps);
}
