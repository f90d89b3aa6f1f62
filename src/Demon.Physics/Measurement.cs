namespace Demon.Physics;

/// <summary>A protocol's steady state, measured. Powers are in kT/t_r. Where there is no steady state, the statistics are NaN.</summary>
public sealed record Measurement
{
    internal Measurement()
    {
    }

    /// <summary>False if the motion grows without bound.</summary>
    public bool Stable { get; internal init; }

    /// <summary>The mean power, from the expected heat of each interval.</summary>
    public double Power { get; internal init; } = double.NaN;

    /// <summary>The standard error of <see cref="Power"/>, from independent trajectories.</summary>
    public double PowerError { get; internal init; } = double.NaN;

    /// <summary>The mean power, from the work of each move: the same mean with a larger error.</summary>
    public double WorkPower { get; internal init; } = double.NaN;

    /// <summary>The standard error of <see cref="WorkPower"/>.</summary>
    public double WorkPowerError { get; internal init; } = double.NaN;

    /// <summary>The time average of m v²/kT.</summary>
    public double EffectiveTemperature { get; internal init; } = double.NaN;

    /// <summary>The standard deviation of one move's work, in kT.</summary>
    public double WorkStd { get; internal init; } = double.NaN;

    /// <summary>The root mean square of the position at feedback events, in σ.</summary>
    public double XRms { get; internal init; } = double.NaN;

    /// <summary>The root mean square of the velocity at feedback events, in σω₀.</summary>
    public double VRms { get; internal init; } = double.NaN;

    /// <summary>The root mean square of the trap's position, in σ.</summary>
    public double TrapRms { get; internal init; } = double.NaN;

    /// <summary>Feedback events simulated, burn-in included.</summary>
    public long Events { get; internal init; }

    /// <summary>The power by the exact theory, for a linear protocol with unlimited travel.</summary>
    internal double? ExactPower { get; init; }

    /// <summary>False if the power differs significantly between the first and the second half of the trajectories.</summary>
    internal bool HalvesAgree { get; init; } = true;

    /// <summary>False if the two estimators of power differ significantly.</summary>
    internal bool EstimatorsAgree { get; init; } = true;

    /// <summary>The burn-in is so short against the time that cooling takes that the power may be significantly too low.</summary>
    internal bool MayStillCool { get; init; }

    /// <summary>Trap and oscillator wander off together, so that x_rms depends on how long one waits.</summary>
    internal bool Drifts { get; init; }
}
