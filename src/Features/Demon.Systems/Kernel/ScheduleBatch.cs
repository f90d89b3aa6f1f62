using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>Runs schedules of a timed task. All lanes share the controls, so whatever depends on them alone is tabulated once.</summary>
internal sealed unsafe class ScheduleBatch : TrajectoryBatch
{
    private readonly ControlShape shape;
    private readonly double[] genomes;
    private readonly int termCount;
    private readonly float* settings;

    // Each protocol has the shared terms at the start, in each step, and at the end.
    private readonly float* tables;

    [MethodImpl(Compile.Loop)]
    public ScheduleBatch(
        Dynamics dynamics, ControlShape shape, TimeGrid grid, ReadOnlySpan<double> genomes, Sampler noise, CancellationToken cancellation)
        : base(dynamics, grid, genomes.Length / shape.ParameterCount, noise, cancellation)
    {
        this.shape = shape;
        this.genomes = genomes.ToArray();
        termCount = dynamics.SharedTerms.Count;
        settings = Arena.Singles(dynamics.SettingsOf(Task.Step / grid.Substeps));
        tables = Arena.Take<float>((long)Count * (Task.Steps + 2) * termCount);

        double[] controls = new double[shape.Controls];
        double[] terms = new double[termCount];
        for (int protocol = 0; protocol < Count; protocol++)
        {
            ReadOnlySpan<double> parameters = Parameters(protocol);
            Tabulate(Task.StartValues(), terms, Terms(protocol, -1));
            for (int step = 0; step < Task.Steps; step++)
            {
                shape.Scheduled(Task, parameters, step, controls);
                Tabulate(controls, terms, Terms(protocol, step));
            }

            Tabulate(Task.EndValues(), terms, Terms(protocol, Task.Steps));
        }
    }

    public override double Control(int protocol, int control, int lane) => Clock == 0
        ? Task.Controls[control].Start
        : Task.Controls[control].Limit(shape.Coefficient(Parameters(protocol), control, 0, shape.Locate(Clock - 1)));

    [MethodImpl(Compile.Loop)]
    public override void Advance(int steps)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Clock + steps, Task.Steps);
        int atOnce = Math.Max(1, Sampler.Capacity / Grid.Substeps);
        for (long end = Clock + steps; Clock < end;)
        {
            int count = (int)Math.Min(atOnce, end - Clock);

            // A step with more substeps than the noise has rows is done in parts. Only the first of them changes the controls.
            for (int done = 0; done < Grid.Substeps; done += Sampler.Capacity)
            {
                Cancellation.ThrowIfCancellationRequested();
                int substeps = Math.Min(Sampler.Capacity, Grid.Substeps - done);
                Run(done == 0 ? Clock - 1 : Clock, Noise.Take(count * substeps), count, substeps);
            }

            Clock += count;
        }
    }

    protected override void JumpToEnd() => Run(Clock - 1, null, steps: 1, substeps: 0);

    private ReadOnlySpan<double> Parameters(int protocol) => genomes.AsSpan(protocol * shape.ParameterCount, shape.ParameterCount);

    private float* Terms(int protocol, long step) => tables + ((long)protocol * (Task.Steps + 2) + step + 1) * termCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Tabulate(double[] controls, double[] terms, float* target)
    {
        Dynamics.SharedTerms.Evaluate([], controls, terms);
        for (int i = 0; i < terms.Length; i++) target[i] = (float)terms[i];
    }

    [MethodImpl(Compile.Loop)]
    private void Run(long previousStep, float* noise, int steps, int substeps)
    {
        LaneLoop loop = Dynamics.Scheduled.Value;
        for (int protocol = 0; protocol < Count; protocol++)
        {
            loop(State(protocol), Terms(protocol, previousStep), Terms(protocol, Clock), settings, noise, steps, substeps);
        }
    }
}
