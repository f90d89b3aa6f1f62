namespace Demon.Systems.Model;

/// <summary>A named parameter of the potential, which the protocol sets within its limits. They may be infinite.</summary>
internal sealed record Control(string Name, double Start, double End, double Min, double Max)
{
    public bool IsFixed => Min == Max;

    public double Limit(double value) => Math.Clamp(value, Min, Max);
}

/// <summary>
/// A particle in a potential that is given as a formula, the loop that controls it, and what is asked of it. Energies are in kT and lengths
/// in σ. Time is in 1/ω₀, or if overdamped in the relaxation time of the unit trap.
/// </summary>
internal sealed record PotentialTask(string Energy, IReadOnlyList<Control> Controls)
{
    public const int MaxControls = 16;
    public const int MaxSteps = 100_000;

    public bool Overdamped { get; init; }

    public double Quality { get; init; } = 10;

    /// <summary>True for a task with a deadline, and false for a steady one.</summary>
    public bool Timed { get; init; }

    public double Duration { get; init; }

    /// <summary>The equal intervals of the duration, on each of which the controls are constant.</summary>
    public int Steps { get; init; } = 100;

    /// <summary>The time with the controls at their end values before success is judged.</summary>
    public double Rest { get; init; }

    /// <summary>A condition on x, v and the controls; null if nothing is judged.</summary>
    public string? Success { get; init; }

    /// <summary>Between the events of a steady task, in relaxation times.</summary>
    public double Interval { get; init; } = 0.02;

    /// <summary>The age of a reading when it is used, in intervals, whole or not.</summary>
    public double Delay { get; init; }

    public double PositionNoise { get; init; }

    public double VelocityNoise { get; init; }

    /// <summary>Multiplies the readings, their noise included.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>t_r, in the unit of time.</summary>
    public double RelaxationTime => Overdamped ? 1 : Quality;

    /// <summary>The time from one change of the controls to the next.</summary>
    public double Step => Timed ? Duration / Steps : Interval * RelaxationTime;

    public double[] StartValues() => [.. Controls.Select(control => control.Start)];

    public double[] EndValues() => [.. Controls.Select(control => control.End)];
}
