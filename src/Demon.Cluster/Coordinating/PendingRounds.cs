using Demon.Cluster.Dispatching;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Coordinating;

/// <summary>The rounds of one training that are with the dispatcher.</summary>
/// <param name="request">Makes the request for a round.</param>
/// <param name="send">Sends the dispatcher a message.</param>
internal sealed class PendingRounds(Func<Round, IRequest> request, Action<object> send)
{
    // Rounds are records, and two with the same contents are still two.
    private readonly Dictionary<Round, IRequest> requests = new(ReferenceEqualityComparer.Instance);

    /// <summary>Requests those of these rounds that are new, and withdraws all others.</summary>
    public void KeepOnly(IReadOnlyList<Round> wanted)
    {
        foreach (Round round in requests.Keys.Except<Round>(wanted, ReferenceEqualityComparer.Instance).ToArray())
        {
            send(new Withdraw(requests[round]));
            requests.Remove(round);
        }

        foreach (Round round in wanted)
        {
            if (!requests.ContainsKey(round)) send(requests[round] = request(round));
        }
    }

    /// <summary>Removes a round that has been answered. It returns false for one that was withdrawn.</summary>
    public bool Remove(Round round) => requests.Remove(round);
}
