using Demon.Experiments.Settings;

namespace Demon.Experiments.Scenarios;

/// <summary>
/// How an experiment's values are stated in physical units. This base class serves a scenario that has plain numbers alone.
/// </summary>
internal class UnitText
{
    /// <summary>The settings that carry a unit, as they were typed.</summary>
    public virtual Dictionary<Key, string> TypedIn(RawSettings settings) => [];

    /// <summary>The text of each value that a written file states with a unit.</summary>
    public virtual Dictionary<Key, string> WithUnits() => [];

    /// <summary>Comments for a written file, which give a value in the units that it is not stated in.</summary>
    public virtual Dictionary<Key, string> Remarks() => [];

    /// <summary>What the plain numbers mean in physical units, to print below a result.</summary>
    public virtual IEnumerable<(string Name, string Value)> Lines() => [];

    /// <summary>A warning for each value that was probably meant in other units.</summary>
    public virtual IEnumerable<string> Warnings() => [];

    /// <summary>Says so if a protocol was made with settings in which its numbers meant something else.</summary>
    public virtual IEnumerable<string> NotesOnChangeFrom(RawSettings earlier) => [];
}
