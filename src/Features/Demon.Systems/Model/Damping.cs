namespace Demon.Systems.Model;

/// <summary>
/// A value of oscillator.dynamics gives the unit of time, and the mass and the friction of a coordinate that states none.
/// </summary>
internal sealed record Damping(string Name, string TimeUnit, double Mass)
{
    public static Damping Underdamped { get; } = new("underdamped", "1/ω₀", Mass: 1);

    public static Damping Overdamped { get; } = new("overdamped", "t_r", Mass: 0);

    public static Damping[] All => [Underdamped, Overdamped];

    public double RelaxationTime(double quality) => Mass > 0 ? quality : 1;
}
