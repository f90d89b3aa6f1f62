namespace Demon.Trap.Scoring;

/// <summary>The two estimators of mean power.</summary>
internal enum Fitness
{
    Heat,
    Work,
}

/// <summary>How a search scores a protocol.</summary>
internal sealed record PowerSearch
{
    private const int DefaultGrowth = 8;

    /// <summary>Feedback events measured for each genome at first, burn-in apart.</summary>
    public long Events { get; init; } = 32_000;

    /// <summary>
    /// What <see cref="Events"/> may grow to, by doubling, as differences sink into the noise. Null is eight times as many.
    /// </summary>
    public long? MaxEvents { get; init; }

    public Fitness Fitness { get; init; } = Fitness.Heat;

    /// <summary>How far the oscillator may wander: the rms of x, in σ, at which the score charges 1%.</summary>
    public double Excursion { get; init; } = 3;

    /// <summary>How often the events may double.</summary>
    public int MaxLevel => (int)long.Log2(Math.Max(1, (MaxEvents ?? DefaultGrowth * Events) / Events));
}
