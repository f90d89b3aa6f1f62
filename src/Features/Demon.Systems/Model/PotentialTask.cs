using System.Text.Json.Serialization;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Systems.Kinds;

namespace Demon.Systems.Model;

/// <summary>A control is a named parameter of the system, which the protocol sets within its limits. They may be infinite.</summary>
internal sealed record Control(string Name, double Start, double End, double Min, double Max)
{
    /// <summary>It changes by at most this in a unit of time.</summary>
    public double MaxRate { get; init; } = double.PositiveInfinity;

    public bool IsFixed => Min == Max;

    public bool IsRateLimited => double.IsFinite(MaxRate) && !IsFixed;

    public double Limit(double value) => Math.Clamp(value, Min, Max);
}

/// <summary>A line of [measure].</summary>
internal sealed record NamedFormula(string Name, string Formula);

/// <summary>
/// A task has a system given as formulas, the loop that controls it, and what is asked of it. Energies are in kT and lengths in σ. Time is
/// in 1/ω₀, or if overdamped in the relaxation time of the unit trap. A system of forces alone has no energy.
/// </summary>
internal sealed record PotentialTask(string? Energy, IReadOnlyList<Control> Controls)
{
    public const int MaxControls = 16;
    public const int MaxCoordinates = 32;
    public const int MaxSteps = 100_000;

    private static readonly SystemCoordinate Plain = new(SystemCoordinate.X);

    public IReadOnlyList<SystemCoordinate> Coordinates { get; init; } = [Plain];

    [JsonIgnore]
    public TaskKind Kind { get; init; } = TaskKind.Steady;

    [JsonIgnore]
    public Damping Damping { get; init; } = Damping.Underdamped;

    // The kind and the damping travel to a worker by name.
    public string KindName { get => Kind.Name; init => Kind = TaskKind.All.Single(known => known.Name == value); }

    public string DampingName { get => Damping.Name; init => Damping = Damping.All.Single(known => known.Name == value); }

    /// <summary>It gives Q, the interval of a steady task and the sensors. Its travel and its Euler scheme do not apply.</summary>
    public Apparatus Apparatus { get; init; } = new();

    public double Duration { get; init; }

    /// <summary>The duration has so many equal intervals, on each of which the controls are constant.</summary>
    public int Steps { get; init; } = 100;

    /// <summary>The controls stay at their end values for this time before the end is judged.</summary>
    public double Rest { get; init; }

    /// <summary>It is a condition on the state and the controls, or null if nothing is judged.</summary>
    public string? Success { get; init; }

    /// <summary>Null leaves the goal to the kind of task.</summary>
    public StatedGoal? StatedGoal { get; init; }

    /// <summary>In a search for the least failure, 1 kT of work adds this to the share of failures.</summary>
    public double WorkPrice { get; init; }

    public IReadOnlyList<string> Requirements { get; init; } = [];

    public IReadOnlyList<NamedFormula> Measures { get; init; } = [];

    [JsonIgnore]
    public StatedGoal Goal => StatedGoal ?? Kind.UsualGoal;

    public bool PricesWork => WorkPrice > 0 && Goal == StatedGoal.LeastFailure;

    /// <summary>
    /// Says whether the system is x alone, with the usual mass and friction, in the energy and the bath of temperature 1.
    /// </summary>
    public bool IsPlain => Coordinates is [var only] && only == Plain;

    [JsonIgnore]
    public StateLayout Layout => new([.. Coordinates.Select(PlaceOf)]);

    public double RelaxationTime => Damping.RelaxationTime(Apparatus.Quality);

    public double Step => Kind.HasDuration ? Duration / Steps : Apparatus.Interval * RelaxationTime;

    public double MassOf(SystemCoordinate coordinate) => coordinate.IsSwitch ? 0 : coordinate.Mass ?? Damping.Mass;

    public double FrictionOf(SystemCoordinate coordinate) => coordinate.Friction ?? 1 / RelaxationTime;

    public double[] StartValues() => [.. Controls.Select(control => control.Start)];

    public double[] EndValues() => [.. Controls.Select(control => control.End)];

    private Coordinate PlaceOf(SystemCoordinate own) =>
        new(own.Name, MassOf(own) > 0 ? own.VelocityName : null) { CanRest = own.IsSwitch || own.Temperature == "0" };
}
