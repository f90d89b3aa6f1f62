using Demon.Physics.Formulas;

namespace Demon.Systems.Means;

/// <summary>Says how a formula of the state gives one number for a whole trajectory.</summary>
internal enum Statistic
{
    /// <summary>It is the value at the end.</summary>
    Final,

    /// <summary>It is the mean over time.</summary>
    Average,

    /// <summary>It is the change from the beginning to the end, over the time between.</summary>
    Rate,

    /// <summary>The formula is a row that the kernel adds to, and this is its growth in a unit of time.</summary>
    Growth,
}

/// <summary>Each trajectory gives one value of an observable, and those are averaged.</summary>
internal sealed record Observable(Statistic Statistic, Term Of)
{
    /// <summary>The value is squared in double precision. A growth is squared cycle by cycle.</summary>
    public bool IsSquared { get; init; }

    /// <summary>The value is that of the second half of a trajectory less that of the first.</summary>
    public bool IsTrend { get; init; }
}

/// <summary>
/// A search blurs the edge of success: the soft failure falls by a factor of e over a margin of <paramref name="Width"/>, and to cross
/// the edge during the rest and yet succeed counts <paramref name="NearMiss"/>.
/// </summary>
internal sealed record Softness(double Width, double NearMiss);
