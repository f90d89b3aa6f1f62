using Demon.Evolution;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Scoring;

/// <summary>A budget's starts look for a network among a few of its units, and its refinements may wake more.</summary>
internal sealed class NetworkRegions(Apparatus apparatus, NetworkShape network) : IStartRegions
{
    /// <summary>Gives null for other kinds of protocol, which are searched by restarts in their ordinary space.</summary>
    public static NetworkRegions? Of(Apparatus apparatus, ProtocolShape shape) =>
        shape is NetworkShape network ? new NetworkRegions(apparatus, network) : null;

    public StartRegion Draw(SearchSpace space, ulong key) => ProtocolRegions.Draw(apparatus, network, key);

    public (double[] Genome, double[] Steps) Widen(double[] genome, double[] steps, ulong key) =>
        SilentUnits.WakeOne(network, genome, steps, key);
}
