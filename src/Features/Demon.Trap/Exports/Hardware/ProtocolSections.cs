using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>The second-order sections of a linear protocol, for each of the inputs that --format lfilter gives it.</summary>
internal static class ProtocolSections
{
    public static IEnumerable<(Sensor Sensor, Section[] Sections)> Of(PowerExperiment experiment) =>
        FilterFile.Of(experiment).Filters.Select(filter => (Input.Parse(filter.Key).Sensor, Cascade.Of(filter.Value.B, filter.Value.A)));
}
