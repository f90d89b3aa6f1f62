using Demon.Cluster.Network;

namespace Demon.Cluster.Membership;

/// <summary>The addresses at which a run's coordinator and standbys are or were, the latest news first. Safe from any thread.</summary>
internal sealed class KnownCoordinators
{
    public const int Most = 32;

    private readonly Lock gate = new();
    private string[] addresses = [];

    public string[] All => Volatile.Read(ref addresses);

    /// <summary>Takes what another node has said, but for anything that is no address.</summary>
    public void Learn(IEnumerable<string> news)
    {
        lock (gate) addresses = [.. news.Where(HostPort.IsValid).Union(addresses).Take(Most)];
    }

    public void Forget(IEnumerable<string> outdated)
    {
        lock (gate) addresses = [.. addresses.Except(outdated)];
    }
}
