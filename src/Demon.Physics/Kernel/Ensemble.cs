using Demon.Physics.Harmonic;

namespace Demon.Physics.Kernel;

/// <summary>One protocol's independent trajectories, between two blocks of events. Its memory belongs to the engine that made it.</summary>
internal sealed unsafe class Ensemble
{
    /// <summary>Trajectories side by side, whatever the hardware.</summary>
    public const int Lanes = 64;

    public const int MomentCount = (int)Moment.Kinetic + 1;

    /// <summary>The parameters, as the rule wants them.</summary>
    public required float* Weights { get; init; }

    /// <summary>Rows of the plant's state, which starts with x and v, and a row of the trap.</summary>
    public required double* State { get; init; }

    /// <summary>Past readings; see <see cref="Sensors{TD}"/>.</summary>
    public required float* Readings { get; init; }

    /// <summary>A row for each <see cref="Moment"/>, summed over events.</summary>
    public required double* Sums { get; init; }

    /// <summary>Events simulated in each lane.</summary>
    public long Clock { get; set; }

    /// <summary>Some lane ran away or became NaN. Nothing more is simulated.</summary>
    public bool Diverged { get; set; }

    public ReadOnlySpan<double> Sum(Moment moment) => new(Sums + (int)moment * Lanes, Lanes);
}

/// <summary>What is summed over events. Here y is x − x₀ just after the move, and the work is that of the move.</summary>
internal enum Moment
{
    YY,
    YV,
    VV,
    XX,
    TrapSquared,
    Work,
    WorkSquared,

    /// <summary>Beyond one mode, this and the next stand in for YY and YV. It is zᵀ C z with the heat estimator's cost C.</summary>
    Cost,

    /// <summary>zᵀ Kinetic z, with the plant's matrix.</summary>
    Kinetic,
}
