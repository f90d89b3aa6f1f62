using System.Text.Json.Serialization;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Physics.Protocols;
using Demon.Systems.Integrators;
using Demon.Systems.Kinds;

namespace Demon.Systems.Model;

/// <summary>A control is a named parameter of the potential, which the protocol sets within its limits. They may be infinite.</summary>
internal sealed record Control(string Name, double Start, double End, double Min, double Max)
{
    public bool IsFixed => Min == Max;

    public double Limit(double value) => Math.Clamp(value, Min, Max);
}

/// <summary>
/// A task has a particle in a potential given as a formula, the loop that controls it, and what is asked of it. Energies are in kT and
/// lengths in σ. Time is in 1/ω₀, or if overdamped in the relaxation time of the unit trap.
/// </summary>
internal sealed record PotentialTask(string Energy, IReadOnlyList<Control> Controls)
{
    public const int MaxControls = 16;
    public const int MaxSteps = 100_000;

    [JsonIgnore]
    public TaskKind Kind { get; init; } = TaskKind.Steady;

    [JsonIgnore]
    public Integrator Integrator { get; init; } = Integrator.Underdamped;

    // The kind and the integrator travel to a worker by name.
    public string GoalName { get => Kind.Goal.Name; init => Kind = TaskKind.Seeking(value); }

    public string Dynamics { get => Integrator.Name; init => Integrator = Integrator.All.Single(known => known.Name == value); }

    /// <summary>It gives Q, the interval of a steady task and the sensors. Its travel and its Euler scheme do not apply.</summary>
    public Apparatus Apparatus { get; init; } = new();

    public double Duration { get; init; }

    /// <summary>The duration has so many equal intervals, on each of which the controls are constant.</summary>
    public int Steps { get; init; } = 100;

    /// <summary>The controls stay at their end values for this time before success is judged.</summary>
    public double Rest { get; init; }

    /// <summary>It is a condition on x, v and the controls, or null if nothing is judged.</summary>
    public string? Success { get; init; }

    /// <summary>In a search for the least failure, 1 kT of work adds this to the share of failures.</summary>
    public double WorkPrice { get; init; }

    [JsonIgnore]
    public StateLayout Layout => Integrator.Layout;

    public double RelaxationTime => Integrator.RelaxationTime(Apparatus.Quality);

    public double Step => Kind.StepOf(this);

    public string NameOf(Input input) => input.Sensor == Sensor.Control ? Controls[input.Control].Name : input.ToString();

    public double[] StartValues() => [.. Controls.Select(control => control.Start)];

    public double[] EndValues() => [.. Controls.Select(control => control.End)];
}
