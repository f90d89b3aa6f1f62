using System.Runtime.CompilerServices;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Physics.Protocols;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>
/// These protocols set each lane's controls from its own readings. An interval has an early part, the reading, and a late part, which is as
/// long as the delay's fraction of an interval.
/// </summary>
internal sealed unsafe class FeedbackBatch : TrajectoryBatch
{
    private readonly ControlShape shape;
    private readonly Input[] inputs;
    private readonly Controller controller;
    private readonly LaneLoop loop;
    private readonly Part early;
    private readonly Part late;
    private readonly Apparatus sensors;

    // The oldest reading of the first step is taken so many intervals before the start. Without readings this is 0.
    private readonly int leadIn;

    // Each protocol has a ring of past readings, with the rows of the layout in each slot.
    private readonly ReadingRing past;
    private readonly float* readings;
    private readonly double[] sensorNoises;

    // Each protocol has a row for each control.
    private float* controls;
    private float* previous;

    public FeedbackBatch(
        Dynamics dynamics, ControlShape shape, TimeGrid grid, ReadOnlySpan<double> genomes, Sampler noise, CancellationToken cancellation)
        : base(dynamics, grid, genomes.Length / shape.ParameterCount, noise, cancellation)
    {
        this.shape = shape;
        inputs = [.. shape.Inputs];
        controller = new Controller(Arena, dynamics, shape, genomes);
        loop = dynamics.Steered.Value;
        sensors = Task.Apparatus;
        double lateShare = shape.HasFeedback ? sensors.Delay - sensors.WholeDelay : 0;
        early = PartOf(1 - lateShare);
        late = PartOf(lateShare);
        leadIn = shape.HasFeedback ? 1 + inputs.Max(input => input.Lag(sensors)) : 0;
        StateLayout layout = Task.Layout;
        double[] noises =
            [.. layout.Positions.Select(_ => sensors.PositionNoise), .. layout.Velocities.Select(_ => sensors.VelocityNoise)];
        sensorNoises = shape.HasFeedback ? noises : [];
        past = new ReadingRing(leadIn, layout.Rows);
        readings = Arena.Take<float>((long)Count * past.Length);
        controls = Arena.Rows<float>(Count * shape.Controls);
        previous = Arena.Rows<float>(Count * shape.Controls);
    }

    public override double Control(int protocol, int control, int lane) => ControlsOf(protocol, controls)[control * Lanes + lane];

    public override void Start()
    {
        base.Start();
        SetAll(atEnd: false);

        // The sensors have been watching the equilibrium since before the start.
        for (Clock = -leadIn; Clock < 0; Clock++) RunInterval(controls);
    }

    [MethodImpl(Compile.Loop)]
    public override void Advance(int steps)
    {
        for (long end = Clock + steps; Clock < end; Clock++)
        {
            SwapControls();
            (int, double) place = shape.Locate(Clock);
            for (int protocol = 0; protocol < Count; protocol++)
            {
                FillInputs(protocol);
                controller.Apply(protocol, place, ControlsOf(protocol, controls));
            }

            RunInterval(previous);
        }
    }

    protected override void JumpToEnd()
    {
        SwapControls();
        SetAll(atEnd: true);
        Run(previous, early.Settings, null, 0);
    }

    private Part PartOf(double share)
    {
        int substeps = (int)Math.Ceiling(share * Grid.Substeps);
        return new Part(substeps, Arena.Singles(Dynamics.SettingsOf(share * Task.Step / Math.Max(1, substeps))));
    }

    private float* ControlsOf(int protocol, float* rows) => rows + protocol * shape.Controls * Lanes;

    private float* Slot(int protocol, long clock) => past.Slot(readings + (long)protocol * past.Length, clock);

    private void SwapControls()
    {
        float* spare = previous;
        previous = controls;
        controls = spare;
    }

    [MethodImpl(Compile.Loop)]
    private void SetAll(bool atEnd)
    {
        for (int row = 0; row < Count * shape.Controls; row++)
        {
            Control control = Task.Controls[row % shape.Controls];
            Rows.Fill(controls + row * Lanes, atEnd ? control.End : control.Start);
        }
    }

    [MethodImpl(Compile.Loop)]
    private void FillInputs(int protocol)
    {
        for (int i = 0; i < inputs.Length; i++)
        {
            Input input = inputs[i];
            float* row = controller.Input(i);
            if (input.Sensor == Sensor.Time) Rows.Fill(row, (double)Clock / Task.Steps);
            else if (input.Sensor == Sensor.Control) Rows.Copy(ControlsOf(protocol, previous) + input.Control * Lanes, row);
            else Rows.Copy(Slot(protocol, Clock - input.Lag(sensors)) + (int)input.Sensor * Lanes, row);
        }
    }

    [MethodImpl(Compile.Loop)]
    private void RunInterval(float* before)
    {
        Move(before, early);
        for (int row = 0; row < sensorNoises.Length; row++) Read(row, sensorNoises[row]);
        Move(controls, late);
    }

    [MethodImpl(Compile.Loop)]
    private void Move(float* before, Part part)
    {
        for (int done = 0; done < part.Substeps; done += Sampler.Capacity)
        {
            Cancellation.ThrowIfCancellationRequested();
            int substeps = Math.Min(Sampler.Capacity, part.Substeps - done);
            Run(done == 0 ? before : controls, part.Settings, Noise.Take(substeps), substeps);
        }
    }

    [MethodImpl(Compile.Loop)]
    private void Run(float* before, float* settings, float* noise, int substeps)
    {
        for (int protocol = 0; protocol < Count; protocol++)
        {
            loop(State(protocol), ControlsOf(protocol, before), ControlsOf(protocol, controls), settings, noise, 1, substeps);
        }
    }

    [MethodImpl(Compile.Loop)]
    private void Read(int row, double deviation)
    {
        int offset = row * Lanes;
        float* noise = deviation > 0 ? Noise.Take(1) : null;
        for (int protocol = 0; protocol < Count; protocol++)
        {
            float* reading = Slot(protocol, Clock + 1) + offset;
            Rows.Scale(State(protocol) + offset, sensors.Gain, reading);
            if (noise is not null) Rows.Add(reading, sensors.Gain * deviation, noise);
        }
    }

    private readonly struct Part(int substeps, float* settings)
    {
        public int Substeps { get; } = substeps;

        public float* Settings { get; } = settings;
    }
}
