using System.Runtime.CompilerServices;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Kernel;

/// <summary>
/// These protocols set each lane's controls from its own readings. An interval has an early part, the reading, and a late part, which is as
/// long as the delay's fraction of an interval.
/// </summary>
internal sealed unsafe class FeedbackBatch : TrajectoryBatch
{
    private readonly ControlShape shape;
    private readonly CompiledInputs inputs;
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
    private readonly (int Row, double Noise)[] sensed;

    // The inputs are computed in this block, from each protocol's free parameters.
    private readonly float* signals;
    private readonly float* free;

    // Each protocol has a row for each control.
    private float* controls;
    private float* previous;

    public FeedbackBatch(Dynamics dynamics, TimeGrid grid, ReadOnlySpan<double> genomes, Sampler noise, CancellationToken cancellation)
        : base(dynamics, grid, genomes.Length / dynamics.Shape.ParameterCount, noise, cancellation)
    {
        shape = dynamics.Shape;
        inputs = dynamics.Inputs;
        controller = new Controller(Arena, dynamics, genomes);
        loop = dynamics.Steered.Value;
        sensors = Task.Apparatus;
        double lateShare = inputs.Readings.Length > 0 ? sensors.Delay - sensors.WholeDelay : 0;
        early = PartOf(1 - lateShare);
        late = PartOf(lateShare);
        leadIn = inputs.Readings.Select(reading => 1 + reading.Age + sensors.WholeDelay).DefaultIfEmpty(0).Max();
        double NoiseOf(int row) => row < dynamics.Layout.Positions.Count ? sensors.PositionNoise : sensors.VelocityNoise;
        sensed = [.. inputs.Readings.Select(reading => reading.Index).Distinct().Order().Select(row => (row, NoiseOf(row)))];
        past = new ReadingRing(leadIn, dynamics.Layout.Rows);
        readings = Arena.Take<float>((long)Count * past.Length);
        signals = Arena.Rows<float>(inputs.FirstInput + shape.Inputs.Count);
        free = Arena.Singles(shape.Free is null ? [] : genomes);
        controls = Arena.Rows<float>(Count * shape.Controls);
        previous = Arena.Rows<float>(Count * shape.Controls);
    }

    public override double Control(int protocol, int control, int lane) => ControlsOf(protocol, controls)[control * Lanes + lane];

    [MethodImpl(Compile.Loop)]
    public override void Advance(int steps)
    {
        for (long end = Clock + steps; Clock < end; Clock++)
        {
            SwapControls();
            int step = Step;
            (int, double) place = shape.Locate(step);
            for (int protocol = 0; protocol < Count; protocol++)
            {
                FillInputs(protocol);
                controller.Apply(protocol, step, place, ControlsOf(protocol, previous), ControlsOf(protocol, controls));
            }

            RunInterval(previous);
        }
    }

    /// <summary>The sensors have been watching since before the start. A system with a start of its own has stood still there.</summary>
    protected override void LeadIn()
    {
        SetAll(atEnd: false);
        bool standsStill = Task.Coordinates.Any(coordinate => coordinate.Start is not null);
        for (Clock = -leadIn; Clock < 0; Clock++)
        {
            if (standsStill) Read();
            else RunInterval(controls);
        }

        ClearSums();
        for (int protocol = 0; protocol < Count; protocol++) KeepInitial(protocol);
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
        foreach ((int row, Signal signal) in inputs.Gathered) Fill(signals + row * Lanes, signal, protocol);
        inputs.Loop?.Invoke(signals, null, free + protocol * (shape.Free?.Count ?? 0), null, null, 1, 0);
        for (int i = 0; i < inputs.Alone.Length; i++)
        {
            if (inputs.Alone[i] is { } signal) Fill(controller.Input(i), signal, protocol);
            else Rows.Copy(signals + (inputs.FirstInput + i) * Lanes, controller.Input(i));
        }
    }

    [MethodImpl(Compile.Loop)]
    private void Fill(float* row, Signal signal, int protocol)
    {
        if (signal.Kind == SignalKind.Time)
        {
            Rows.Fill(row, (double)Step / Task.Steps);
            return;
        }

        float* source = signal.Kind switch
        {
            SignalKind.Reading => Slot(protocol, Clock - signal.Age - sensors.WholeDelay),
            SignalKind.Control => ControlsOf(protocol, previous),
            _ => State(protocol) + Dynamics.Layout.Rows * Lanes,
        };
        Rows.Copy(source + signal.Index * Lanes, row);
    }

    [MethodImpl(Compile.Loop)]
    private void RunInterval(float* before)
    {
        Move(before, early);
        Read();
        Move(controls, late);
    }

    [MethodImpl(Compile.Loop)]
    private void Move(float* before, Part part)
    {
        int atOnce = Sampler.SubstepsAtOnce(Dynamics.Noises);
        for (int done = 0; done < part.Substeps; done += atOnce)
        {
            Cancellation.ThrowIfCancellationRequested();
            int substeps = Math.Min(atOnce, part.Substeps - done);
            Run(done == 0 ? before : controls, part.Settings, Noise.Take(substeps * Dynamics.Noises), substeps);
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
    private void Read()
    {
        foreach ((int row, double deviation) in sensed)
        {
            float* noise = deviation > 0 ? Noise.Take(1) : null;
            for (int protocol = 0; protocol < Count; protocol++)
            {
                float* reading = Slot(protocol, Clock + 1) + row * Lanes;
                Rows.Scale(State(protocol) + row * Lanes, sensors.Gain, reading);
                if (noise is not null) Rows.Add(reading, sensors.Gain * deviation, noise);
            }
        }
    }

    private readonly struct Part(int substeps, float* settings)
    {
        public int Substeps { get; } = substeps;

        public float* Settings { get; } = settings;
    }
}
