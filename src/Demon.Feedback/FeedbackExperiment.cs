using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Units;

namespace Demon.Feedback;

/// <summary>An experiment on a thermal particle, whose lengths are in σ and whose values may be typed in SI.</summary>
internal abstract record FeedbackExperiment : Experiment
{
    public SiScale Scale { get; init; } = new();

    public override UnitText Units => new SiValues(this);

    /// <summary>The values that may carry an SI unit.</summary>
    public abstract IEnumerable<DimensionalValue> DimensionalValues();

    /// <summary>The lists whose items may carry SI units, each with a test of whether a setting stands for exactly its value.</summary>
    public virtual IEnumerable<(Key Key, Func<Setting, bool> IsMeantBy)> DimensionalLists() => [];

    /// <summary>A warning for each value in those lists that was probably meant in other units.</summary>
    public virtual IEnumerable<string> WarningsOfLists() => [];
}
