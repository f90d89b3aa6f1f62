using System.Numerics;
using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>
/// Protocols that set each lane's controls from its own readings. An interval has an early part, the reading, and a late part, which is as
/// long as the delay's fraction of an interval.
/// </summary>
internal sealed unsafe class FeedbackBatch : Batch
{
    private readonly ControlShape shape;
    private readonly Signal[] inputs;
    private readonly Controller controller;
    private readonly LaneLoop loop;
    private readonly Part early;
    private readonly Part late;
    private readonly int wholeDelay;

    // How many intervals before the start the oldest reading of the first step is taken; 0 without readings.
    private readonly int leadIn;

    // For each protocol, a ring of past readings: a row of x and one of v in each slot.
    private readonly int slots;
    private readonly float* readings;

    // For each protocol, a row for each control.
    private float* controls;
    private float* previous;

    public FeedbackBatch(
        Dynamics dynamics, ControlShape shape, TimeGrid grid, ReadOnlySpan<double> genomes, NoiseRows noise, CancellationToken cancellation)
        : base(dynamics, grid, genomes.Length / shape.ParameterCount, noise, cancellation)
    {
        this.shape = shape;
        inputs = [.. shape.Inputs];
        controller = new Controller(Arena, dynamics, shape, genomes);
        loop = dynamics.Steered;
        wholeDelay = (int)Task.Delay;
        double lateShare = shape.HasFeedback ? Task.Delay - wholeDelay : 0;
        early = PartOf(1 - lateShare);
        late = PartOf(lateShare);
        leadIn = shape.HasFeedback ? 1 + wholeDelay + inputs.Where(input => input.IsReading).Max(input => input.Index) : 0;
        slots = (int)BitOperations.RoundUpToPowerOf2((uint)leadIn);
        readings = Arena.Rows<float>(Count * slots * 2);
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

    private float* Slot(int protocol, long clock) => readings + (protocol * slots + (clock & (slots - 1))) * 2 * Lanes;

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
            (SignalKind kind, int index) = inputs[i];
            float* row = controller.Input(i);
            if (kind == SignalKind.Time) Rows.Fill(row, (double)Clock / Task.Steps);
            else if (kind == SignalKind.Control) Rows.Copy(ControlsOf(protocol, previous) + index * Lanes, row);
            else Rows.Copy(Slot(protocol, Clock - wholeDelay - index) + (kind == SignalKind.Velocity ? Lanes : 0), row);
        }
    }

    /// <param name="before">The controls until now.</param>
    [MethodImpl(Compile.Loop)]
    private void RunInterval(float* before)
    {
        Move(before, early);
        if (slots > 0)
        {
            Read(StateRow.Position, Task.PositionNoise);
            if (!Task.Overdamped) Read(StateRow.Velocity, Task.VelocityNoise);
        }

        Move(controls, late);
    }

    [MethodImpl(Compile.Loop)]
    private void Move(float* before, Part part)
    {
        for (int done = 0; done < part.Substeps; done += NoiseRows.Capacity)
        {
            Cancellation.ThrowIfCancellationRequested();
            int substeps = Math.Min(NoiseRows.Capacity, part.Substeps - done);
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
    private void Read(StateRow sensor, double deviation)
    {
        int offset = (int)sensor * Lanes;
        float* noise = deviation > 0 ? Noise.Take(1) : null;
        for (int protocol = 0; protocol < Count; protocol++)
        {
            float* reading = Slot(protocol, Clock + 1) + offset;
            Rows.Scale(State(protocol) + offset, Task.Gain, reading);
            if (noise is not null) Rows.Add(reading, Task.Gain * deviation, noise);
        }
    }

    private readonly struct Part(int substeps, float* settings)
    {
        public int Substeps { get; } = substeps;

        public float* Settings { get; } = settings;
    }
}
